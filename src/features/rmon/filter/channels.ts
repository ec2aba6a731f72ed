import type { AnalyserHandle } from "../../../engine/analyser.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { sourceAt } from "../../../engine/feature/source-column.ts";
import type { RingConsumer } from "../../../memory/ring.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { type PassiveRows, passiveRows } from "../../../snmp/control/passive-rows.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { addedGetters } from "../control-additions.ts";
import type { Cause, Events } from "../event/events.ts";
import { channelAnalyser } from "./channel-analyser.ts";
import {
  type BufferPlan,
  ChannelCell,
  ChannelEvent,
  type ChannelPlan,
  type ChannelPlans,
  EventWord,
  switchChannel,
} from "./channel-plan.ts";
import { channel, channel2, channelMatch, filter } from "./filter-mib.ts";

type Values = RowValues<typeof channel>;

/** By EventFlow. */
const EVENT_STATUSES: readonly Values["eventStatus"][] = ["eventReady", "eventFired", "eventAlwaysReady"];

class Channel {
  readonly cells = new Int32Array(new SharedArrayBuffer(ChannelCell.Count * Int32Array.BYTES_PER_ELEMENT));
  readonly turnOnEvent: number;
  readonly turnOffEvent: number;

  constructor(
    readonly id: number,
    readonly values: Values,
    readonly source: DataSource,
    private readonly onChange: () => Promise<void>,
  ) {
    this.turnOnEvent = values.turnOnEventIndex;
    this.turnOffEvent = values.turnOffEventIndex;
    this.store(values, new Set(["dataControl", "eventStatus"]));
  }

  start(): Promise<void> {
    return this.onChange();
  }

  /** The barrier makes frames that have already arrived count under the old settings. */
  async update(values: Values, written: ReadonlySet<string>): Promise<void> {
    await this.source.barrier();
    this.store(values, written);
  }

  stop(): Promise<void> {
    return this.onChange();
  }

  read(cell: ChannelCell): number {
    return Atomics.load(this.cells, cell);
  }

  /** Stores only the columns that the SET wrote, since events change these two as well. */
  private store({ dataControl, eventStatus }: Values, written: ReadonlySet<string>): void {
    if (written.has("eventStatus"))
      Atomics.store(this.cells, ChannelCell.EventFlow, EVENT_STATUSES.indexOf(eventStatus));
    if (written.has("dataControl")) Atomics.store(this.cells, ChannelCell.IsOn, dataControl === "on" ? 1 : 0);
  }
}

/** What a filter that names a protocol needs of the protocol directory. */
export interface ProtocolNaming {
  /** Resolves when the source's capture workers classify frames by protocol. */
  enableOn(source: DataSource): Promise<void>;
}

/** Capture buffers, which take the frames that channels accept. */
export interface FrameBuffers {
  plansFor(channelIndex: number): BufferPlan[];
  /** The message is laid out by CapturedWord, and borrowed. */
  onFrame(message: RingConsumer): void;
}

/** RMON's filter group. It configures each source's channel analyser with the source's channels, filters and buffers. */
export class Channels {
  private readonly analysers: ReadonlyMap<DataSource, AnalyserHandle<ChannelPlans>>;
  private readonly sinks: FrameBuffers[] = [];
  private readonly filters: PassiveRows<typeof filter>;
  readonly rows: ControlRows<typeof channel, Channel>;
  private running: readonly Channel[] = [];
  private lastId = 0;

  constructor(
    context: FeatureContext,
    private readonly events: Events,
    private readonly protocols: ProtocolNaming,
  ) {
    const onChange = (): Promise<void> => this.replan();
    this.filters = passiveRows(filter, context, { onChange, read: {} });
    this.rows = new ControlRows(channel, context, {
      check: { ifIndex: (ifIndex) => sourceAt(context, ifIndex) },
      activate: (values) => new Channel(++this.lastId, values, sourceAt(context, values.ifIndex), onChange),
      read: {
        matches: (row) => row?.read(ChannelCell.Matches) ?? 0,
        dataControl: (row, { dataControl }) => (row ? (row.read(ChannelCell.IsOn) ? "on" : "off") : dataControl),
        eventStatus: (row, { eventStatus }) => (row ? EVENT_STATUSES[row.read(ChannelCell.EventFlow)] : eventStatus),
      },
    });
    serveTable(context.tree, channel2, this.rows.all, addedGetters);
    events.addListener({ onChange, onFired: (index, cause) => this.onFired(index, cause) });
    const onEvent = (type: ChannelEvent, message: RingConsumer): void => {
      if (type === ChannelEvent.Fired) this.onChannelEvent(message);
      else for (const buffers of this.sinks) buffers.onFrame(message);
    };
    this.analysers = new Map(
      context.sources.values().map((source) => [source, source.analyser(channelAnalyser, onEvent)]),
    );
  }

  feed(buffers: FrameBuffers): void {
    this.sinks.push(buffers);
  }

  /** Call when a channel, filter, buffer or event has changed. Resolves when the workers use the new configuration. */
  async replan(): Promise<void> {
    const before = this.running;
    this.running = this.rows.activities();
    const sources = new Set([...before, ...this.running].map(({ source }) => source));
    await Promise.all([...sources].map((source) => this.configure(source)));
  }

  private async configure(source: DataSource): Promise<void> {
    const channels = this.running.filter((row) => row.source === source).map((row) => this.planOf(row));
    const filters = channels.flatMap((plan) => plan.filters);
    const namesProtocols = filters.some((each) => each.protocolDirLocalIndex > 0 || each.protocolDirDataLocalIndex > 0);
    await Promise.all([
      namesProtocols && this.protocols.enableOn(source),
      this.analysers.get(source)?.run({ channels, namesProtocols }),
    ]);
  }

  planOf({ id, values, cells, turnOnEvent, turnOffEvent }: Channel): ChannelPlan {
    const filters = this.filters.activities().map((row) => row.values);
    return {
      id,
      cells,
      turnOnEvent,
      turnOffEvent,
      event: this.events.isValid(values.eventIndex) ? values.eventIndex : 0,
      acceptsMatched: values.acceptType === "acceptMatched",
      filters: filters.filter(({ channelIndex }) => channelIndex === values.index),
      buffers: this.sinks.flatMap((buffers) => buffers.plansFor(values.index)),
    };
  }

  private onFired(index: number, { handledOn }: Cause): void {
    for (const row of this.running) if (row.source !== handledOn) switchChannel(row, index);
  }

  private onChannelEvent({ words, doubles, start }: RingConsumer): void {
    const row = this.running.find(({ id }) => id === words[start + EventWord.Channel]);
    if (!row || this.rows.activityOf([row.values.index]) !== row) return;
    const matches = words[start + EventWord.Matches] >>> 0;
    this.events.fire(row.values.eventIndex, {
      time: doubles[(start + EventWord.Time) / 2],
      description: `channel ${row.values.index}: match ${matches}`,
      notification: channelMatch,
      index: [row.values.index],
      values: { matches },
      handledOn: row.source,
    });
  }
}
