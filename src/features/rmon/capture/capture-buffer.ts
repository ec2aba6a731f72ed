import type { Clock } from "../../../clock/clock.ts";
import type { RingConsumer } from "../../../memory/ring.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { INTEGER32_MAX } from "../../../snmp/smi/syntax.ts";
import { sequenceRows } from "../../../snmp/tree/numbered-log.ts";
import { mapRows, type RowSource } from "../../../snmp/tree/row-sources.ts";
import { type BufferPlan, CapturedWord } from "../filter/channel-plan.ts";
import type { bufferControl } from "./capture-mib.ts";
import { type CapturedFrame, FrameStore, OVERHEAD_OCTETS } from "./frame-store.ts";

type BufferValues = RowValues<typeof bufferControl>;

const MAX_SLICE = 65_535;

export interface BufferEntry {
  readonly frame: CapturedFrame;
  readonly values: BufferValues;
  /** Whole microseconds after the buffer was turned on. */
  readonly microseconds: number;
}

/** One valid row of bufferControlTable, and its frames. */
export class CaptureBuffer {
  readonly frames = new FrameStore();
  readonly plan: BufferPlan;
  readonly entries: RowSource<BufferEntry>;
  turnedOnAt = 0;
  isFull = false;
  /** The octets reserved for the buffer. Undefined until `shareMemory` has handled the latest maxOctetsRequested. */
  granted: number | undefined;
  /** The most octets that it holds at present. Only `resize` changes it. */
  capacity = 0;

  constructor(
    id: number,
    public values: BufferValues,
    private readonly clock: Clock,
    private readonly onChange: () => Promise<void>,
  ) {
    const sliceSize = Math.min(values.captureSliceSize || MAX_SLICE, MAX_SLICE);
    this.plan = { id, sliceSize, isLocked: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) };
    this.entries = mapRows(sequenceRows(this.frames, INTEGER32_MAX), (frame) => ({
      frame,
      values: this.values,
      microseconds: Math.max(Math.round(1000 * (frame.time - this.turnedOnAt)), 0),
    }));
  }

  start(): Promise<void> {
    this.turnedOnAt = this.clock.now();
    return this.onChange();
  }

  update(values: BufferValues, written: ReadonlySet<string>): Promise<void> {
    this.values = values;
    if (written.has("maxOctetsRequested")) this.granted = undefined;
    return this.onChange();
  }

  stop(): Promise<void> {
    return this.onChange();
  }

  resize(capacity: number): void {
    const { frames } = this;
    this.setFull(capacity > this.capacity ? false : this.isFull || frames.octets > capacity);
    this.capacity = capacity;
    frames.trim(capacity);
  }

  /** Takes a CapturedFrame message. */
  add({ words, start, end }: RingConsumer): void {
    const { frames, capacity } = this;
    if (this.isLocked) return;
    const octets = OVERHEAD_OCTETS + words[start + CapturedWord.Size];
    const fits = frames.octets + octets <= capacity;
    if (frames.octets + octets >= capacity && !this.isFull) this.setFull(true);
    if (!fits && (this.isLocked || octets > capacity)) return;
    frames.trim(capacity - octets);
    frames.add(words, start, end);
  }

  private get isLocked(): boolean {
    return this.isFull && this.values.fullAction === "lockWhenFull";
  }

  private setFull(isFull: boolean): void {
    this.isFull = isFull;
    Atomics.store(this.plan.isLocked, 0, this.isLocked ? 1 : 0);
  }
}
