import type { MirrorFaults } from "./flow-stream.ts";
import { FlowCounter } from "./worker/flow-layout.ts";

/** Fewer segments or connections than these say nothing about the mirror. */
const LEAST_SEGMENTS = 50;
const LEAST_CONNECTIONS = 10;
/** A mirror that copies both directions of two ports duplicates only the traffic between those. */
const DUPLICATED_SHARE = 0.05;
/** Asymmetric routing and scans make some connections one-sided on any link. */
const ONE_SIDED_SHARE = 0.8;

const WATCHED = [FlowCounter.Segments, FlowCounter.Duplicates, FlowCounter.OneSided, FlowCounter.TwoSided];

/** Judges a mirror by what the TCP counters have gained since they were last judged. */
export class MirrorJudge {
  readonly faults = { duplicatesFrames: false, showsOneDirection: false };
  private readonly judged = new Map(WATCHED.map((counter) => [counter, 0]));

  /** `onFault` is called at each judgement that finds one. */
  constructor(
    private readonly count: (counter: FlowCounter) => number,
    private readonly onFault: (fault: keyof MirrorFaults) => void,
  ) {}

  /** A verdict stands until there is enough for a new one. */
  judge(): void {
    const duplicated = this.takeShare(FlowCounter.Duplicates, FlowCounter.Segments, LEAST_SEGMENTS);
    if (duplicated !== undefined) this.set("duplicatesFrames", duplicated >= DUPLICATED_SHARE);
    const oneSided = this.takeShare(FlowCounter.OneSided, FlowCounter.TwoSided, LEAST_CONNECTIONS);
    if (oneSided !== undefined) this.set("showsOneDirection", oneSided >= ONE_SIDED_SHARE);
  }

  private set(fault: keyof MirrorFaults, isPresent: boolean): void {
    this.faults[fault] = isPresent;
    if (isPresent) this.onFault(fault);
  }

  private takeShare(faulty: FlowCounter, sound: FlowCounter, least: number): number | undefined {
    const counts = [faulty, sound].map((counter) => ({ counter, now: this.count(counter) }));
    const [bad, good] = counts.map(({ counter, now }) => now - (this.judged.get(counter) ?? 0));
    if (bad + good < least) return undefined;
    for (const { counter, now } of counts) this.judged.set(counter, now);
    return bad / (bad + good);
  }
}
