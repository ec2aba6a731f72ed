import { erfRecord, frame, pcapng } from "../../support/captures.ts";
import { packet } from "../../support/ip.ts";
import { captureFileTarget } from "../support/capture-file.ts";

// biome-ignore format: options in a line
const file = (blocks) => [
  blocks.section(),
  blocks.interface(1, [[9, 1, 9], [13, 1, 4], [14, 8, 100]], 96),
  blocks.interface(101, [[9, 1, 0x8a]]),
  blocks.interface(197),
  blocks.enhanced(frame(1, 2), { options: [[2, 4, 1 << 24], [4, 8, 3]] }),
  blocks.enhanced(packet(), { on: 1 }),
  blocks.enhanced(erfRecord(frame(1, 2)), { on: 2 }),
  blocks.obsolete(frame(1, 2), 2),
  blocks.block(5, [4, 0], [8, 0], [2, 5], [2, 8], [8, 9], [2, 7], [2, 8], [8, 1]),
  blocks.simple(frame(1, 2)),
];

export default captureFileTarget("pcapng", [file(pcapng(true)), file(pcapng(false))], (block) => {
  if (block.length < 12) return block;
  const isLittleEndian = block[0] !== 0;
  return pcapng(isLittleEndian).block(
    isLittleEndian ? block.readUInt32LE() : block.readUInt32BE(),
    block.subarray(8, -4),
  );
});
