// What differs between IPFIX (RFC 7011, section 3) and NetFlow version 9 (RFC 3954, section 5). Headers, in octets:
//
//   IPFIX:    | version 2 | length 2  |            time 4 | sequence 4 | observation domain 4 |
//   NetFlow:  | version 2 | records 2 | uptime 4 | time 4 | sequence 4 | source ID 4          |

/** A datagram without its header, which each collector adds. */
export interface Message {
  readonly sets: Uint8Array;
  readonly dataRecords: number;
  readonly templateRecords: number;
}

export interface Format {
  /** As in the flag, the MIB and the metrics. */
  readonly name: "ipfix" | "netflow";
  readonly title: string;
  readonly headerSize: number;
  readonly templateSetId: number;
  /** Whether a vendor's element is followed by the vendor's number in a template. */
  readonly hasEnterpriseNumbers: boolean;
  header(message: Message, sequence: number, uptimeMs: number): Buffer;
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
  hasEnterpriseNumbers: true,
  header: ({ sets }, sequence) => header(10, IPFIX.headerSize + sets.length, [Date.now() / 1000, sequence, DOMAIN]),
  sequenceStep: ({ dataRecords }) => dataRecords,
};

export const NETFLOW: Format = {
  name: "netflow",
  title: "NetFlow",
  headerSize: 20,
  templateSetId: 0,
  hasEnterpriseNumbers: false,
  header: ({ dataRecords, templateRecords }, sequence, uptimeMs) =>
    header(9, dataRecords + templateRecords, [uptimeMs, Date.now() / 1000, sequence, DOMAIN]),
  sequenceStep: () => 1,
};
