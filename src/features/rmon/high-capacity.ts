import { type Column, type ForeignColumn, readOnly, type Table } from "../../snmp/smi/declaration.ts";
import type { Syntax } from "../../snmp/smi/syntax.ts";

/** A twin has the rows, and so the index, of the table that it extends. */
export function twinOf(original: Table): { description: string; index: ForeignColumn[] } {
  return {
    description: `The rest of the counts in ${original.name}Table.`,
    index: original.index.map((part) => (typeof part === "string" ? { table: original, key: part } : part)),
  };
}

/** The columns of twins, with RMON's kind of counters or with RMON2's. */
export function twinColumns(narrow: Syntax<number | bigint>, wide: Syntax<bigint>) {
  const wraps = (id: number, of: string): Column<number | bigint, "read-only"> =>
    readOnly(id, narrow, `How often the 32-bit count of ${of} has wrapped.`);
  const whole = (id: number, of: string): Column<bigint, "read-only"> => readOnly(id, wide, `All ${of}, in 64 bits.`);
  return {
    wraps,
    whole,
    counts: {
      overflowPkts: wraps(1, "the row's frames"),
      pkts: whole(2, "the row's frames"),
      overflowOctets: wraps(3, "the row's octets"),
      octets: whole(4, "the row's octets"),
    },
    hostCounts: {
      inOverflowPkts: wraps(1, "good frames to the host"),
      inPkts: whole(2, "good frames to the host"),
      outOverflowPkts: wraps(3, "frames from the host"),
      outPkts: whole(4, "frames from the host"),
      inOverflowOctets: wraps(5, "octets to the host"),
      inOctets: whole(6, "octets to the host"),
      outOverflowOctets: wraps(7, "octets from the host"),
      outOctets: whole(8, "octets from the host"),
    },
  };
}
