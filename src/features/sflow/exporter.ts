// A datagram (sFlow version 5, section 5), in words:
//
//   | version | address type | agent address ... | sub-agent | sequence | uptime | samples | sample ... |
import { createSocket, type Socket } from "node:dgram";
import { isDeepStrictEqual } from "node:util";
import type { Timer } from "../../clock/clock.ts";
import { type LimitedLog, limitedLog } from "../../clock/limited-log.ts";
import { reasonOf } from "../../failure.ts";
import { addressOctets, type Endpoint, formatEndpoint, isIPv6Endpoint } from "../../snmp/wire/endpoint.ts";
import { DATAGRAM_VERSION } from "./sflow-mib.ts";
import type { SflowContext } from "./sflow-settings.ts";
import { XdrWriter } from "./xdr-writer.ts";

/** Half of the second that sFlow allows, so that a late timer is still in time. */
const HOLD_MS = 500;
/** Octets that may wait for a socket whose buffer is full. */
const MAX_QUEUED = 1 << 20;
const WARNINGS = { perSecond: 1 / 60, burst: 1 };

export class SflowStatistics {
  flowSamples = 0;
  counterSamples = 0;
  droppedSamples = 0;
  datagrams = 0;
  failedDatagrams = 0;
}

/** What one collector has been told of one data source, however many threads and instances take part. */
export class Stream {
  flowSequence = 0;
  counterSequence = 0;
  pool = 0;
  drops = 0;

  constructor(readonly sourceId: number) {}
}

/** Gathers one receiver's samples into datagrams and sends them. It never waits for the collector. */
export class Exporter {
  private readonly agent: Int32Array;
  private readonly headerSize: number;
  private readonly warn: LimitedLog;
  private readonly streams = new Map<number, Stream>();
  private collector: Endpoint | undefined;
  private socket: Socket | undefined;
  private writer = new XdrWriter(new Uint8Array(0));
  private samples = 0;
  private sequence = 0;
  private timer: Timer | undefined;

  constructor(
    private readonly context: SflowContext,
    private readonly statistics: SflowStatistics,
  ) {
    this.agent = new Int32Array(addressOctets(context.sflow.agentAddress).buffer);
    this.headerSize = 4 * (6 + this.agent.length);
    this.warn = limitedLog(context.protocolClock, WARNINGS, context.warn);
  }

  get hasCollector(): boolean {
    return this.collector !== undefined;
  }

  /** The size of the largest sample that fits a datagram. */
  get room(): number {
    return this.writer.buffer.length - this.headerSize;
  }

  aim(collector: Endpoint | undefined, datagramSize: number): void {
    if (isDeepStrictEqual(collector, this.collector) && datagramSize === this.writer.buffer.length) return;
    this.close();
    this.collector = collector;
    this.writer = new XdrWriter(new Uint8Array(datagramSize));
    this.writer.length = this.headerSize;
  }

  streamOf(sourceId: number): Stream {
    const stream = this.streams.get(sourceId) ?? new Stream(sourceId);
    this.streams.set(sourceId, stream);
    return stream;
  }

  /** Makes room for one sample, which the caller then writes. */
  add(size: number): XdrWriter {
    const { writer } = this;
    if (writer.length + size > writer.buffer.length) this.flush();
    this.samples++;
    this.timer ??= this.hold();
    return writer;
  }

  flush(): void {
    const { writer, collector, samples } = this;
    if (samples === 0) return;
    const { length } = writer;
    writer.length = 0;
    writer.word(DATAGRAM_VERSION);
    writer.word(this.agent.length === 1 ? 1 : 2);
    writer.copy(this.agent, 0, this.agent.length);
    writer.word(0);
    writer.word(++this.sequence);
    writer.word(this.context.protocolClock.now());
    writer.word(samples);
    this.samples = 0;
    if (collector) this.send(Buffer.from(writer.buffer.subarray(0, length)), collector);
  }

  /** Sends what is held, and forgets the collector. */
  close(): void {
    this.flush();
    this.timer?.cancel();
    this.socket?.close();
    this.timer = this.socket = this.collector = undefined;
  }

  /** One timer serves all the datagrams that fill up meanwhile. */
  private hold(): Timer {
    const { protocolClock } = this.context;
    return protocolClock.at(protocolClock.now() + HOLD_MS, () => {
      this.timer = undefined;
      this.flush();
    });
  }

  private send(datagram: Buffer, to: Endpoint): void {
    this.socket ??= this.open(to);
    if (this.socket.getSendQueueSize() > MAX_QUEUED) {
      this.fail(to, "the network does not take datagrams fast enough");
      return;
    }
    this.socket.send(datagram, to.port, to.address, (error) => {
      if (error) this.fail(to, reasonOf(error));
      else this.statistics.datagrams++;
    });
  }

  /** Node's own lookup would put off each datagram to a later turn, even for an address, and the last one for ever. */
  private open(to: Endpoint): Socket {
    const family = isIPv6Endpoint(to) ? 6 : 4;
    const socket = createSocket({ type: `udp${family}`, lookup: (address, _, found) => found(null, address, family) });
    return socket.unref().on("error", (error) => this.fail(to, reasonOf(error)));
  }

  private fail(to: Endpoint, reason: string): void {
    this.statistics.failedDatagrams++;
    this.warn(`cannot send sFlow to ${formatEndpoint(to)}: ${reason}`);
  }
}
