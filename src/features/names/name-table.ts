// The name that each key has, and those that it had before.
//
//   entries:  | the present one of each row | a ring of the past ones of all rows |
//
// Each entry has the serial number of the one that it replaced. That one is gone once the ring has come round.
import type { Fill } from "../../engine/dataset/dataset.ts";
import { NO_ROW } from "../../memory/hash-index.ts";
import { KeyRows, keyRowsFootprint } from "./key-rows.ts";
import type { Origin } from "./origin.ts";

export const NO_ENTRY = -1;

/** How far a lookup goes back through the names of one key. */
const MOST_STEPS = 64;
/** The events of different capture workers are not in order. A longer step back is one of the clock. */
const LONGEST_DELAY_US = 5e6;
/** Hearing a name again counts as a change once in this long, so that a quiet network's file is seldom written. */
const HOUR_US = 3600e6;
/** A string of 253 characters, with its header and the pointer to it. */
const NAME_OCTETS = 280;
/** A row's flag and its slot in an AddressOrder, whose chunks may be half empty. */
const ORDER_OCTETS = 9;

enum Field {
  /** Microseconds since 1970. */
  Since,
  /** When it was last heard, likewise. */
  Heard,
  Earlier,
  Partner,
  Origin,
  Count,
}

function pastLimitOf(limit: number): number {
  return Math.max(limit >> 1, MOST_STEPS);
}

/** In octets, when the table is full of the longest names. */
export function nameTableFootprint(keyWords: number, limit: number): number {
  const entries = limit + pastLimitOf(limit);
  return keyRowsFootprint(keyWords, limit) + limit * ORDER_OCTETS + entries * (8 * Field.Count + NAME_OCTETS);
}

export interface TableWatcher {
  /** The row is new, or has changed, or its name was heard again. */
  onHeard(row: number): void;
  /** The row still has its key. */
  beforeEviction(row: number): void;
}

export class NameTable {
  readonly rows: KeyRows;
  /** Grows with every change. */
  changes = 0;
  watcher: TableWatcher | undefined;
  private readonly fields: Float64Array;
  /** Null where a name has ended, or a lease has none. The two arrays grow as they come into use. */
  private readonly names: (string | null)[] = [];
  private readonly pastNames: (string | null)[] = [];
  private readonly pastLimit: number;
  private lastSerial = 0;

  /** A name ends once it has not been heard for `lifeUs`. */
  constructor(
    keyWords: number,
    limit: number,
    private readonly lifeUs = Number.POSITIVE_INFINITY,
  ) {
    this.rows = new KeyRows(keyWords, limit);
    this.pastLimit = pastLimitOf(limit);
    this.fields = new Float64Array((limit + this.pastLimit) * Field.Count);
  }

  get fill(): Fill {
    const { size, limit, evictions } = this.rows;
    return { size, limit, evictions };
  }

  /** The key's present entry, whose number is that of its row, or NO_ENTRY. */
  find(key: Int32Array): number {
    const row = this.rows.find(key);
    if (row === NO_ROW) return NO_ENTRY;
    this.rows.markUsed(row);
    return row;
  }

  /** Goes back from a present entry to the one that held at a time. NO_ENTRY if none did, or it is forgotten. */
  heldAt(present: number, time: number): number {
    let entry = present;
    for (let steps = 0; entry !== NO_ENTRY && steps < MOST_STEPS; steps++) {
      if (this.since(entry) <= time) return entry;
      entry = this.before(entry);
    }
    return NO_ENTRY;
  }

  /** The first entry with a name that began after `time`, but not after `latest`. */
  namedAfter(present: number, time: number, latest: number): number {
    let found = NO_ENTRY;
    let entry = present;
    for (let steps = 0; entry !== NO_ENTRY && this.since(entry) > time && steps < MOST_STEPS; steps++) {
      if (this.since(entry) <= latest && this.name(entry) !== null) found = entry;
      entry = this.before(entry);
    }
    return found;
  }

  /** Null for NO_ENTRY too. */
  name(entry: number): string | null {
    if (entry === NO_ENTRY) return null;
    const { limit } = this.rows;
    return entry < limit ? this.names[entry] : this.pastNames[entry - limit];
  }

  since(entry: number): number {
    return this.fields[entry * Field.Count + Field.Since];
  }

  heard(entry: number): number {
    return this.fields[entry * Field.Count + Field.Heard];
  }

  /** The entry, or NO_ENTRY if it has expired by that time. */
  unexpired(entry: number, time: number): number {
    return entry !== NO_ENTRY && time - this.heard(entry) <= this.lifeUs ? entry : NO_ENTRY;
  }

  /** For an IP address its holder, and for a holder its IPv4 address. It is 0 if that is not known, and for NO_ENTRY. */
  partner(entry: number): number {
    return entry === NO_ENTRY ? 0 : this.fields[entry * Field.Count + Field.Partner];
  }

  origin(entry: number): Origin {
    return this.fields[entry * Field.Count + Field.Origin];
  }

  /** The key has this name from `time` on. Hearing the same again only makes it last. */
  set(key: Int32Array, name: string | null, origin: Origin, time: number, partner: number, heard = time): void {
    const { fields } = this;
    const row = this.find(key);
    let entry = row;
    if (row === NO_ENTRY) {
      entry = this.rows.add(key, this.watcher);
      fields[entry * Field.Count + Field.Earlier] = 0;
    } else {
      const isSame = this.names[row] === name && (partner === 0 || partner === this.partner(row));
      const delay = this.since(row) - time;
      if (isSame && delay <= 0 && this.unexpired(row, time) === row) {
        this.prolong(row, heard);
        return;
      }
      fields[row * Field.Count + Field.Earlier] = this.retire(row);
      // What comes late goes behind the present entry, in place of its copy.
      if (delay > 0 && delay <= LONGEST_DELAY_US) entry = this.before(row);
    }
    if (entry < this.rows.limit) this.names[entry] = name;
    else this.pastNames[entry - this.rows.limit] = name;
    const at = entry * Field.Count;
    fields[at + Field.Since] = time;
    fields[at + Field.Heard] = heard;
    fields[at + Field.Partner] = partner;
    fields[at + Field.Origin] = origin;
    this.changes++;
    this.watcher?.onHeard(row === NO_ENTRY ? entry : row);
  }

  private prolong(row: number, heard: number): void {
    const before = this.heard(row);
    if (Math.floor(heard / HOUR_US) > Math.floor(before / HOUR_US)) this.changes++;
    this.fields[row * Field.Count + Field.Heard] = Math.max(before, heard);
    this.watcher?.onHeard(row);
  }

  /** Copies a present entry to the ring, and returns its serial number, which is never 0. */
  private retire(row: number): number {
    const { fields } = this;
    const place = this.lastSerial++ % this.pastLimit;
    const to = (this.rows.limit + place) * Field.Count;
    for (let i = 0; i < Field.Count; i++) fields[to + i] = fields[row * Field.Count + i];
    this.pastNames[place] = this.names[row];
    return this.lastSerial;
  }

  private before(entry: number): number {
    const serial = this.fields[entry * Field.Count + Field.Earlier];
    const isKept = serial > 0 && serial > this.lastSerial - this.pastLimit;
    return isKept ? this.rows.limit + ((serial - 1) % this.pastLimit) : NO_ENTRY;
  }
}
