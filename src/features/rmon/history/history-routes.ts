import { MS_PER_TICK, toTicks } from "../../../clock/clock.ts";
import type { Work } from "../../../clock/slices.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import { Problem } from "../../../engine/dataset/problem.ts";
import { FRAME_TOTALS, LOSSES } from "../../../engine/dataset/total-names.ts";
import { Total } from "../../../engine/records.ts";
import { mapValues } from "../../../map-values.ts";
import type { Served } from "../../served.ts";
import type { Bucket } from "./history.ts";

const COUNTS = { ...FRAME_TOTALS, dropEvents: Total.DropEvents };

/** The source's valid rows of historyControlTable. */
export function describeHistories({ modules }: Served, source: DataSource) {
  const rows = modules.rmon.history.activities().filter((history) => history.source === source);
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

/** The latest `limit` buckets of one of them, oldest first. */
export function* describeHistory(
  { context, modules }: Served,
  source: DataSource,
  index: number,
  limit: number,
): Work<{ index: number; intervalSeconds: number; rows: DescribedBucket[] }> {
  const history = modules.rmon.history.activityOf([index]);
  if (history?.source !== source) {
    throw new Problem(404, `${source.name} has no such history (see /api/v1/sources/${source.ifIndex}/history)`);
  }
  const { buckets, settings } = history;
  const count = Math.min(limit, buckets.size);
  const now = context.dataClock.now();
  const rows: DescribedBucket[] = [];
  for (const bucket of Array.from({ length: count }, (_, place) => buckets.at(buckets.size - count + place))) {
    rows.push(describeBucket(bucket, source, now));
    yield;
  }
  return { index, intervalSeconds: settings.interval, rows };
}
