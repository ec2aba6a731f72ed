import { CAPTURE_LANE, EVERY_CAPTURE_WORKER } from "../messages.ts";

/** The capture worker's own time for a frame, in the units of an analyser's cost. */
const READING = 40;
const DECODING = 35;

/** The load that a running analyser puts on its lane. */
export interface Load {
  readonly lane: number;
  readonly cost: number;
  readonly decodes: boolean;
}

/**
 * The least loaded of `lanes`, given the running analysers. `decodes` is whether the new analyser needs decoded frames.
 */
export function idlestLane(lanes: readonly number[], running: readonly Load[], decodes: boolean): number {
  const isDecoding = decodes || running.some((each) => each.decodes);
  const loads = lanes.map((lane) => {
    const runsHere = (each: Load): boolean =>
      each.lane === lane || (lane === CAPTURE_LANE && each.lane === EVERY_CAPTURE_WORKER);
    const own = running.filter(runsHere).reduce((sum, { cost }) => sum + cost, 0);
    return own + (lane !== CAPTURE_LANE ? 0 : READING + (isDecoding ? DECODING : 0));
  });
  return lanes[loads.indexOf(Math.min(...loads))];
}
