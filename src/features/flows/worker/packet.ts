import { NO_TIMESTAMP, type Side } from "./flow-layout.ts";

/** What the parts of the analyser know of the frame in hand. There is one, and it is filled again for each frame. */
export class Packet {
  bytes: DataView = new DataView(new ArrayBuffer(0));
  /** Where the captured octets end. */
  end = 0;
  /** Of the whole frame, as RMON counts it. */
  frameLength = 0;
  /** In microseconds since 1970. It is kept in an array because V8 allocates a double that is passed to a function. */
  readonly time = Float64Array.of(NO_TIMESTAMP);
  /** The low 32 bits of that. */
  at = 0;
  /** The bits of State.Key. */
  kind = 0;
  /** An IPv4 address, or the last word of an IPv6 address. */
  source = 0;
  destination = 0;
  /** For IPv6: the first three words of the source, and then of the destination. */
  readonly prefixes = new Int32Array(6);
  sourcePort = 0;
  destinationPort = 0;
  /** The TCP flags, or 0 if there are none or they were not captured. */
  tcpFlags = 0;
  /** Which end of its flow sent it. */
  side: Side = 0;
}

export enum TcpFlag {
  Fin = 1,
  Syn = 2,
  Rst = 4,
  Ack = 16,
}

/** Offsets in a TCP header. */
export enum Tcp {
  Sequence = 4,
  Acknowledgement = 8,
  Flags = 13,
  Window = 14,
  Checksum = 16,
  HeaderSize = 20,
}
