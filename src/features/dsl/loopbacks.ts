import type { Seen } from "../ppp/checks.ts";
import type { VcClass } from "./contracts.ts";
import type { Deadline, Deadlines } from "./deadlines.ts";

/** I.610 gives a loopback cell five seconds to come back. */
const LOOPBACK_MS = 5000;

export function isManaged(values: VcClass | undefined): boolean {
  return values?.oamPvcManaged === "true" && values.oamPvcLF > 0;
}

/** Whether a circuit is up, by the answers to its OAM loopback cells. */
export class Loopbacks {
  isDown = false;
  /** A capture of one direction has no answers, and so cannot show that the circuit is down. */
  isTwoWay = false;
  private hasAnswer = false;
  /** How many results in a row have contradicted `isDown`. */
  private streak = 0;
  /** By the direction of the request. */
  private readonly awaited: (Deadline | undefined)[] = [undefined, undefined];

  constructor(
    private readonly deadlines: Deadlines,
    private readonly settings: () => VcClass | undefined,
    private readonly onChange: (time: number) => void,
  ) {}

  get seen(): Seen | undefined {
    if (this.isDown) return { observed: "not answered", agrees: false };
    return this.hasAnswer ? { observed: "answered", agrees: true } : undefined;
  }

  reset(): void {
    this.isDown = this.hasAnswer = false;
    this.streak = 0;
  }

  onRequest(direction: number, time: number): void {
    const deadline = time + LOOPBACK_MS;
    this.settle(direction, false, time);
    if (!isManaged(this.settings())) return;
    this.awaited[direction] = this.deadlines.at(deadline, () => this.settle(direction, false, deadline));
  }

  onReply(direction: number, time: number): void {
    this.hasAnswer = true;
    this.settle(1 - direction, true, time);
  }

  private settle(direction: number, isAnswered: boolean, time: number): void {
    const awaited = this.awaited[direction];
    const settings = this.settings();
    awaited?.cancel();
    this.awaited[direction] = undefined;
    if (!awaited || !this.isTwoWay || !settings || !isManaged(settings)) return;
    this.streak = isAnswered === this.isDown ? this.streak + 1 : 0;
    if (this.streak < (this.isDown ? settings.oamRetryUpCount : settings.oamRetryDownCount)) return;
    this.streak = 0;
    this.isDown = !this.isDown;
    this.onChange(time);
  }
}
