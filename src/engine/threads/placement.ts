import type { CollectorSpec } from "../../features/analysers.ts";
import { CAPTURE_LANE } from "../messages.ts";

/** The time for a frame, roughly in nanoseconds; only the proportions matter. `npm run bench -- stages` measures them. */
const COSTS: Readonly<Record<CollectorSpec["kind"], { time: number; needsDecoding: boolean }>> = {
  hosts: { time: 35, needsDecoding: false },
  matrix: { time: 35, needsDecoding: false },
  protocols: { time: 15, needsDecoding: true },
  addressMap: { time: 25, needsDecoding: true },
  ipHosts: { time: 45, needsDecoding: true },
  ipMatrix: { time: 40, needsDecoding: true },
  vlans: { time: 3, needsDecoding: true },
  priorities: { time: 3, needsDecoding: true },
};
const READING = 40;
const DECODING = 35;

/** Gives each collector of a source to the lane that has least to do. It stays there. */
export class Placement {
  private readonly placed = new Map<CollectorSpec, number>();

  constructor(private readonly lanes: readonly number[]) {}

  place(spec: CollectorSpec): number {
    const isDecoding = [spec, ...this.placed.keys()].some(({ kind }) => COSTS[kind].needsDecoding);
    const loads = this.lanes.map((lane) => {
      const own = [...this.placed].reduce((sum, [{ kind }, at]) => sum + (at === lane ? COSTS[kind].time : 0), 0);
      return own + (lane !== CAPTURE_LANE ? 0 : READING + (isDecoding ? DECODING : 0));
    });
    const lane = this.lanes[loads.indexOf(Math.min(...loads))];
    this.placed.set(spec, lane);
    return lane;
  }

  release(spec: CollectorSpec): void {
    this.placed.delete(spec);
  }
}
