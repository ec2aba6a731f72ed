import { viewOf } from "../../codec/frame-builder.ts";
import { Random } from "../../random.ts";
import { type Flow, officeFlows } from "./office-flows.ts";

/** How long a flow takes, on average, to go on and off once. */
const CYCLE_SECONDS = 40;

interface RunningFlow extends Omit<Flow, "frames"> {
  readonly frames: readonly DataView[];
  isOn: boolean;
  sent: number;
}

/** The traffic of a small office, frame by frame. Flows start and stop, so rates and top talkers keep changing. */
export class OfficeTraffic {
  /** Of the frame that `next` gave, in microseconds. */
  time = 0;
  private readonly random: Random;
  private readonly flows: RunningFlow[];
  private totalRate = 0;
  private switchAt = 0;

  constructor(seed = 1) {
    this.random = new Random(seed);
    this.flows = officeFlows(this.random).map((flow) => ({
      ...flow,
      frames: flow.frames.map(viewOf),
      isOn: this.random.fraction() < flow.spec,
      sent: 0,
    }));
  }

  /** A whole frame with its FCS. It is sent again later, so it must not be changed. */
  next(): DataView {
    if (this.time >= this.switchAt) this.switchFlows();
    this.time += Math.ceil((-Math.log(1 - this.random.fraction()) / this.totalRate) * 1e6);
    let rest = this.random.fraction() * this.totalRate;
    let chosen = this.flows[0];
    for (let i = 0; i < this.flows.length && rest >= 0; i++) {
      if (!this.flows[i].isOn) continue;
      chosen = this.flows[i];
      rest -= chosen.framesPerSecond;
    }
    return chosen.frames[chosen.sent++ % chosen.frames.length];
  }

  /** Once a second. */
  private switchFlows(): void {
    this.switchAt += 1e6;
    this.totalRate = 0;
    for (const flow of this.flows) {
      const meanSeconds = CYCLE_SECONDS * (flow.isOn ? flow.spec : 1 - flow.spec);
      if (flow.spec < 1 && this.random.fraction() < 1 / meanSeconds) flow.isOn = !flow.isOn;
      if (flow.isOn) this.totalRate += flow.framesPerSecond;
    }
  }
}
