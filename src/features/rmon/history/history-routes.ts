import { Total } from "../../../capture/totals.ts";
import { type Clock, MS_PER_TICK, toTicks } from "../../../clock/clock.ts";
import { inSlices, type Work } from "../../../clock/slices.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import type { Route } from "../../../engine/dataset/outputs.ts";
import { Problem } from "../../../engine/dataset/problem.ts";
import { FRAME_TOTALS, LOSSES } from "../../../engine/dataset/total-names.ts";
import { mapValues } from "../../../map-values.ts";
import type { Bucket, HistoryRows } from "./history.ts";

/** Writing more as JSON would hold up SNMP. etherHistoryTable has them all. */
const MAX_BUCKETS = 2000;

const COUNTS = { ...FRAME_TOTALS, dropEvents: Total.DropEvents };

/** The source's valid rows of historyControlTable. */
export function describeHistories(controls: HistoryRows, source: DataSource) {
  const rows = controls.activities().filter((history) => history.source === source);
  return {
    rows: rows.map(({ settings, buckets }) => ({
      index: settings.index,
      intervalSeconds: settings.interval,
      buckets: buckets.size,
      owner: Buffer.from(settings.owner).toString(),
    })),
  };
}

function describeBucket({ start, counts, utilization }: Bucket, source: DataSource, now: number) {
  // Ticks wrap after 497 days.
  const ticksAgo = (toTicks(now) - start) >>> 0;
  return {
    startSeconds: ((Math.floor(now / MS_PER_TICK) - ticksAgo) * MS_PER_TICK) / 1000,
    ...mapValues(COUNTS, (total) => counts[total]),
    lost: Object.values(LOSSES).reduce((sum, total) => sum + counts[total], 0n),
    utilizationPercent: source.link.bitsPerSecond > 0 ? utilization / 100 : null,
  };
}

export type DescribedBucket = ReturnType<typeof describeBucket>;

/** The latest `limit` buckets of one history, oldest first. */
function* describeHistory(
  controls: HistoryRows,
  dataClock: Clock,
  source: DataSource,
  index: number,
  limit: number,
): Work<{ index: number; intervalSeconds: number; rows: DescribedBucket[] }> {
  const history = controls.activityOf([index]);
  if (history?.source !== source) {
    throw new Problem(404, `${source.name} has no such history (see /api/v1/sources/${source.ifIndex}/history)`);
  }
  const { buckets, settings } = history;
  const count = Math.min(limit, buckets.size);
  const now = dataClock.now();
  const rows: DescribedBucket[] = [];
  for (const bucket of Array.from({ length: count }, (_, i) => buckets.at(buckets.size - count + i))) {
    rows.push(describeBucket(bucket, source, now));
    yield;
  }
  return { index, intervalSeconds: settings.interval, rows };
}

export function historyRoutes(controls: HistoryRows, dataClock: Clock): Route[] {
  return [
    { path: "/sources/:source/history", answer: (request) => describeHistories(controls, request.source()) },
    {
      path: "/sources/:source/history/:index",
      parameters: ["limit"],
      answer(request) {
        const limit = request.wholeNumber("limit", 1, MAX_BUCKETS) ?? MAX_BUCKETS;
        return inSlices(describeHistory(controls, dataClock, request.source(), request.index, limit));
      },
    },
  ];
}
