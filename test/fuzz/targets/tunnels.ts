import assert from "node:assert/strict";
import { Decapsulator } from "../../../src/capture/decapsulator.ts";
import { ipFrame, packet } from "../../support/ip.ts";
import { inGre, inGtp, inUdp } from "../../support/wrapped.ts";
import { hex, ipv4Frame } from "../support/frames.ts";
import { arrival, arriving, fencedFrame } from "../support/wire.ts";

const INNER = ipFrame();
const GRE = [
  "0000 88be",
  "1000 88be 00000001 1000040100000000",
  "1000 22eb 00000001 200000010000000000000000",
  "a000 6558 00000000 00000001",
];
const udp = (port, header, version) =>
  ipFrame({ version, ports: [1, port], data: Buffer.concat([hex(header), INNER]) });

const decapsulator = new Decapsulator({ vxlan: [4789], tzsp: [37_008] });

function run(messages) {
  for (const { bytes, length } of messages.map(arrival)) {
    const outer = fencedFrame(bytes, { length });
    const inner = decapsulator.unwrap(outer);
    if (!inner) continue;
    const { start, captured } = inner;
    if (inner.bytes === outer.bytes) {
      assert(start > outer.start && start + captured <= outer.start + outer.captured, "the inner frame is not inside");
    } else assert(captured < outer.captured, "the copy of a bare packet is longer than what carried it");
    assert(captured >= 0 && captured <= inner.length, "more is captured of a frame than there was");
  }
}

export default {
  files: /codec\/tunnels|capture\/decapsulator/,
  isSingle: true,
  shortRun: 2000,
  seeds: () =>
    [
      ...GRE.map((header) => ipv4Frame(47, hex(header), INNER)),
      udp(4789, "0800000000000100", 4),
      udp(4789, "0800000000000100", 6),
      udp(37_008, "01000001 00 0a01ff 01", 4),
      inUdp(6081, "0100 6558 00000100 01020300", INNER),
      inUdp(4789, "0c000001 00000100", packet()),
      inGtp("34", "0000 00 85 01 1001 00", packet()),
      inGre("0000 86dd", packet({ version: 6 })),
      inGre("1000 22eb 00000001 2066 0401 0000000000000800", packet()),
    ].map((frame) => [arriving(frame)]),
  start: () => ({ run }),
};
