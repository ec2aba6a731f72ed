import { isDeepStrictEqual } from "node:util";
import type { Clock, Timer } from "../../clock/clock.ts";
import type { Advertisement } from "../../codec/lldp.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { RowMap } from "../../snmp/tree/row-sources.ts";

/** Times are on the data clock. */
export interface Neighbour {
  readonly key: string;
  readonly index: number;
  advertisement: Advertisement;
  changedAt: number;
  heardAt: number;
  expiresAt: number;
}

export type Departure = "agedOut" | "shutDown" | "flushed";
export type TableChange = "inserted" | "updated" | Departure;

/** An MSAP: the chassis and the port, each with its subtype. */
export function keyOf({ chassis, port }: Pick<Advertisement, "chassis" | "port">): string {
  return [chassis, port].map(({ subtype, id }) => `${subtype} ${Buffer.from(id).toString("hex")}`).join(" ");
}

/** The neighbours of one port. */
export class Neighbours {
  /** By lldpRemIndex. */
  readonly rows = new RowMap<Neighbour>();
  /** The most recent neighbours that aged out or shut down and have not come back, oldest first. */
  readonly departed = new Map<string, { readonly neighbour: Neighbour; readonly how: Departure }>();
  private readonly byKey = new Map<string, Neighbour>();
  private lastIndex = 0;
  /** No neighbour expires before this. One timer serves all, and a refresh leaves it alone. */
  private checkAt = Number.POSITIVE_INFINITY;
  private timer: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly limit: number,
    private readonly onChange: (change: TableChange, time: number) => void,
  ) {}

  /** Returns false if there is no room for a new neighbour. Known neighbours are never evicted. */
  learn(advertisement: Advertisement, timeToLive: number, time: number): boolean {
    // A file is read ahead of the clock, so the timer may not have fired yet.
    if (time >= this.checkAt) this.expire(time);
    const key = keyOf(advertisement);
    const known = this.byKey.get(key);
    if (timeToLive === 0) {
      if (known) this.remove(known, "shutDown", time);
      return true;
    }
    if (!known && this.byKey.size >= this.limit) return false;

    const heard = { heardAt: time, expiresAt: time + 1000 * timeToLive };
    if (heard.expiresAt < this.checkAt) this.checkAgainAt(heard.expiresAt);
    if (!known) {
      this.insert({ key, index: this.nextIndex(), advertisement, changedAt: time, ...heard });
    } else if (isDeepStrictEqual(advertisement, known.advertisement)) {
      Object.assign(known, heard);
    } else {
      Object.assign(known, heard, { advertisement, changedAt: time });
      this.onChange("updated", time);
    }
    return true;
  }

  flush(): void {
    for (const neighbour of this.rows.values()) this.remove(neighbour, "flushed", this.clock.now());
    this.departed.clear();
    this.checkAgainAt(Number.POSITIVE_INFINITY);
  }

  private nextIndex(): number {
    do this.lastIndex = (this.lastIndex % INTEGER32_MAX) + 1;
    while (this.rows.get([this.lastIndex]));
    return this.lastIndex;
  }

  private insert(neighbour: Neighbour): void {
    this.byKey.set(neighbour.key, neighbour);
    this.rows.set([neighbour.index], neighbour);
    this.departed.delete(neighbour.key);
    this.onChange("inserted", neighbour.changedAt);
  }

  private remove(neighbour: Neighbour, how: Departure, time: number): void {
    this.byKey.delete(neighbour.key);
    this.rows.delete([neighbour.index]);
    this.departed.set(neighbour.key, { neighbour, how });
    const [oldest] = this.departed.keys();
    if (this.departed.size > this.limit) this.departed.delete(oldest);
    this.onChange(how, time);
  }

  private expire(time: number): void {
    for (const neighbour of this.rows.values().sort((a, b) => a.expiresAt - b.expiresAt)) {
      if (neighbour.expiresAt > time) {
        this.checkAgainAt(neighbour.expiresAt);
        return;
      }
      this.remove(neighbour, "agedOut", neighbour.expiresAt);
    }
    this.checkAgainAt(Number.POSITIVE_INFINITY);
  }

  private checkAgainAt(time: number): void {
    this.timer?.cancel();
    this.checkAt = time;
    this.timer = Number.isFinite(time) ? this.clock.at(time, () => this.expire(time)) : undefined;
  }
}
