// The target for one format of capture file. The messages are the file's parts.
import assert from "node:assert/strict";
import { mutateOctets } from "../../../fuzz/mutate.ts";
import { CaptureParser } from "../../../src/capture/file/capture-parser.ts";
import { FormatError } from "../../../src/capture/file/format.ts";
import { Frame, NO_TIME } from "../../../src/capture/frame.ts";

function read(file, pieceSize) {
  const events = [];
  const parser = new CaptureParser("any", (lost) => events.push(`${lost} lost`));
  const frame = new Frame();
  try {
    for (let at = 0; at < file.length; at += pieceSize) {
      parser.input.append(file.subarray(at, at + pieceSize));
      while (parser.next(frame)) {
        const { start, captured, length, time, linkType, flags } = frame;
        assert(start >= 0 && start + captured <= parser.input.start, "a frame reaches beyond its record");
        assert(captured >= 0 && captured <= length, "more is captured of a frame than there was");
        assert(Number.isFinite(time) || time === NO_TIME, "a frame's time is no number");
        const octets = Buffer.from(frame.bytes.buffer, start, captured).toString("hex");
        events.push([octets, length, time, linkType, flags].join());
      }
    }
    events.push(parser.finish() ? "cut off" : "whole");
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    events.push(error.message);
  }
  return events;
}

/** `fix` makes a changed part's lengths right again. */
export function captureFileTarget(format, seeds, fix) {
  return {
    files: new RegExp(`capture/file/(${format}|capture-parser|recognise|format|window|magic|interface-loss)\\.ts`),
    shortRun: 300,
    seeds: () => seeds,
    mutate(part, random, donor) {
      const changed = mutateOctets(part, random, donor);
      return changed.length === part.length ? changed : fix(changed);
    },
    start: () => ({
      run(parts) {
        const file = Buffer.concat(parts);
        const [whole, inPieces] = [read(file, file.length), read(file, 1 + (file.length % 23))];
        assert.deepEqual(inPieces, whole, `the frames depend on how the file is read:\n${inPieces}\n${whole}`);
      },
    }),
  };
}
