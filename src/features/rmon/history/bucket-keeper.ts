import type { DataClock, Timer } from "../../../clock/clock.ts";
import { inStepWithHours, type Punctuality, punctuality } from "../../../clock/periodic.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import { INTEGER32_MAX } from "../../../snmp/smi/syntax.ts";
import { NumberedLog } from "../../../snmp/tree/numbered-log.ts";

/** What RMON's history and RMON2's share: intervals aligned to the source's full hours, and the latest buckets. */
export abstract class BucketKeeper<Values extends { readonly interval: number }, Bucket> {
  readonly buckets = new NumberedLog<Bucket>(INTEGER32_MAX);
  /** Undefined unless it runs. */
  protected timer: Timer | undefined;

  constructor(
    public settings: Values,
    readonly granted: () => number,
    readonly source: DataSource,
    protected readonly clock: DataClock,
  ) {}

  start(): void {
    const isOnTime = punctuality(this.clock, 1000 * this.settings.interval);
    // Deferred to a timer, since a file's time of day is not known before its first frame.
    this.timer = this.clock.at(this.clock.now(), () => {
      const first = inStepWithHours(this.clock.now(), this.source.timeOfDayAtZero, 1000 * this.settings.interval);
      this.timer = this.clock.at(first, () => this.sampleFrom(first, isOnTime));
    });
  }

  update(settings: Values): void {
    this.settings = settings;
    this.buckets.trim(this.granted());
  }

  stop(): void {
    this.timer?.cancel();
    this.timer = undefined;
  }

  protected keep(bucket: Bucket): void {
    this.buckets.add(bucket);
    this.buckets.trim(this.granted());
  }

  /** Called when the first interval begins. It sets `timer` to the work that fills the buckets. */
  protected abstract sampleFrom(first: number, isOnTime: Punctuality): void | Promise<void>;
}
