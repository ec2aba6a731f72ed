import { isDeepStrictEqual } from "node:util";
import type { LinkState, MirrorHealth, Report } from "../source.ts";
import type { MirrorWatch } from "./mirror-watch.ts";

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
    const before = this.state?.ports ?? [this.state];
    for (const [place, port] of (state.ports ?? [{ ...state, name: this.name }]).entries()) {
      if (port.status !== (before[place]?.status ?? "up")) this.logStatus(port.name, port);
    }
    this.state = state;
  }

  judgeMirror(watch: MirrorWatch): void {
    const unanswered = watch.unanswered();
    this.health = watch.judge() ?? (this.health === "noFrames" ? "unknown" : this.health);
    this.report({ type: "health", view: { health: this.health, unanswered } });
  }

  private logStatus(name: string, { status, isEnabled }: LinkState): void {
    const messages = {
      up: "the link is up",
      down: `the link is down (${isEnabled ? "check the cable and the switch port" : `run: ip link set ${name} up`})`,
      notPresent: "the interface has gone; counting goes on when it is back",
    };
    this.report({ type: "log", level: status === "up" ? "info" : "warn", message: `${name}: ${messages[status]}` });
  }
}
