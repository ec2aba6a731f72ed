import { IpProtocol } from "../../codec/layers.ts";
import { FlowKey } from "../flows/flow-key.ts";
import type { MirrorFaults } from "../flows/flow-stream.ts";
import { type Delays, delaysOf } from "./delays.ts";
import type { Tally } from "./tallies.ts";
import { type Judgement, judge } from "./verdict.ts";

/** A copy of one server's row. Only the server's side of the key is set. */
export class Server extends FlowKey {
  private knownDelays: Delays | undefined;
  private knownJudgement: Judgement | undefined;

  constructor(
    readonly tally: Tally,
    private readonly mirror: MirrorFaults,
  ) {
    super();
  }

  /** Otherwise it is DNS over UDP. */
  get isTcp(): boolean {
    return this.protocol === IpProtocol.Tcp;
  }

  get delays(): Delays {
    this.knownDelays ??= delaysOf(this.tally);
    return this.knownDelays;
  }

  get judgement(): Judgement {
    const { tally, delays, isTcp, mirror } = this;
    this.knownJudgement ??= judge({ counts: tally.present, delays, isTcp, mirror });
    return this.knownJudgement;
  }
}
