import type { Bucket, Histories, Rows, Source } from "../client/answers.ts";
import { bitRate, duration, percent, roughCount } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { adjust } from "../client/route.ts";
import { Chart, type Line } from "../parts/chart.tsx";
import { CsvButton } from "../parts/downloads.tsx";
import { Bars, Card, Choice, Empty, Pending } from "../parts/parts.tsx";
import { pathOf, timeAt, type ViewProps } from "./view.ts";

function Charts({
  source,
  history: { index, intervalSeconds },
}: {
  source: Source;
  history: Histories["rows"][number];
}) {
  const polled = usePolled<Rows<Bucket>>(pathOf(source, `history/${index}`), intervalSeconds < 10 ? 2000 : 10_000);
  const buckets = polled.data?.rows;
  if (!buckets?.length) {
    return (
      <Card title="Throughput">
        {buckets ? (
          <Empty title="No whole interval yet">
            Intervals of {duration(intervalSeconds)} are in step with the clock, so the first can take twice that long.
          </Empty>
        ) : (
          <Pending polled={polled} />
        )}
      </Card>
    );
  }
  const times = buckets.map(({ startSeconds }) => timeAt(source, startSeconds) / 1000);
  const line = (label: string, colour: Line["colour"], read: (bucket: Bucket) => number): Line => ({
    label,
    colour,
    values: buckets.map(read),
  });
  const rate = (label: string, colour: Line["colour"], read: (bucket: Bucket) => number): Line =>
    line(label, colour, (bucket) => read(bucket) / intervalSeconds);
  const frames = [
    rate("All", "second", (each) => each.frames),
    rate("Broadcast", "warning", (each) => each.broadcastFrames),
    rate("Multicast", "third", (each) => each.multicastFrames),
  ];
  const trouble = [line("Errors", "warning", (each) => each.badFrames), line("Lost", "error", (each) => each.lost)];
  const utilization = line("Utilization", "third", (each) => (each.utilizationPercent ?? 0) / 100);
  return (
    <>
      <Card title="Throughput">
        <Chart times={times} lines={[rate("Throughput", "accent", (each) => 8 * each.octets)]} format={bitRate} />
      </Card>
      <div class="columns wide">
        <Card title="Frames per second">
          <Chart times={times} lines={frames} format={roughCount} height={160} />
        </Card>
        <Card title="Errors and loss per interval">
          <Chart times={times} lines={trouble} format={roughCount} height={160} />
        </Card>
      </div>
      {source.bitsPerSecond && (
        <Card title="Utilization">
          <Chart times={times} lines={[utilization]} format={percent} height={130} />
        </Card>
      )}
    </>
  );
}

function FrameSizes({ source: { frameSizes, totals } }: { source: Source }) {
  const sizes = { "Under 64": totals.undersize + totals.fragments };
  const all = [...Object.entries(sizes), ...Object.entries(frameSizes ?? {})];
  const bars = [...all, ["Longer", totals.oversize + totals.jabbers] as const].map(([label, value]) => ({
    label: label.replace("-", "–"),
    value,
    text: `${roughCount(value)} (${percent(value / totals.frames || 0)})`,
  }));
  return (
    <Card title="Frame sizes" aside={<span class="muted">in octets, since the probe started</span>}>
      <div class="histogram">
        <Bars bars={bars} />
      </div>
    </Card>
  );
}

export function History({ source, given }: ViewProps) {
  const polled = usePolled<Histories>(pathOf(source, "history"), 10_000);
  const histories = polled.data?.rows.toSorted((a, b) => a.intervalSeconds - b.intervalSeconds);
  const chosen = histories?.find(({ index }) => String(index) === given.index) ?? histories?.at(0);
  return (
    <>
      {histories && chosen ? (
        <>
          <div class="tools">
            <span class="muted">Interval</span>
            <Choice
              label="Interval"
              choices={histories.map(({ index, intervalSeconds }) => [String(index), duration(intervalSeconds)])}
              chosen={String(chosen.index)}
              onChoose={(index) => adjust({ index })}
            />
            <CsvButton of="the history" path={pathOf(source, `history/${chosen.index}`)} />
          </div>
          <Charts key={chosen.index} source={source} history={chosen} />
        </>
      ) : (
        <Card title="Throughput">
          {histories ? (
            <Empty title="No history is kept">
              Add <code>history</code> to <code>--collect</code>, or make a row in historyControlTable.
            </Empty>
          ) : (
            <Pending polled={polled} />
          )}
        </Card>
      )}
      <FrameSizes source={source} />
    </>
  );
}
