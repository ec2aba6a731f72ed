import { toTicks } from "../../../clock/clock.ts";
import { every, type Punctuality } from "../../../clock/periodic.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { ownQuery, type Query, whenReady } from "../../../snmp/tree/query.ts";
import { numberedRows, rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import { magnitudeOf, type Reading, signOf, type Variable } from "../../rmon/alarm/variable.ts";
import { BucketKeeper } from "../../rmon/history/bucket-keeper.ts";
import { MAX_OBJECTS, type SampledObject, SampledObjects } from "./sampled-objects.ts";
import { userHistory, userHistoryControl, userHistoryHc } from "./user-history-mib.ts";

type Values = RowValues<typeof userHistoryControl>;
type Readings = readonly (Reading | undefined)[];

/** For each control row. */
const MAX_SAMPLES = 65_536;

interface Bucket {
  /** In ticks. */
  readonly start: number;
  readonly end: number;
  readonly samples: readonly (bigint | undefined)[];
}

interface Sample extends Bucket {
  readonly value: bigint | undefined;
  readonly variable: Variable | undefined;
}

/** Twice its size: a NumberedLog lets go of what it has dropped only now and then. */
function bucketOctets({ objects }: Values): number {
  return 2 * (160 + 32 * objects);
}

function wanted({ bucketsRequested = 1, objects = 1 }: Partial<Values>): number {
  return Math.min(bucketsRequested, Math.floor(MAX_SAMPLES / objects));
}

function sampleOf({ variable, isDelta }: SampledObject, before?: Reading, now?: Reading): bigint | undefined {
  if (!isDelta) return now?.value;
  return before === undefined || now === undefined ? undefined : variable?.change(before, now);
}

class UserHistory extends BucketKeeper<Values, Bucket> {
  /** Known once the first interval begins: at start-up, they are put in place after this row. */
  objects: readonly SampledObject[] = [];

  constructor(
    values: Values,
    granted: () => number,
    private readonly context: FeatureContext,
    private readonly sampled: SampledObjects,
  ) {
    super(values, granted, context.sources.values()[0], context.dataClock);
  }

  private read(): Promise<Readings> {
    const { index, objects } = this.settings;
    this.objects = Array.from({ length: objects }, (_, i) => this.sampled.at([index, i + 1]));
    const query = ownQuery(this.context.protocolClock.now());
    return whenReady(() => this.objects.map(({ variable }) => variable?.read(query)));
  }

  protected async sampleFrom(first: number, isOnTime: Punctuality): Promise<void> {
    const period = 1000 * this.settings.interval;
    const startsOnTime = isOnTime(first);
    let before = await this.read();
    if (!this.timer) return;
    const miss = (): void => {
      before = [];
    };
    if (!startsOnTime || !isOnTime()) miss();
    this.timer = every(this.clock, first + period, period, {
      tick: async (end) => {
        const now = await this.read();
        if (!isOnTime()) return miss();
        const samples = this.objects.map((object, i) => sampleOf(object, before[i], now[i]));
        before = now;
        this.keep({ start: toTicks(end - period), end: toTicks(end), samples });
      },
      ticksToSettle: 0,
      // One more, whose changes span the gap, and which is then dropped.
      ticksToKeep: () => this.granted() + 1,
      skip: (count) => this.buckets.skip(count),
      miss,
    });
  }
}

/** A sample that the reader's view hides is shown as one that was not available. */
function shown({ value, variable }: Sample, { view }: Query): bigint | undefined {
  return variable?.isVisibleIn(view) ? value : undefined;
}

function magnitude(sample: Sample, _: unknown, query: Query): bigint {
  return magnitudeOf(shown(sample, query));
}

export function serveUserHistory(context: FeatureContext): void {
  const controls: ControlRows<typeof userHistoryControl, UserHistory> = new ControlRows(userHistoryControl, context, {
    check: {
      objects(count) {
        if (count > MAX_OBJECTS)
          throw new Refusal(ErrorStatus.ResourceUnavailable, `a row samples at most ${MAX_OBJECTS} objects`);
      },
    },
    veto: ({ index, values, state }, transaction) =>
      sampled.keepOnly(index[0], state === "absent" ? 0 : (values.objects ?? 0), transaction),
    memory: (values) => ({ units: { wanted: wanted(values), octetsEach: bucketOctets(values) } }),
    activate(values, transaction, index) {
      for (let object = 1; object <= values.objects; object++) {
        sampled.at([values.index, object], transaction).variable?.checkVisible(transaction);
      }
      return new UserHistory(values, () => controls.granted(index), context, sampled);
    },
    read: { bucketsGranted: (history, values) => history?.granted() ?? wanted(values) },
  });
  const sampled: SampledObjects = new SampledObjects(context.tree, controls);
  const samples = rowsUnder(controls.active, ({ buckets, objects }) =>
    rowsUnder(buckets, (bucket) =>
      numberedRows<Sample>(
        () => bucket.samples.length,
        (number) => ({ ...bucket, value: bucket.samples[number - 1], variable: objects[number - 1].variable }),
      ),
    ),
  );
  serveTable(context.tree, userHistory, samples, {
    intervalStart: ({ start }) => start,
    intervalEnd: ({ end }) => end,
    absValue: (...given) => BigInt.asUintN(32, magnitude(...given)),
    valStatus: (sample, _, query) => signOf(shown(sample, query)),
  });
  serveTable(context.tree, userHistoryHc, samples, {
    overflowAbsValue: (...given) => magnitude(...given) >> 32n,
    absValue: magnitude,
  });
}
