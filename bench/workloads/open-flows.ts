// TCP connections that open and never close, so that all are in the flow table when the file ends.
import { IpProtocol } from "../../src/codec/layers.ts";
import type { FlowTraffic } from "./connections.ts";
import { Flags, type Flow, type FlowPacket, flowFrames, headersOf } from "./flow-frames.ts";

const HANDSHAKE = [Flags.Syn, Flags.SynAck, Flags.Ack];
/** The handshakes take this long. */
const OPENING_US = 10e6;
/** By then every flow has had its record of 60 s, and none has been idle for 300 s. */
const AGED_US = 90e6;

export interface OpenShape {
  readonly flows: number;
  /** The file has three frames for each. What the flows' handshakes leave of them are ACKs. */
  readonly room: number;
  readonly isIpv6: boolean;
  /** Whether the last frame comes late enough for each flow to have had a record. */
  readonly isAged: boolean;
}

export function openFlows({ flows, room, isIpv6, isAged }: OpenShape): FlowTraffic {
  const frames = HANDSHAKE.length * room + 1;
  const flowOf = (number: number): Flow => ({
    protocol: IpProtocol.Tcp,
    isIpv6,
    hosts: [0x0a01_0000 + (number >> 4), 0xc612_0000 + (number % 1000)],
    ports: [40_000 + (number & 15), 443],
  });
  const packetAt = (position: number): FlowPacket => {
    const turn = Math.floor(position / HANDSHAKE.length);
    const flags = turn < flows ? HANDSHAKE[position % HANDSHAKE.length] : Flags.Ack;
    return {
      flow: flowOf(turn % flows),
      microseconds: isAged && position === frames - 1 ? AGED_US : Math.floor((position * OPENING_US) / frames),
      side: Number(flags === Flags.SynAck),
      flags,
      sequence: Number(flags === Flags.Ack),
      acknowledged: 1,
      data: 0,
    };
  };
  return {
    name: `open-${flows}-${isIpv6 ? "ipv6" : "ipv4"}-${isAged ? "aged" : "young"}`,
    frames,
    ipOctets: frames * headersOf(flowOf(0)),
    flows,
    chunks: () => flowFrames(frames, packetAt),
  };
}
