// What a port has to say when its frames are not those that were on the wire.
import type { Notice } from "../source.ts";

const SEGMENTATION_OFF = "tso off gso off tx-udp-segmentation off";

export const SENDER_MERGES_ADVICE =
  "GRO plays no part on a virtual link; on the sender's own interface, such as eth0 inside the container, " +
  `run: ethtool -K eth0 ${SEGMENTATION_OFF}`;

export function senderMerges(name: string, isOutgoing: boolean): Notice {
  const sender = isOutgoing ? "this machine's" : "the sender's";
  return {
    code: "senderMerges",
    title: `${name}: ${sender} TSO or GSO merges frames, so frame counts are too low`,
    advice: isOutgoing ? `run: ethtool -K ${name} ${SEGMENTATION_OFF}` : SENDER_MERGES_ADVICE,
  };
}

export function mtuTooSmall(name: string, wanted: number): Notice {
  return {
    code: "mtuTooSmall",
    title: `${name}: frames longer than its MTU are lost`,
    advice: `for jumbo frames, run: ip link set ${name} mtu ${wanted}`,
  };
}
