// atmHostTable and the matrix tables of one port select group. The main thread writes them, from cell counts that the
// capture worker has already summed by circuit.
//
//   host key:    | address, 5 words | class |          matrix key:  | source, 5 | destination, 5 | class |

import type { Clock } from "../../clock/clock.ts";
import { ADDRESS_SIZE } from "../../codec/atm/q2931.ts";
import { tableFootprint } from "../../memory/footprint.ts";
import { NO_ROW } from "../../memory/hash-index.ts";
import { createTable } from "../../memory/table-layout.ts";
import { keyField, TableReader } from "../../memory/table-reader.ts";
import { type TableWriter, tableWriter } from "../../memory/table-writer.ts";
import type { Need } from "../../snmp/control/memory-budget.ts";
import { KeyedRows } from "../../snmp/tree/keyed-rows.ts";
import type { ServiceClass } from "./calls.ts";

export enum Count {
  Cells,
  Attempts,
  Calls,
  Seconds,
}

/** Where a row's counts start. A conversation has only the first set. */
export enum Side {
  Out = 1,
  In = 5,
}

/** The counter that holds the row's creation time, in ticks. */
export const CREATE_TIME = 0;

const ADDRESS_WORDS = ADDRESS_SIZE / 4;
export const FIRST_ADDRESS = keyField(0, ADDRESS_SIZE);
export const SECOND_ADDRESS = keyField(ADDRESS_SIZE, ADDRESS_SIZE);
export const MATRIX_CLASS_WORD = 2 * ADDRESS_WORDS;
export const OPPOSITE_KEY = [5, 6, 7, 8, 9, 0, 1, 2, 3, 4, MATRIX_CLASS_WORD];

/** How many octets of an address are kept. */
const SCOPES = { prefix: 13, prefixAndEsi: 19, entireAddr: 20 };
const PRIORITIES = { lowPriority: 1, normalPriority: 2, highPriority: 3 };
const LARGEST_AMOUNT = 2 ** 31 - 1;

export interface TableSettings {
  readonly maxDesiredEntries: number;
  readonly priority: keyof typeof PRIORITIES;
  readonly addrCollectScope: keyof typeof SCOPES;
}

/** The tables of one kind, of all groups, which share one row limit. */
export interface RowPool {
  readonly limit: number;
  readonly tables: Set<AddressTable>;
}

function layoutOf(addresses: 1 | 2, { maxDesiredEntries }: TableSettings, pool: RowPool) {
  const serviceClass = keyField(addresses * ADDRESS_SIZE, 4, "number");
  const fields = addresses === 1 ? [FIRST_ADDRESS] : [FIRST_ADDRESS, SECOND_ADDRESS];
  return {
    shape: { keyWords: addresses * ADDRESS_WORDS + 1, counters: (addresses === 1 ? Side.In : Side.Out) + 4 },
    limit: maxDesiredEntries > 0 ? Math.min(maxDesiredEntries, pool.limit) : pool.limit,
    orders: [fields, fields.toReversed()].map((order) => [...order, serviceClass]),
  };
}

/**
 * Each table is budgeted at its full size: a table that once had the whole pool keeps its pages when its rows are
 * evicted.
 */
export function addressTableNeed(addresses: 1 | 2, settings: TableSettings, pool: RowPool): Need {
  const { shape, limit, orders } = layoutOf(addresses, settings, pool);
  return { octets: tableFootprint(shape, limit, orders.slice(0, addresses)) };
}

export class AddressTable {
  readonly table: TableReader;
  readonly byFirst: KeyedRows;
  readonly bySecond: KeyedRows;
  /** How often something was not counted because all rows belong to tables of higher priority. */
  dropEvents = 0;
  /**
   * Rows are evicted from the table with the lowest standing: lowest priority first, then the longest address scope.
   */
  private readonly standing: number;
  private readonly key: Int32Array;
  private readonly writer: TableWriter;
  private readonly keptOctets: number;

  constructor(
    addresses: 1 | 2,
    private readonly settings: TableSettings,
    private readonly pool: RowPool,
    clock: Clock,
  ) {
    const { shape, limit, orders } = layoutOf(addresses, settings, pool);
    const shared = createTable(shape, limit);
    this.key = new Int32Array(shape.keyWords);
    this.writer = tableWriter(shared, this.key);
    this.table = new TableReader(shared);
    this.keptOctets = SCOPES[settings.addrCollectScope];
    this.standing = 100 * PRIORITIES[settings.priority] - this.keptOctets;
    [this.byFirst, this.bySecond] = orders.map((order) => new KeyedRows(this.table, order, clock));
  }

  /**
   * Adds to a counter of a row. A missing row is created only if `ticks` is given, so that connection time alone does
   * not bring back a row that was evicted. Nothing is counted for an unknown address.
   */
  add(
    addresses: readonly (Uint8Array | undefined)[],
    serviceClass: ServiceClass,
    counter: number,
    amount: number,
    ticks?: number,
  ): void {
    if (amount === 0 || !this.setKey(addresses, serviceClass)) return;
    if (ticks !== undefined) this.writer.setTime(ticks | 0);
    let row = this.writer.find(0, NO_ROW);
    if (row === NO_ROW && ticks !== undefined && this.makeRoom()) {
      row = this.writer.findOrAdd(0, NO_ROW);
      this.writer.set(row, CREATE_TIME, ticks);
    }
    if (row === NO_ROW) return;
    for (let left = amount; left > 0; left -= LARGEST_AMOUNT)
      this.writer.add(row, counter, Math.min(left, LARGEST_AMOUNT));
  }

  private setKey(addresses: readonly (Uint8Array | undefined)[], serviceClass: ServiceClass): boolean {
    const { key } = this;
    key.fill(0);
    for (const [index, address] of addresses.entries()) {
      if (!address) return false;
      for (let i = 0; i < this.keptOctets; i++)
        key[index * ADDRESS_WORDS + (i >> 2)] |= address[i] << (24 - 8 * (i & 3));
    }
    key[key.length - 1] = serviceClass;
    return true;
  }

  /**
   * Evicts from the shared pool if need be, and returns whether a row may be added. At its own limit, a table evicts by
   * itself.
   */
  private makeRoom(): boolean {
    if (this.settings.maxDesiredEntries === 0) return false;
    const tables = [...this.pool.tables].filter(({ table }) => table.size > 0);
    if (
      this.table.size === this.table.limit ||
      tables.reduce((sum, { table }) => sum + table.size, 0) < this.pool.limit
    ) {
      return true;
    }
    const [victim] = tables.sort((a, b) => a.standing - b.standing || b.table.size - a.table.size);
    if (victim.standing > this.standing) this.dropEvents++;
    else victim.writer.shrink();
    return victim.standing <= this.standing;
  }
}
