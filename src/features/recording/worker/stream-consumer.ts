import { RingConsumer } from "../../../memory/ring.ts";
import { Batch, Message, type SharedStream, StreamCell } from "./stream-layout.ts";

/** Takes a stream's batches, and counts each frame once, as written or as lost, even if the thread dies in between. */
export class StreamConsumer extends RingConsumer {
  private readonly cells: Float64Array;

  /** It drops the batch over which an earlier writer died, since that might kill the next one too. */
  constructor({ ring, cells }: SharedStream) {
    super(ring);
    this.cells = cells;
    if (cells[StreamCell.HasBatch] === 1 && this.peek()) this.endBatch();
  }

  /** For the batch that `peek` has found. Returns its packet blocks. */
  beginBatch(): Uint8Array {
    const { cells, words, start, end } = this;
    cells[StreamCell.Writing] = words[start + Batch.Frames];
    cells[StreamCell.HasBatch] = 1;
    return new Uint8Array(words.buffer, 4 * (start + Batch.Blocks), 4 * (end - start - Batch.Blocks));
  }

  countAs(cell: StreamCell.Frames | StreamCell.Unwritten): void {
    this.cells[cell] += this.cells[StreamCell.Writing];
    this.cells[StreamCell.Writing] = 0;
  }

  /** Releases the message. Frames that have not been counted as written are lost. */
  endBatch(): void {
    this.countAs(StreamCell.Unwritten);
    this.cells[StreamCell.HasBatch] = 0;
    this.release();
  }

  /** For when there is no writer any more. */
  discardAll(): void {
    for (; this.peek(); this.endBatch()) if (this.kind === Message.Batch) this.beginBatch();
  }
}
