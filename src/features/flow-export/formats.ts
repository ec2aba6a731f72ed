// What differs between IPFIX (RFC 7011, section 3) and NetFlow version 9 (RFC 3954, section 5). Headers, in octets:
//
//   IPFIX:    | version 2 | length 2  |            time 4 | sequence 4 | observation domain 4 |
//   NetFlow:  | version 2 | records 2 | uptime 4 | time 4 | sequence 4 | source ID 4          |
import { headerTimes, type Period } from "./uptime.ts";

export type RecordCounts = Record<"templates" | "options" | "flows", number>;

/** A datagram without its header, which each collector adds. */
export interface Message extends Period {
  readonly sets: Uint8Array;
  readonly records: Readonly<RecordCounts>;
}

export interface Format {
  /** As in the flag, the MIB and the metrics. */
  readonly name: "ipfix" | "netflow";
  readonly title: string;
  readonly headerSize: number;
  readonly templateSetId: number;
  readonly hasApplicationIds: boolean;
  readonly hasVariableSizes: boolean;
  /** Whether the header has an uptime, by which records can give their times. */
  readonly hasUptimes: boolean;
  /** Whether a vendor's element is followed by the vendor's number in a template. */
  readonly hasEnterpriseNumbers: boolean;
  header(message: Message, sequence: number): Buffer;
  /** What a message adds to the sequence number. */
  sequenceStep(message: Message): number;
}

/** The whole probe is one observation domain. Its sources differ in ingressInterface. */
const DOMAIN = 1;

function header(version: number, count: number, words: readonly number[]): Buffer {
  const octets = Buffer.allocUnsafe(4 + 4 * words.length);
  octets.writeUint16BE(version, 0);
  octets.writeUint16BE(count, 2);
  for (const [i, word] of words.entries()) octets.writeUint32BE(word >>> 0, 4 + 4 * i);
  return octets;
}

export const IPFIX: Format = {
  name: "ipfix",
  title: "IPFIX",
  headerSize: 16,
  templateSetId: 2,
  hasApplicationIds: false,
  hasVariableSizes: true,
  hasUptimes: false,
  hasEnterpriseNumbers: true,
  header: ({ sets }, sequence) => header(10, IPFIX.headerSize + sets.length, [Date.now() / 1000, sequence, DOMAIN]),
  sequenceStep: ({ records }) => records.flows,
};

export const NETFLOW: Format = {
  name: "netflow",
  title: "NetFlow",
  headerSize: 20,
  templateSetId: 0,
  hasApplicationIds: true,
  hasVariableSizes: false,
  hasUptimes: true,
  hasEnterpriseNumbers: false,
  header(message, sequence) {
    const { templates, options, flows } = message.records;
    return header(9, templates + options + flows, [...headerTimes(message, Date.now()), sequence, DOMAIN]);
  },
  sequenceStep: () => 1,
};
