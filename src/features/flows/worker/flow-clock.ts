import type { Frame } from "../../../capture/frame.ts";
import { MS_PER_TICK } from "../../../clock/clock.ts";
import type { FlowConfig } from "./flow-config.ts";
import { FlowStatus } from "./flow-layout.ts";
import type { Packet } from "./packet.ts";

const US_PER_TICK = 1000 * MS_PER_TICK;
/** Two days: longer than any timeout. A file may jump by years, which ticks could not hold. */
const LONGEST_STEP = (2 * 86_400_000) / MS_PER_TICK;
/** A pipe that has been quiet for so many ticks is taken to be silent, and not merely slow. */
const SILENT_TICKS = 50;
/** A pipe whose timestamps have fallen this far behind the clock has set its own clock back. */
const STEP_BACK_US = 3600e6;

/**
 * The clock by which flows expire. For a file it is the frames' time, as the data clock is, and for a port it is the
 * data clock. A pipe may bring a live capture or an old one, so there the frames move it, and so does silence.
 */
export class FlowClock {
  /** The timestamp at which the next tick begins. */
  nextTickTime: number;
  private dataTicks: number | undefined;
  private packetAtLastTick = 0;

  /** `onAdvance` is given the number of ticks that have passed. */
  constructor(
    private readonly config: FlowConfig,
    private readonly status: Int32Array,
    private readonly packet: Packet,
    private readonly onAdvance: (ticks: number) => void,
  ) {
    this.nextTickTime = config.followsTimestamps ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  }

  /** Call it when a frame's time has reached `nextTickTime`. */
  followFrame({ time }: Frame): void {
    const isFirst = this.nextTickTime === Number.NEGATIVE_INFINITY;
    const ticks = isFirst ? 0 : 1 + Math.floor((time - this.nextTickTime) / US_PER_TICK);
    this.nextTickTime = isFirst ? time + US_PER_TICK : this.nextTickTime + ticks * US_PER_TICK;
    if (ticks > 0) this.advance(Math.min(ticks, LONGEST_STEP));
  }

  onDataTick(dataTicks: number): void {
    const { config, packet } = this;
    if (!config.followsDataClock) return;
    const ticks = (dataTicks - (this.dataTicks ?? dataTicks)) | 0;
    this.dataTicks = dataTicks;
    if (!config.followsTimestamps) {
      if (ticks > 0) this.advance(ticks);
      return;
    }
    if (packet.at !== this.packetAtLastTick) {
      this.packetAtLastTick = packet.at;
      if (this.nextTickTime - packet.time[0] > STEP_BACK_US) this.nextTickTime = Number.NEGATIVE_INFINITY;
    } else if (ticks >= SILENT_TICKS) {
      this.nextTickTime += ticks * US_PER_TICK;
      this.advance(ticks);
    }
  }

  private advance(ticks: number): void {
    this.status[FlowStatus.Clock] += ticks;
    this.onAdvance(ticks);
  }
}
