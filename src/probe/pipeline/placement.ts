import type { CollectorSpec } from "../../modules/collectors.ts";
import { CAPTURE_LANE } from "./messages.ts";

/** The time for a frame, roughly in nanoseconds; only the proportions matter. `npm run bench -- stages` measures them. */
const COSTS: Readonly<Record<CollectorSpec["kind"], number>> = {
  hosts: 35,
  matrix: 35,
  protocols: 15,
  addressMap: 25,
  ipHosts: 45,
  ipMatrix: 40,
  vlans: 3,
  priorities: 3,
};
const READING = 40;
const DECODING = 35;

/** Gives each collector of a source to the lane that has least to do. It stays there. */
export class Placement {
  private readonly placed = new Map<CollectorSpec, number>();

  constructor(private readonly lanes: readonly number[]) {}

  place(spec: CollectorSpec): number {
    const isDecoding = [spec, ...this.placed.keys()].some(({ kind }) => kind !== "hosts" && kind !== "matrix");
    const loads = this.lanes.map((lane) => {
      const own = [...this.placed].reduce((sum, [{ kind }, at]) => sum + (at === lane ? COSTS[kind] : 0), 0);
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
