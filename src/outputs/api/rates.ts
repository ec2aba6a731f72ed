// Gives a list that has only totals a column of present rates, by which the whole of it can be sorted.
//
// A scan visits every row anyway, so it notes each row's octets by position, and the next scan compares with that.
import type { Clock, Timer } from "../../clock/clock.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Column } from "../../engine/dataset/column.ts";
import type { Dataset, Rows } from "../../engine/dataset/dataset.ts";
import { roughSum } from "../../memory/ranking.ts";
import { Row } from "../../memory/table-reader.ts";

/** A row keeps its rate for this long, so that several viewers do not make it jumpy. */
const SHORTEST_MS = 1500;
/** The notes on a list are dropped when nobody has asked for its rates for this long. */
const KEPT_MS = 60_000;

interface Clocks {
  readonly protocolClock: Clock;
  readonly dataClock: Clock;
}

enum Note {
  /** Tells a row from one that had its position before. It is never 0. */
  Identity,
  Octets,
  Time,
  /** -1 if it is not known. */
  Rate,
  Count,
}

class Notes {
  expiry: Timer | undefined;
  private notes = new Float64Array(0);

  makeRoom(rows: number): void {
    if (this.notes.length >= rows * Note.Count) return;
    const larger = new Float64Array(Math.ceil(1.25 * rows) * Note.Count);
    larger.set(this.notes);
    this.notes = larger;
  }

  /** In bits a second, or -1. */
  rateAt(position: number, identity: number, octets: number, now: number): number {
    const { notes } = this;
    const at = position * Note.Count;
    const growth = octets - notes[at + Note.Octets];
    const elapsed = now - notes[at + Note.Time];
    const isSameRow = notes[at + Note.Identity] === identity && growth >= 0;
    if (isSameRow && elapsed < SHORTEST_MS) return notes[at + Note.Rate];
    notes[at + Note.Identity] = identity;
    notes[at + Note.Octets] = octets;
    notes[at + Note.Time] = now;
    notes[at + Note.Rate] = isSameRow ? Math.round((8000 * growth) / elapsed) : -1;
    return notes[at + Note.Rate];
  }
}

function hashOf(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) >>> 0;
  return hash;
}

/** The same dataset with a column `bitsPerSecond`, unless it has one already, or has no `octets`. */
export function withRates(dataset: Dataset, { protocolClock, dataClock }: Clocks): Dataset {
  const { columns } = dataset;
  if (Object.hasOwn(columns, "bitsPerSecond") || !Object.hasOwn(columns, "octets")) return dataset;
  const [first] = Object.values(columns);
  const { octets } = columns;
  const identityOf = (item: object): number => 1 + (item instanceof Row ? item.serial : hashOf(`${first.read(item)}`));
  const octetsOf = (item: unknown): number =>
    item instanceof Row && octets.counters ? roughSum(item, octets.counters) : Number(octets.read(item));

  const bySource = new Map<DataSource, Notes>();
  const notesOn = (source: DataSource): Notes => {
    const notes = bySource.get(source) ?? new Notes();
    bySource.set(source, notes);
    notes.expiry?.cancel();
    notes.expiry = protocolClock.at(protocolClock.now() + KEPT_MS, () => void bySource.delete(source));
    return notes;
  };

  const rates = new WeakMap<object, number>();
  const rateOf = (item: unknown): number => (item instanceof Object ? (rates.get(item) ?? -1) : -1);
  const bitsPerSecond: Column<unknown, number | null> = {
    title: "Now",
    type: "count",
    read: (item) => (rateOf(item) < 0 ? null : rateOf(item)),
    order: (a, b) => rateOf(a) - rateOf(b) || octetsOf(a) - octetsOf(b),
  };

  const rated = (rows: Rows<unknown>, notes: Notes): Rows<unknown> => {
    notes.makeRoom(rows.extent);
    return {
      ...rows,
      at(position) {
        const item = rows.at(position);
        if (!(item instanceof Object)) return item;
        rates.set(item, notes.rateAt(position, identityOf(item), octetsOf(item), dataClock.now()));
        return item;
      },
      keep(item) {
        const kept = rows.keep?.(item) ?? item;
        if (kept instanceof Object) rates.set(kept, rateOf(item));
        return kept;
      },
    };
  };
  return {
    ...dataset,
    columns: { ...columns, bitsPerSecond },
    rows(source) {
      const rows = dataset.rows(source);
      return rows && rated(rows, notesOn(source));
    },
  };
}
