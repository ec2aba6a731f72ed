// What each host of a source does. Both ends of a flow count as hosts. Every key starts with the host's address.
//
//   hosts:         | host |
//   applications:  | host | the application's row |
//   services:      | host | the service's hash, or the application's if the flow has no service | which of the two |
//   peers:         | the lower address | the higher address |
import { ADDRESS_WORDS, IPV4_MAPPED } from "../../codec/naming/binding.ts";
import type { Fill } from "../../engine/dataset/dataset.ts";
import { NO_ROW } from "../../memory/hash-index.ts";
import type { FlowKey } from "../flows/flow-key.ts";
import { Side } from "../flows/worker/flow-layout.ts";
import { KeyRows } from "../names/key-rows.ts";
import type { NamedRow } from "./named-table.ts";
import { type Growth, type Periods, TALLY_OCTETS, Tallies } from "./tallies.ts";

export enum KeyWord {
  /** In the applications. */
  Application = 4,
  /** In the services. */
  Hash = 4,
  HasService = 6,
  /** In the peers. */
  Peer = 4,
  Count = 8,
}

/** A row in each of the four tables, with its key and its part of the index, and the name in a row of the services. */
export const HOST_ROW_OCTETS = 4 * (TALLY_OCTETS + 4 * KeyWord.Count + 24) + 128;

export class KeyedTallies {
  readonly rows: KeyRows;
  readonly tallies: Tallies;

  constructor(keyWords: number, limit: number, periods: Periods) {
    this.rows = new KeyRows(keyWords, limit);
    this.tallies = new Tallies(limit, periods);
  }

  get fill(): Fill {
    const { size, limit, evictions } = this.rows;
    return { size, limit, evictions };
  }

  /** Returns the key's row. A key that comes only once, as in a scan, is evicted first. */
  add(key: Int32Array, growth: Growth, isServer: boolean): number {
    const { rows, tallies } = this;
    let row = rows.find(key);
    if (row === NO_ROW) {
      row = rows.add(key);
      tallies.clear(row);
    } else rows.markUsed(row);
    tallies.add(row, growth, isServer);
    return row;
  }
}

function copyAddress(flow: FlowKey, side: Side, key: Int32Array, at: number): void {
  for (let i = 0; i < ADDRESS_WORDS; i++) key[at + i] = flow.addressWord(side, i);
  if (flow.ipVersion === 4) key[at + 2] = IPV4_MAPPED;
}

/** Negative if the client has the lower address, in an order that is only consistent. */
function compareEnds(flow: FlowKey): number {
  let difference = 0;
  for (let i = 0; i < ADDRESS_WORDS; i++) {
    difference ||= flow.addressWord(Side.Client, i) - flow.addressWord(Side.Server, i);
  }
  return difference;
}

export class HostTables {
  readonly hosts: KeyedTallies;
  readonly applications: KeyedTallies;
  readonly services: KeyedTallies;
  /** What the lower address sent counts as sent. */
  readonly peers: KeyedTallies;
  /** For each row of `services`: the name whose hash is in its key. */
  readonly serviceNames: string[] = [];
  private readonly key = new Int32Array(KeyWord.Count);

  constructor(limit: number, periods: Periods) {
    this.hosts = new KeyedTallies(ADDRESS_WORDS, limit, periods);
    this.applications = new KeyedTallies(KeyWord.Application + 1, limit, periods);
    this.services = new KeyedTallies(KeyWord.HasService + 1, limit, periods);
    this.peers = new KeyedTallies(KeyWord.Count, limit, periods);
  }

  add(flow: FlowKey, growth: Growth, application: NamedRow, service: NamedRow | undefined): void {
    const { key } = this;
    const named = service ?? application;
    const order = compareEnds(flow);
    // A host that talks to itself counts once, as the client.
    const lastSide = order === 0 ? Side.Client : Side.Server;
    for (let side: Side = Side.Client; side <= lastSide; side++) {
      const isServer = side === Side.Server;
      copyAddress(flow, side, key, 0);
      this.hosts.add(key, growth, isServer);
      key[KeyWord.Application] = application.number;
      this.applications.add(key, growth, isServer);
      key[KeyWord.Hash] = named.high;
      key[KeyWord.Hash + 1] = named.low;
      key[KeyWord.HasService] = service ? 1 : 0;
      this.serviceNames[this.services.add(key, growth, isServer)] = named.name;
    }
    const lower = order > 0 ? Side.Server : Side.Client;
    copyAddress(flow, lower, key, 0);
    copyAddress(flow, lower ^ 1, key, KeyWord.Peer);
    this.peers.add(key, growth, lower === Side.Server);
  }
}
