import { Cell } from "../../codec/atm/cell.ts";
import { inSeconds, type Seen } from "../ppp/checks.ts";
import { lossesOf } from "../ppp/conduct-recorder.ts";
import type { Link } from "../ppp/link.ts";
import { Tally } from "../ppp/worker/ppp-spec.ts";

/** The most that the cells of a link's frames can come to, with two for each frame's headers, trailer and padding. */
function bitsOn(link: Link): number {
  const total = (tally: Tally): number => link.received(tally) + link.transmitted(tally);
  return 8 * Cell.WireSize * (total(Tally.Octets) / Cell.PayloadSize + 2 * total(Tally.Frames));
}

/**
 * Whether a circuit's link is ended once its traffic has stayed below a rate for a time. Only an unbroken series of
 * answered echo requests shows that a link was up, and that the probe saw all of it.
 */
export class IdleWatch {
  seen: Seen | undefined = undefined;
  /** Since when the link has carried less than the rate allows for one timeout. */
  private quiet: { readonly since: number; readonly bits: number; readonly losses: number } | undefined = undefined;
  private echoId = 0;

  constructor(
    readonly seconds: number,
    readonly kbps: number,
  ) {}

  /** Call after the link has changed. */
  update(link: Link, time: number): void {
    const { quiet } = this;
    const timeout = 1000 * this.seconds;
    const isQuiet = quiet?.losses === lossesOf(link.source) && bitsOn(link) - quiet.bits < this.kbps * timeout;
    if (!link.isUp) {
      const idle = isQuiet ? time - quiet.since : 0;
      if (idle >= 0.8 * timeout && idle <= 2 * timeout)
        this.seen = { observed: `ended after ${inSeconds(idle)}`, agrees: true };
      this.quiet = undefined;
      return;
    }
    const { echoAt, echoId, unansweredEchoes } = link.local.echoAt === undefined ? link.remote : link.local;
    if (echoAt === undefined || unansweredEchoes > 0 || (quiet && echoId === this.echoId)) return;
    const isUnbroken = isQuiet && echoId === ((this.echoId + 1) & 0xff);
    this.echoId = echoId;
    if (!isUnbroken) this.quiet = { since: time, bits: bitsOn(link), losses: lossesOf(link.source) };
    // A concentrator that looks once in each timeout may take two to notice.
    else if (time - quiet.since > 2 * timeout) this.seen = { observed: "stays up", agrees: false };
  }
}
