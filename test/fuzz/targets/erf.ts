import { erfCellRecord } from "../../../src/features/atm/demo/cells.ts";
import { campusCells } from "../../support/atm.ts";
import { erfRecord, frame } from "../../support/captures.ts";
import { packet } from "../../support/ip.ts";
import { captureFileTarget } from "../support/capture-file.ts";

export default captureFileTarget(
  "erf",
  [
    [erfRecord(frame(1, 2), { lost: 2 }), erfRecord(frame(2, 1), { extensions: 2, flags: 0x11 })],
    [4, 11, 22, 27, 48].map((type) => erfRecord(packet(), { type })),
    campusCells(10).map((each) => erfCellRecord(...each)),
  ],
  (record) => {
    const fixed = Buffer.from(record);
    if (fixed.length >= 12) fixed.writeUInt16BE(fixed.length, 10);
    return fixed;
  },
);
