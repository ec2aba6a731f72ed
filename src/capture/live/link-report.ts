import { isDeepStrictEqual } from "node:util";
import type { LinkState, MirrorHealth, Report } from "../source.ts";

/** Tells the main thread and the log what has changed about an interface, whichever backend reads it. */
export class LinkReport {
  state: LinkState | undefined;
  private health: MirrorHealth = "unknown";

  constructor(
    private readonly name: string,
    private readonly report: Report,
  ) {}

  setState(state: LinkState): void {
    if (isDeepStrictEqual(state, this.state)) return;
    this.report({ type: "link", link: state });
    if (state.status !== (this.state?.status ?? "up")) this.logStatus(state);
    this.state = state;
  }

  /** Takes what `MirrorWatch.judge` gave. */
  setHealth(verdict: MirrorHealth | undefined): void {
    const health = verdict ?? (this.health === "noFrames" ? "unknown" : this.health);
    if (health === this.health) return;
    this.health = health;
    this.report({ type: "health", health });
  }

  private logStatus({ status, isEnabled }: LinkState): void {
    const { name } = this;
    const messages = {
      up: "the link is up",
      down: `the link is down (${isEnabled ? "check the cable and the switch port" : `run: ip link set ${name} up`})`,
      notPresent: "the interface has gone; counting goes on when it is back",
    };
    this.report({ type: "log", level: status === "up" ? "info" : "warn", message: `${name}: ${messages[status]}` });
  }
}
