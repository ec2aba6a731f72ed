// The applications or the services of a source, by name.

import { crc32 } from "../../codec/crc32.ts";
import { viewOf } from "../../codec/frame-builder.ts";
import type { Fill } from "../../engine/dataset/dataset.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { RowMap } from "../../snmp/tree/row-sources.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { unpredictableWords } from "../../unpredictable.ts";
import { type Growth, type Periods, TALLY_OCTETS, Tallies, type Usage } from "./tallies.ts";
import { LONGEST_INDEX } from "./usage-mib.ts";

/** The row of flows that have no application, or no service. */
export const UNKNOWN = "unknown";
/** The row that takes over the counts of evicted rows. */
export const EVICTED = "other";

/** A row, with its name, its index and its entries in two maps. */
export const NAMED_ROW_OCTETS = TALLY_OCTETS + 1536;

/** Secret, so that a sender cannot pick names that collide. */
const SEEDS = unpredictableWords(2);

function hashOf(name: string, seed: number): number {
  let hash = seed;
  for (let i = 0; i < name.length; i++) {
    hash = Math.imul(hash ^ name.charCodeAt(i), 0x2c1b_3c6d);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** A name that is too long for an OID is cut and ends in its checksum, so that names with one start keep a row each. */
function indexText(name: string): Uint8Array {
  const whole = Buffer.from(name);
  if (whole.length <= LONGEST_INDEX) return whole;
  const tail = Buffer.from(`~${(crc32(viewOf(whole), 0, whole.length) >>> 0).toString(16).padStart(8, "0")}`);
  return Buffer.concat([text(name, LONGEST_INDEX - tail.length), tail]);
}

export class NamedRow {
  /** Two words that stand for the name in the keys of other tables, also after this row was evicted. */
  readonly high: number;
  readonly low: number;
  /** Whether it has counted since the hand last passed it: the clock algorithm. */
  wasUsed = false;

  constructor(
    readonly name: string,
    readonly number: number,
    private readonly tallies: Tallies,
  ) {
    this.high = hashOf(name, SEEDS[0]);
    this.low = hashOf(name, SEEDS[1]);
  }

  get usage(): Usage {
    return this.tallies.read(this.number);
  }

  /** A name that was evicted starts from zero in a new row. */
  get epoch(): object {
    return this;
  }

  get index(): Oid {
    const octets = indexText(this.name);
    return [octets.length, ...octets];
  }
}

export class NamedTable {
  /** By their numbers. The permanent rows come first. */
  readonly rows: NamedRow[] = [];
  private readonly byName = new Map<string, NamedRow>();
  private readonly tallies: Tallies;
  private readonly permanent: number;
  private indexed: RowMap<NamedRow> | undefined;
  private evictions = 0;
  private hand = 0;

  /** The rows of `names` exist from the start, and stay. The traffic can add `limit` more. */
  constructor(
    names: readonly string[],
    private readonly limit: number,
    periods: Periods,
  ) {
    const permanent = new Set([UNKNOWN, ...(limit > 0 ? [EVICTED] : []), ...names]);
    this.permanent = permanent.size;
    this.tallies = new Tallies(permanent.size + limit, periods);
    for (const name of permanent) this.put(name, this.rows.length);
  }

  /** Of the rows that the traffic has added. */
  get fill(): Fill {
    return { size: this.rows.length - this.permanent, limit: this.limit, evictions: this.evictions };
  }

  /** It is kept only once a manager has asked for it. */
  get byIndex(): RowMap<NamedRow> {
    if (this.indexed) return this.indexed;
    this.indexed = new RowMap();
    for (const row of this.rows) this.indexed.set(row.index, row);
    return this.indexed;
  }

  add(name: string, growth: Growth): NamedRow {
    let row = this.byName.get(name);
    if (row) row.wasUsed = true;
    else row = this.put(name, this.rows.length < this.permanent + this.limit ? this.rows.length : this.evict());
    this.tallies.add(row.number, growth);
    return row;
  }

  private put(name: string, number: number): NamedRow {
    const row = new NamedRow(name, number, this.tallies);
    this.rows[number] = row;
    this.byName.set(name, row);
    this.indexed?.set(row.index, row);
    return row;
  }

  private evict(): number {
    for (;;) {
      const row = this.rows[this.permanent + this.hand];
      this.hand = (this.hand + 1) % this.limit;
      if (row.wasUsed) {
        row.wasUsed = false;
        continue;
      }
      this.tallies.merge(row.number, this.byName.get(EVICTED)?.number ?? 0);
      this.tallies.clear(row.number);
      this.byName.delete(row.name);
      this.indexed?.delete(row.index);
      this.evictions++;
      return row.number;
    }
  }
}
