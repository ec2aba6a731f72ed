// HC-RMON-MIB gives many tables a counterpart with 64-bit counts. All our counts have 64 bits anyway.
import {
  type Column,
  type Columns,
  type ForeignColumn,
  readOnly,
  type Table,
  table,
} from "../../snmp/smi/declaration.ts";
import { convention, counter32, counter64, type Syntax } from "../../snmp/smi/syntax.ts";
import { zeroBasedCounter32 } from "./conventions.ts";
import { RMON } from "./rmon2-conventions.ts";

/** A counterpart has the rows, and so the index, of the table that it extends. */
export function counterpartOf(original: Table): { description: string; index: ForeignColumn[] } {
  return {
    description: `The rest of the counts in ${original.name}Table.`,
    index: original.index.map((part) => (typeof part === "string" ? { table: original, key: part } : part)),
  };
}

/** `at` is its OID under rmon. */
export function hcTable<C extends Columns>(original: Table, at: string, columns: C): Table<C> {
  return table(`${original.name}HighCapacity`, `${RMON}.${at}`, { ...counterpartOf(original), columns });
}

function hcColumns(narrow: Syntax<number | bigint>, wide: Syntax<bigint>) {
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

const zeroBasedCounter64 = convention("HCNUM-TC", "ZeroBasedCounter64", counter64, "It starts at 0 with its row.");

/** The columns of counterparts: with RMON's kind of counters, and with RMON2's. */
export const HC_COLUMNS = hcColumns(counter32, counter64);
export const ZERO_BASED_HC_COLUMNS = hcColumns(zeroBasedCounter32, zeroBasedCounter64);
