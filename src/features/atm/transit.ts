import type { Connection, Party } from "./calls.ts";

/** A SETUP crosses a switch well within this. */
const TRANSIT_MS = 4000;
const MAX_REMEMBERED = 65_536;
/** Bounds the search when one party is called over and over. */
const MAX_PER_PARTIES = 1024;

interface Sighting {
  readonly key: string;
  /**
   * The calling address, or empty if the SETUP has none. A switch may add or withhold it, so empty matches any caller.
   */
  readonly calling: string;
  /** By the time of day, since the data clocks of two files start apart. */
  readonly at: number;
  readonly ports: Set<number>;
}

/** Detects transit calls: an attempt on one port of a group that was already seen on another. */
export class Transit {
  private readonly byParties = new Map<string, Set<Sighting>>();
  /** Oldest first. */
  private readonly sightings = new Set<Sighting>();

  /** Also records the attempt. An attempt on one port matches at most one attempt on each other port. */
  isSeenAgain(call: Connection, party: Party, port: number, timeOfDay: number): boolean {
    const key = `${call.serviceClass} ${party.address}`;
    const calling = String(call.calling ?? "");
    const same = this.byParties.get(key) ?? new Set();
    for (const sighting of same) {
      if (sighting.ports.has(port) || Math.abs(sighting.at - timeOfDay) > TRANSIT_MS) continue;
      if (calling && sighting.calling && calling !== sighting.calling) continue;
      sighting.ports.add(port);
      return true;
    }
    const sighting = { key, calling, at: timeOfDay, ports: new Set([port]) };
    this.byParties.set(key, same.add(sighting));
    this.sightings.add(sighting);
    if (same.size > MAX_PER_PARTIES) this.forgetFirstOf(same);
    if (this.sightings.size > MAX_REMEMBERED) this.forgetFirstOf(this.sightings);
    return false;
  }

  private forgetFirstOf([oldest]: Set<Sighting>): void {
    this.sightings.delete(oldest);
    const same = this.byParties.get(oldest.key);
    same?.delete(oldest);
    if (same?.size === 0) this.byParties.delete(oldest.key);
  }
}
