import type { DirectoryPlan } from "../../../engine/classifier.ts";
import type { FeatureContext } from "../../../engine/context.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import { SideMessage } from "../../../engine/records.ts";
import { sourceAt } from "../../../engine/source-column.ts";
import type { RingConsumer } from "../../../memory/ring.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { type PassiveRows, passiveRows } from "../../../snmp/control/passive-rows.ts";
import { channelMatch } from "../../probe-status/probe-mib.ts";
import type { Cause, Events } from "../event/events.ts";
import {
  type BufferPlan,
  ChannelCell,
  type ChannelPlan,
  type ChannelPlans,
  EventWord,
  switchChannel,
} from "./channel-plan.ts";
import { channel, filter } from "./filter-mib.ts";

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

  /** Frames that have arrived are dealt with first, as the channel was before. */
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

  /** Only what was written, since events change these two as well. */
  private store({ dataControl, eventStatus }: Values, written: ReadonlySet<string>): void {
    if (written.has("eventStatus"))
      Atomics.store(this.cells, ChannelCell.EventFlow, EVENT_STATUSES.indexOf(eventStatus));
    if (written.has("dataControl")) Atomics.store(this.cells, ChannelCell.IsOn, dataControl === "on" ? 1 : 0);
  }
}

/** RMON's filter group. It keeps each source's capture worker told of the channels, filters and buffers that it has. */
export class Channels {
  /** The capture buffers of a channel, by its index. */
  buffersOf: (channelIndex: number) => BufferPlan[] = () => [];
  directory: () => DirectoryPlan = () => [];
  private readonly filters: PassiveRows<typeof filter>;
  readonly rows: ControlRows<typeof channel, Channel>;
  private running: readonly Channel[] = [];
  private lastId = 0;

  constructor(
    context: FeatureContext,
    private readonly events: Events,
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
    events.follower = { onChange, onFired: (index, cause) => this.onFired(index, cause) };
    for (const source of context.sources.values()) {
      source.onSideMessage(SideMessage.ChannelEvent, (message) => this.onChannelEvent(message));
    }
  }

  /** Call when a row has changed that the plans are made from. Settles when the workers go by the new ones. */
  async replan(): Promise<void> {
    const before = this.running;
    this.running = this.rows.activities();
    const sources = new Set([...before, ...this.running].map(({ source }) => source));
    await Promise.all([...sources].map((source) => source.setTaps({ channels: this.plansOf(source) })));
  }

  private plansOf(source: DataSource): ChannelPlans {
    const channels = this.running.filter((row) => row.source === source).map((row) => this.planOf(row));
    const filters = channels.flatMap((plan) => plan.filters);
    const namesProtocol = filters.some((each) => each.protocolDirLocalIndex > 0 || each.protocolDirDataLocalIndex > 0);
    return { channels, directory: namesProtocol ? this.directory() : [] };
  }

  private planOf({ id, values, cells, turnOnEvent, turnOffEvent }: Channel): ChannelPlan {
    const filters = this.filters.activities().map((row) => row.values);
    return {
      id,
      cells,
      turnOnEvent,
      turnOffEvent,
      event: this.events.isValid(values.eventIndex) ? values.eventIndex : 0,
      acceptsMatched: values.acceptType === "acceptMatched",
      filters: filters.filter(({ channelIndex }) => channelIndex === values.index),
      buffers: this.buffersOf(values.index),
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
