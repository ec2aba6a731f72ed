import { Doorbell } from "../../memory/doorbell.ts";
import type { AggregatorEvent, AggregatorSetup, BarrierChanges, LaneSetup } from "../messages.ts";
import { type Supervision, Thread } from "./thread.ts";

/** One source's lane in one aggregator, as the main thread sees it. */
export interface Lane {
  readonly ifIndex: number;
  replay(): { readonly setup: LaneSetup; readonly toCome: readonly BarrierChanges[] };
  onEvent(event: AggregatorEvent): void;
}

/** The main thread's end of an aggregator. */
export class Aggregator {
  readonly doorbell = new Doorbell();
  readonly lanes: Lane[] = [];
  readonly thread: Thread<AggregatorSetup | BarrierChanges, AggregatorEvent>;

  constructor(supervision: Supervision) {
    this.thread = new Thread(
      {
        kind: "aggregator-worker",
        label: "aggregator thread",
        init: (heartbeat, isRestart) => this.init(heartbeat, isRestart),
        onEvent: (event) => this.lanes.find(({ ifIndex }) => ifIndex === event.ifIndex)?.onEvent(event),
        wake: () => this.doorbell.notify(),
      },
      supervision,
    );
  }

  private init(heartbeat: SharedArrayBuffer, isRestart: boolean): void {
    const replays = this.lanes.map((lane) => lane.replay());
    this.thread.post({
      doorbell: this.doorbell.buffer,
      heartbeat,
      isRestart,
      sources: replays.map(({ setup }) => setup),
      toCome: replays.flatMap(({ toCome }) => toCome),
    });
  }
}
