// The cells that a line of CSV and a line of the archive's journal have in common. They are written octet by octet,
// since making and joining strings would take about as long as following the flows.
import type { TextBuffer } from "../../text/text-buffer.ts";
import { writeIPv4, writeIPv6 } from "../../text/write-address.ts";
import type { FlowRecord } from "./flow-record.ts";
import { Side } from "./worker/flow-layout.ts";

/** More than all fields take, apart from the names. */
export const LINE_OCTETS = 600;

const NULL = -1;
const ipv6 = new Int32Array(4);
/** The numbers are gathered first, so that V8 compiles the code that writes one only once. */
const numbers = new Float64Array(15);

function writeNumbers(out: TextBuffer, count: number, separator: number): void {
  for (let i = 0; i < count; i++) {
    if (numbers[i] !== NULL) out.number(numbers[i]);
    out.character(separator);
  }
}

function writeEnd(out: TextBuffer, record: FlowRecord, side: Side, separator: number): void {
  if (record.ipVersion === 4) writeIPv4(out, record.addressWord(side, 3));
  else {
    for (let i = 0; i < ipv6.length; i++) ipv6[i] = record.addressWord(side, i);
    writeIPv6(out, ipv6);
  }
  out.character(separator);
  out.number(record.port(side));
  out.character(separator);
}

/** The fields from `source` to `maxResponseTimeUs`, each with a separator after it. Null is an empty cell. */
export function writeCounts(
  out: TextBuffer,
  record: FlowRecord,
  vlan: number | null,
  dscp: number | null,
  separator: number,
): void {
  const { reportsRoundTrips } = record;
  numbers[0] = record.source;
  numbers[1] = vlan ?? NULL;
  numbers[2] = dscp ?? NULL;
  numbers[3] = record.protocol ?? NULL;
  writeNumbers(out, 4, separator);
  for (let side: Side = Side.Client; side <= Side.Server; side++) {
    writeEnd(out, record, side, separator);
    numbers[2 * side] = record.packets(side);
    numbers[2 * side + 1] = record.octets(side);
    numbers[7 + side] = record.retransmissions(side) ?? NULL;
  }
  numbers[4] = reportsRoundTrips ? (record.rttUs ?? NULL) : NULL;
  numbers[5] = reportsRoundTrips ? (record.clientRttUs ?? NULL) : NULL;
  numbers[6] = reportsRoundTrips ? (record.serverRttUs ?? NULL) : NULL;
  numbers[9] = record.outOfOrder ?? NULL;
  numbers[10] = record.duplicates ?? NULL;
  numbers[11] = record.zeroWindows ?? NULL;
  numbers[12] = record.responses ?? NULL;
  numbers[13] = record.responseTimeUs ?? NULL;
  numbers[14] = record.maxResponseTimeUs ?? NULL;
  writeNumbers(out, numbers.length, separator);
}
