import { type Clock, MS_PER_TICK } from "../../clock/clock.ts";
import { IpProtocol } from "../../codec/layers.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Row } from "../../memory/table-reader.ts";
import type { Exchange } from "../flows/exchange.ts";
import type { FlowKey } from "../flows/flow-key.ts";
import type { FlowRecord } from "../flows/flow-record.ts";
import type { FlowLease, FlowReader, FlowStream } from "../flows/flow-stream.ts";
import { Side } from "../flows/worker/flow-layout.ts";
import { DelayHistogram } from "./delay-histogram.ts";
import { type Delays, delaysOf } from "./delays.ts";
import { Server } from "./server.ts";
import { flowKeyWords, numberOf, ServerTable } from "./server-table.ts";
import { Tallies } from "./tallies.ts";
import { isResponse, isTimeout, isTwoSided, tallyExchange, tallyRecord } from "./tally-events.ts";

/** The present is this period and the last. It must hold a record of each long flow, which come every 60 s. */
const PERIOD_MS = 120_000;
/** A connection with more packets is no scanner's, even if its server never responds. */
const PROVING_PACKETS = 16;

/** The rows of the tallies for the source as a whole. */
export enum Service {
  Tcp,
  Dns,
  Count,
}

export interface ServersSetup {
  readonly source: DataSource;
  readonly flows: FlowStream;
  readonly lease: FlowLease;
  readonly dataClock: Clock;
  readonly limit: number;
  /** Whether the present is all of the input. */
  readonly isWhole: boolean;
}

/** What runs while a source's control row is active. */
export class SourceServers implements FlowReader {
  readonly source: DataSource;
  readonly table: ServerTable;
  readonly histograms = {
    tcpResponses: new DelayHistogram(),
    dnsResponses: new DelayHistogram(),
    clientRtts: new DelayHistogram(),
    serverRtts: new DelayHistogram(),
  };
  private readonly whole = new Tallies(Service.Count);
  private lastPeriod = 0;
  private unsubscribe: (() => void) | undefined;

  constructor(private readonly setup: ServersSetup) {
    this.source = setup.source;
    this.table = new ServerTable(setup.limit);
  }

  async start(): Promise<void> {
    const { flows, lease, source } = this.setup;
    this.unsubscribe = flows.subscribe(this, source);
    await Promise.all([lease.start(), source.barrier()]);
  }

  stop(): Promise<void> {
    this.unsubscribe?.();
    return this.setup.lease.stop();
  }

  onRecord(record: FlowRecord): void {
    // Later fragments whose first was not seen have no ports.
    if (!record.isDns && (record.protocol !== IpProtocol.Tcp || record.port(Side.Server) === 0)) return;
    const { table, histograms, period } = this;
    const proves = isTwoSided(record) && record.wholePackets > PROVING_PACKETS;
    const row = table.use(record, proves, record.packets(Side.Client) + record.packets(Side.Server));
    tallyRecord(table.tallies.select(row, period), record);
    tallyRecord(this.whole.select(serviceOf(record), period), record);
    if (record.isDns || !record.reportsRoundTrips) return;
    histograms.clientRtts.add(record.clientRttUs);
    histograms.serverRtts.add(record.serverRttUs);
  }

  onExchange(exchange: Exchange): void {
    const hasResponded = isResponse(exchange);
    if (!hasResponded && !isTimeout(exchange)) return;
    const { table, histograms, period } = this;
    tallyExchange(table.tallies.select(table.use(exchange, hasResponded, 1), period), exchange);
    tallyExchange(this.whole.select(serviceOf(exchange), period), exchange);
    if (hasResponded) (exchange.isDns ? histograms.dnsResponses : histograms.tcpResponses).add(exchange.waitUs);
  }

  delays(service: Service): Delays {
    return delaysOf(this.whole.read(service, this.period));
  }

  serverIn(row: Row): Server {
    const { source, flows } = this.setup;
    const server = new Server(this.table.tallies.read(numberOf(row), this.period), flows.mirrorFaults(source));
    return server.moveTo(flowKeyWords(row), 0, source.ifIndex);
  }

  private get period(): number {
    const { source, dataClock, isWhole } = this.setup;
    if (isWhole) return 0;
    // A pipe that has ended keeps its last results, as a file does.
    const hasEnded = source.kind === "pipe" && source.link.status === "down";
    const now = hasEnded ? source.lastChange * MS_PER_TICK : dataClock.now();
    this.lastPeriod = Math.max(this.lastPeriod, Math.floor(now / PERIOD_MS));
    return this.lastPeriod;
  }
}

function serviceOf(flow: FlowKey): Service {
  return flow.isDns ? Service.Dns : Service.Tcp;
}
