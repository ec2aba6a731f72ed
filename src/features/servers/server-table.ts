// The servers of one source. A keyed table, which the main thread writes, gives each a row number for its tallies.
//
//   key:  | length of the address | the address, padded to four words | protocol, port |
import type { Fill } from "../../engine/dataset/dataset.ts";
import { Busiest } from "../../memory/busiest.ts";
import { tableFootprint } from "../../memory/footprint.ts";
import { NO_ROW } from "../../memory/hash-index.ts";
import { createTable, type RowShape } from "../../memory/table-layout.ts";
import { keyField, type Row, TableReader } from "../../memory/table-reader.ts";
import { type TableWriter, tableWriter } from "../../memory/table-writer.ts";
import type { FlowKey } from "../flows/flow-key.ts";
import { KEY_WORDS, RecordWord, Side, State, Word } from "../flows/worker/flow-layout.ts";
import { EvictionOrder, ORDER_OCTETS } from "./eviction-order.ts";
import { TALLY_OCTETS, Tallies } from "./tallies.ts";

enum KeyWord {
  Length = 0,
  Address = 1,
  Service = 5,
  Count = 6,
}

enum RowCounter {
  /** The row's own number, which a copy of it would not tell. */
  Number,
  /** Packets and exchanges, by which the busiest rows are chosen. */
  Activity,
  Count,
}

const SHAPE: RowShape = { keyWords: KeyWord.Count, counters: RowCounter.Count };
const MOST_ACTIVITY = 2 ** 31 - 1;
/** What `Busiest` keeps of a row. */
const BUSIEST_OCTETS = 24;

/** The address, the protocol and the port. */
export const SERVER_INDEX = [keyField(3, 17, "counted"), keyField(20, 2, "number"), keyField(22, 2, "number")];

export function serverFootprint(limit: number): number {
  return tableFootprint(SHAPE, limit, [SERVER_INDEX]) + limit * (TALLY_OCTETS + ORDER_OCTETS + BUSIEST_OCTETS);
}

export function numberOf(row: Row): number {
  return row.low(RowCounter.Number);
}

/** A row's key as a `FlowKey` reads it, with no client. */
export function flowKeyWords(row: Row): Int32Array {
  const words = new Int32Array(RecordWord.Row + KEY_WORDS);
  const isIpv6 = row.key(KeyWord.Length) === 16;
  words[RecordWord.Row + Word.State] = (row.key(KeyWord.Service) >>> 16) | (isIpv6 ? State.Ipv6 : 0);
  words[RecordWord.Row + Word.Ports] = row.key(KeyWord.Service) & 0xffff;
  words[RecordWord.Row + Word.Address + Side.Server] = row.key(KeyWord.Address + (isIpv6 ? 3 : 0));
  for (let i = 0; isIpv6 && i < 3; i++) words[RecordWord.Prefixes + 3 * Side.Server + i] = row.key(KeyWord.Address + i);
  return words;
}

export class ServerTable {
  readonly reader: TableReader;
  readonly tallies: Tallies;
  readonly busiest: Busiest;
  private readonly key = new Int32Array(KeyWord.Count);
  private readonly writer: TableWriter;
  private readonly order: EvictionOrder;
  private size = 0;

  constructor(private readonly limit: number) {
    const shared = createTable(SHAPE, limit);
    this.reader = new TableReader(shared);
    this.writer = tableWriter(shared, this.key);
    this.tallies = new Tallies(limit);
    this.order = new EvictionOrder(limit);
    this.busiest = new Busiest(this.reader, [RowCounter.Activity]);
  }

  get fill(): Fill {
    return { size: this.size, limit: this.limit, evictions: this.reader.evictions };
  }

  /** The row of the flow's server, which is added if need be. `proves` says that the server does real work. */
  use(flow: FlowKey, proves: boolean, activity: number): number {
    const { key, writer } = this;
    const isIpv6 = flow.ipVersion === 6;
    key[KeyWord.Length] = isIpv6 ? 16 : 4;
    for (let i = 0; i < 4; i++) key[KeyWord.Address + i] = isIpv6 ? flow.addressWord(Side.Server, i) : 0;
    if (!isIpv6) key[KeyWord.Address] = flow.addressWord(Side.Server, 3);
    key[KeyWord.Service] = ((flow.protocol ?? 0) << 16) | flow.port(Side.Server);
    let row = writer.find(0, NO_ROW);
    if (row === NO_ROW) row = this.add();
    this.order.use(row, proves);
    writer.add(row, RowCounter.Activity, Math.min(activity, MOST_ACTIVITY));
    return row;
  }

  private add(): number {
    const { writer, order } = this;
    if (this.size < this.limit) this.size++;
    else writer.remove(order.takeVictim());
    const row = writer.findOrAdd(0, NO_ROW);
    writer.set(row, RowCounter.Number, row);
    this.tallies.clear(row);
    order.add(row);
    return row;
  }
}
