import { NO_ROW } from "../../memory/hash-index.ts";
import type { Exchange } from "../flows/exchange.ts";
import { LONGEST_WAIT_US } from "../flows/flow-stream.ts";
import { Outcome, Side } from "../flows/worker/flow-layout.ts";
import { type ArtSettings, THRESHOLDS } from "./art-mib.ts";
import { ADDRESS_WORDS, Count, KeyWord, TimeTable } from "./time-table.ts";

export function timeoutUsOf({ rspTimeout }: ArtSettings): number {
  return Math.min(1000 * rspTimeout, LONGEST_WAIT_US);
}

/** Counts the exchanges of one interval. Servers have a table of their own, which a flood of clients cannot fill. */
export class Interval {
  readonly servers: TimeTable;
  readonly pairs: TimeTable;
  /** Whether it has had a response or a timeout. */
  hasRequests = false;
  private readonly thresholdsUs: readonly number[];
  private readonly timeoutUs: number;
  private readonly key = new Uint32Array(KeyWord.Count);

  /** `startedAt` is on the data clock, and `limit` is for each table. */
  constructor(
    readonly startedAt: number,
    settings: ArtSettings,
    limit: number,
  ) {
    this.servers = new TimeTable(KeyWord.Client, limit);
    this.pairs = new TimeTable(KeyWord.Count, limit);
    this.thresholdsUs = THRESHOLDS.map((column) => 1000 * settings[column]);
    this.timeoutUs = timeoutUsOf(settings);
  }

  /** Returns false if a table had no room for it. */
  count(exchange: Exchange, localIndex: number): boolean {
    const { servers, pairs, key } = this;
    const outcome = this.outcomeOf(exchange);
    if (outcome === Outcome.Octets && exchange.octets(Side.Client) + exchange.octets(Side.Server) === 0) return true;
    key[KeyWord.Protocol] = 2 * localIndex + (exchange.ipVersion === 6 ? 1 : 0);
    for (let i = 0; i < ADDRESS_WORDS; i++) {
      key[KeyWord.Server + i] = exchange.addressWord(Side.Server, i);
      key[KeyWord.Client + i] = exchange.addressWord(Side.Client, i);
    }
    const server = servers.findOrAdd(key);
    if (server === NO_ROW) return false;
    this.hasRequests ||= outcome === Outcome.Answered || outcome === Outcome.Abandoned;
    const isFirstOfServer = servers.get(server, Count.Responses) === 0;
    this.addTo(servers, server, exchange, outcome);
    const pair = pairs.findOrAdd(key);
    // Without a row for the pair, a client is only known to be new if it is the server's first.
    const isFirst = pair === NO_ROW ? isFirstOfServer : pairs.get(pair, Count.Responses) === 0;
    if (outcome === Outcome.Answered && isFirst) servers.add(server, Count.Clients, 1);
    if (pair !== NO_ROW) this.addTo(pairs, pair, exchange, outcome);
    return pair !== NO_ROW;
  }

  forget(localIndex: number): void {
    this.servers.clearProtocol(localIndex);
    this.pairs.clearProtocol(localIndex);
  }

  /** By this row's timeout: Abandoned is a timeout. A request whose flow ended sooner only brings its octets. */
  private outcomeOf({ outcome, waitUs }: Exchange): Outcome {
    if (outcome !== Outcome.Answered && outcome !== Outcome.Abandoned) return outcome;
    if (waitUs > this.timeoutUs) return Outcome.Abandoned;
    return outcome === Outcome.Answered ? outcome : Outcome.Octets;
  }

  private addTo(table: TimeTable, row: number, exchange: Exchange, outcome: Outcome): void {
    table.add(row, Count.ClientOctets, exchange.octets(Side.Client));
    table.add(row, Count.ServerOctets, exchange.octets(Side.Server));
    if (outcome === Outcome.Answered) table.addResponse(row, exchange.waitUs, this.bucketOf(exchange.waitUs));
    else if (outcome === Outcome.Abandoned) table.add(row, Count.Timeouts, 1);
    else if (outcome === Outcome.Retried) table.add(row, Count.Retries, 1);
  }

  private bucketOf(waitUs: number): number {
    const { thresholdsUs } = this;
    let bucket = 0;
    while (bucket < thresholdsUs.length && waitUs >= thresholdsUs[bucket]) bucket++;
    return bucket;
  }
}
