import type { Timer } from "../../clock/clock.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { distinctEndpoints } from "../../snmp/wire/endpoint.ts";
import type { FlowRecord } from "../flows/flow-record.ts";
import type { FlowReader } from "../flows/flow-stream.ts";
import { Side } from "../flows/worker/flow-layout.ts";
import { Collector } from "./collector.ts";
import type { ExportOptions } from "./export-options.ts";
import { IPFIX, NETFLOW } from "./formats.ts";
import { shapeOf } from "./record-parts.ts";
import { SetWriter } from "./set-writer.ts";
import { Templates } from "./templates.ts";

/** How long a datagram that is not full waits for more records. */
const GATHER_MS = 500;

/** Encodes each record once for all collectors of one format. */
class Encoder {
  private readonly writer: SetWriter;
  private hasLiveRecords = false;

  constructor(
    private readonly templates: Templates,
    collectors: readonly Collector[],
  ) {
    this.writer = new SetWriter(templates.format, templates.uptime, (message) => {
      for (const collector of collectors) collector.add(message, this.hasLiveRecords);
      this.hasLiveRecords = false;
    });
  }

  add(shape: number, record: FlowRecord, side: Side, isLive: boolean): void {
    const { writer, templates } = this;
    if (templates.format.hasUptimes) this.coverTimes(record);
    const { id, parts } = templates.of(shape, record.labels);
    let size = 0;
    for (const part of parts) size = part.write(writer.record, size, record, side);
    writer.add(id, size, "flows");
    this.hasLiveRecords ||= isLive;
  }

  flush(): void {
    this.writer.flush();
  }

  /** All records of a datagram count their times from the same boot. */
  private coverTimes({ start, end }: FlowRecord): void {
    if (start === null || end === null || start < 0) return;
    const { uptime } = this.templates;
    const [first, last] = [Math.floor(start / 1000), Math.floor(end / 1000)];
    if (uptime.covers(first, last)) return;
    this.flush();
    uptime.restart(first, last);
  }
}

/** Sends the records of all sources' flows to the collectors. It opens no socket before `start`. */
export class FlowExport implements FlowReader {
  readonly wantsMacs = true;
  readonly collectors: Collector[] = [];
  private readonly encoders: Encoder[] = [];
  private timer: Timer | undefined;
  private hold: Promise<unknown> | undefined;

  constructor(
    private readonly context: Pick<FeatureContext, "protocolClock" | "warn">,
    options: ExportOptions,
  ) {
    for (const format of [IPFIX, NETFLOW]) {
      const templates = new Templates(format);
      // A collector that is named twice would count the traffic twice.
      const collectors = distinctEndpoints(options[format.name]).map(
        (endpoint) => new Collector(format, endpoint, templates, options.exportRate, context),
      );
      if (collectors.length > 0) this.encoders.push(new Encoder(templates, collectors));
      this.collectors.push(...collectors);
    }
  }

  async start(): Promise<void> {
    await Promise.all(this.collectors.map((collector) => collector.start()));
  }

  onRecord(record: FlowRecord, { kind }: DataSource): void {
    const isLive = kind !== "file" && kind !== "pipe";
    for (let side = Side.Client; side <= Side.Server; side++) {
      if (record.packets(side) === 0) continue;
      const shape = shapeOf(record, side);
      for (const encoder of this.encoders) encoder.add(shape, record, side, isLive);
    }
    this.timer ??= this.flushSoon();
  }

  backpressure(): Promise<unknown> | undefined {
    for (const collector of this.collectors) if (collector.isBehind) this.hold ??= this.waitForRoom();
    return this.hold;
  }

  drain(): Promise<unknown> {
    this.flush();
    return Promise.all(this.collectors.map((collector) => collector.drain()));
  }

  /** The flow table has the last records sent, through `drain`. */
  finish(): void {
    for (const collector of this.collectors) collector.finish();
  }

  stop(): void {
    this.timer?.cancel();
    for (const collector of this.collectors) collector.stop();
  }

  private async waitForRoom(): Promise<void> {
    await Promise.all(this.collectors.map((collector) => collector.room()));
    this.hold = undefined;
  }

  private flushSoon(): Timer {
    const { protocolClock } = this.context;
    return protocolClock.at(protocolClock.now() + GATHER_MS, () => {
      this.timer = undefined;
      this.flush();
    });
  }

  private flush(): void {
    for (const encoder of this.encoders) encoder.flush();
  }
}
