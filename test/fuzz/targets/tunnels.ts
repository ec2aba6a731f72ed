import assert from "node:assert/strict";
import { Decapsulator } from "../../../src/capture/decapsulator.ts";
import { ipFrame } from "../../support/ip.ts";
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
    assert(start > outer.start && start + captured <= outer.start + outer.captured, "the inner frame is not inside");
    assert(captured >= 0 && captured <= inner.length, "more is captured of a frame than there was");
  }
}

export default {
  files: /decode\/tunnels|capture\/decapsulator/,
  isSingle: true,
  shortRun: 2000,
  seeds: () =>
    [
      ...GRE.map((header) => ipv4Frame(47, hex(header), INNER)),
      udp(4789, "0800000000000100", 4),
      udp(4789, "0800000000000100", 6),
      udp(37_008, "01000001 00 0a01ff 01", 4),
    ].map((frame) => [arriving(frame)]),
  start: () => ({ run }),
};
