import type { Timer } from "../../../clock/clock.ts";
import { every, punctuality } from "../../../clock/periodic.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import type { NotificationType } from "../../../snmp/smi/declaration.ts";
import { ownQuery, type Query, whenReady } from "../../../snmp/tree/query.ts";
import type { Oid } from "../../../snmp/wire/oid.ts";
import type { Events } from "../event/events.ts";
import { type Direction, type StartupAlarm, Thresholds } from "./thresholds.ts";
import { type Reading, Variable } from "./variable.ts";

/** The columns that alarmTable and hcAlarmTable have in common. */
interface AlarmValues {
  readonly index: number;
  readonly interval: number;
  readonly variable: Oid;
  readonly sampleType: "absoluteValue" | "deltaValue";
  readonly startupAlarm: StartupAlarm;
  readonly risingEventIndex: number;
  readonly fallingEventIndex: number;
}

/** What alarmTable and hcAlarmTable differ in. */
export interface AlarmKind {
  readonly levels: Readonly<Record<Direction, bigint>>;
  readonly notifications: Readonly<Record<Direction, NotificationType>>;
  /** Called when the variable has disappeared. */
  onVanished?(): Promise<void>;
}

/** A delta needs three readings, and one more to show that it has settled. */
const TICKS_AROUND_SILENCE = 4;

/** One active alarm, of either table: it samples, compares, and fires events. */
export class Watch {
  /** The last sample that was compared with the thresholds; undefined if there is none. */
  value: bigint | undefined;
  failedReadings = 0;
  readonly variable: Variable;
  private readonly thresholds: Thresholds;
  private readonly isDelta: boolean;
  /** The latest reading, unless one has been missed since, and the change that led up to it. */
  private last: { readonly reading: Reading; readonly change: bigint | undefined } | undefined;
  private timer: Timer | undefined;

  /** If `isKnownToExist` is true, a variable that is missing at the first reading counts as vanished. */
  constructor(
    private readonly context: FeatureContext,
    private readonly events: Events,
    private readonly values: AlarmValues,
    readonly kind: AlarmKind,
    private isKnownToExist: boolean,
  ) {
    this.variable = new Variable(context.tree, values.variable);
    this.thresholds = new Thresholds(kind.levels, values.startupAlarm);
    this.isDelta = values.sampleType === "deltaValue";
  }

  start(): void {
    const { dataClock } = this.context;
    // Twice in a period, so that a burst across the boundary of two periods is seen (RFC 2819, alarm group).
    const period = (1000 * this.values.interval) / (this.isDelta ? 2 : 1);
    const isOnTime = punctuality(dataClock, period);
    this.timer = every(dataClock, dataClock.now() + (this.isDelta ? 0 : period), period, {
      tick: (time) => this.sample(time, isOnTime),
      ticksToSettle: TICKS_AROUND_SILENCE,
      ticksToKeep: () => TICKS_AROUND_SILENCE,
      skip: () => {
        this.last = undefined;
      },
      miss: () => this.miss(),
    });
  }

  stop(): void {
    this.timer?.cancel();
    this.timer = undefined;
  }

  private async sample(time: number, isOnTime: () => boolean): Promise<void> {
    const query = ownQuery(this.context.protocolClock.now());
    const reading = await whenReady(() => this.variable.read(query));
    if (!this.timer) return;
    if (!isOnTime()) return this.miss();
    if (reading === undefined) {
      this.miss();
      if (this.isKnownToExist) await this.kind.onVanished?.();
      return;
    }
    this.isKnownToExist = true;
    if (this.last && this.last.reading.epoch !== reading.epoch) this.value = undefined;
    const value = this.isDelta ? this.deltaWith(reading) : reading.value;
    if (value === undefined) return;
    this.value = value;
    for (const direction of this.thresholds.crossedBy(value)) this.fire(direction, time);
  }

  private miss(): void {
    this.failedReadings++;
    this.last = undefined;
    this.value = undefined;
  }

  /**
   * The sum of the deltas of the last two half periods. Each is computed separately, so a counter may wrap once in
   * each.
   */
  private deltaWith(reading: Reading): bigint | undefined {
    const { last } = this;
    const change = last && this.variable.change(last.reading, reading);
    this.last = { reading, change };
    return change === undefined || last?.change === undefined ? undefined : last.change + change;
  }

  private fire(direction: Direction, time: number): void {
    const { index, interval, risingEventIndex, fallingEventIndex } = this.values;
    const notification = this.kind.notifications[direction];
    const sample = this.isDelta ? `changed by ${this.value} in ${interval} s` : `is ${this.value}`;
    this.events.fire(direction === "rising" ? risingEventIndex : fallingEventIndex, {
      time,
      notification,
      index: [index],
      variable: this.variable,
      description: `${notification.name} ${index}: ${this.variable.name} ${sample}; threshold ${this.kind.levels[direction]}`,
    });
  }
}

/**
 * Wraps the getter of a column that reveals an alarm's samples: it has no value if the reader cannot see the variable.
 */
export function ifVisible<T>(get: (watch: Watch | undefined) => T) {
  return (watch: Watch | undefined, _: unknown, { view }: Query): T | undefined =>
    watch?.variable.isVisibleIn(view) === false ? undefined : get(watch);
}
