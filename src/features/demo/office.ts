import { Random } from "../../random.ts";
import { officeScripts } from "./office-scripts.ts";
import type { Script } from "./script.ts";
import { Wire } from "./wire.ts";

/** The traffic of a small office, frame by frame. Connections come and go, so rates and top talkers keep changing. */
export class OfficeTraffic {
  /** Of the frame that `next` gave, in microseconds since the start. */
  time = 0;
  private readonly wire = new Wire();
  private readonly scripts: readonly Script[];
  /** When each script sends its next frame. */
  private readonly due: Float64Array;

  constructor(seed = 1) {
    this.scripts = officeScripts({ wire: this.wire, random: new Random(seed) });
    this.due = Float64Array.from(this.scripts, (script) => this.resume(script));
  }

  /** A whole frame with its FCS. It is borrowed: the next call overwrites it. */
  next(): DataView {
    const { due } = this;
    let first = 0;
    for (let i = 1; i < due.length; i++) if (due[i] < due[first]) first = i;
    this.time = due[first];
    due[first] = this.resume(this.scripts[first]);
    return this.wire.frame;
  }

  private resume(script: Script): number {
    return this.time + (script.next().value ?? Number.POSITIVE_INFINITY);
  }
}
