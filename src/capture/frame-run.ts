/** As many cache misses as can usefully overlap, and few enough that what they load is still there when it is used. */
export const RUN_FRAMES = 128;

/**
 * Consecutive Ethernet frames of a file about which nothing is unusual, so that no feed needs to look at each. They are
 * parsed in one tight loop, and an analyser can prefetch their rows. Any other frame is read alone, as a `Frame`.
 */
export class FrameRun {
  /** On its way to the reader, the feeds narrow down what a run may take: an interface, and a range of timestamps. */
  interfaceId = 0;
  earliest = 0;
  latest = 0;

  /** Borrowed until the feed is filled. */
  bytes: DataView = new DataView(new ArrayBuffer(0));
  /** FrameFlags, which are the same for all. */
  flags = 0;
  count = 0;
  /** The fields of each `Frame`. */
  readonly starts = new Int32Array(RUN_FRAMES);
  readonly captured = new Int32Array(RUN_FRAMES);
  readonly lengths = new Int32Array(RUN_FRAMES);
  readonly times = new Float64Array(RUN_FRAMES);
  readonly nanoseconds = new Int32Array(RUN_FRAMES);

  clear(): void {
    this.count = 0;
    this.earliest = Number.NEGATIVE_INFINITY;
    this.latest = Number.POSITIVE_INFINITY;
  }
}
