// The first message is a program, and the others are frames. libpcap compiles only the fixed expressions below: it
// would look up any name in a changed one.
import { compileFilter } from "../../../src/capture/compile-filter.ts";
import { FrameFilter } from "../../../src/capture/frame-filter.ts";
import { FRAMES } from "../support/frames.ts";
import { fencedFrame } from "../support/wire.ts";

const EXPRESSIONS = [
  "tcp port 80 or (vlan and udp portrange 50-60)",
  "ip protochain 6 or ip6 protochain 17",
  "len > 64 and ip[ip[0] & 15] != 0",
  "(ether[0] + ether[1] - ether[2] * ether[3]) / ether[5] % ether[11] >= (-ether[6] ^ ether[7] | ether[8] << ether[9] >> len)",
];

function run([instructions, ...frames]) {
  const program = new Uint8Array(instructions.subarray(0, instructions.length & ~7)).buffer;
  for (const hidden of ["all", "switchTags", "none"]) {
    const filter = new FrameFilter(program, hidden);
    for (const frame of frames) filter.accepts(fencedFrame(frame, frame.length % 2 ? { impliedTag: 5 } : {}));
  }
}

export default {
  files: /codec\/bpf|capture\/frame-filter/,
  shortRun: 1000,
  seeds: () =>
    EXPRESSIONS.flatMap((text) => FRAMES.slice(-10).map((frame) => [Buffer.from(compileFilter(text)), frame])),
  start: () => ({ run }),
};
