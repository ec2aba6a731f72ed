// The first screen: who is using the link, and is the mirror working?
import type { Bucket, Histories, Rows, Source } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { bitRate, count, duration, NOTHING, octets, percent, roughCount } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { LIVE_SECONDS, type Rates, ratesOf, utilizationOf } from "../client/rates.ts";
import { Chart } from "../parts/chart.tsx";
import { Icon } from "../parts/icon.tsx";
import { Bars, Card, Empty, Meter, Tile } from "../parts/parts.tsx";
import { TopCircuits, TopHosts, TopProtocols } from "./leaders.tsx";
import { SlowestServers } from "./servers.tsx";
import { UsageLeaders } from "./usage-leaders.tsx";
import { pathOf, timeAt, type ViewProps } from "./view.ts";

const HISTORY_POLL_MS = 30_000;

function Verdict({ source }: { source: Source }) {
  const [first, ...others] = source.diagnoses;
  return (
    <section class={`card verdict ${first.level}`} aria-label="Diagnosis">
      <div class="headline">
        <span class={`badge ${first.level}`}>
          <Icon name={first.level} />
        </span>
        <div>
          <h2 aria-live="polite">{first.title}</h2>
          <p>{first.advice}</p>
        </div>
      </div>
      {others.length > 0 && (
        <ul>
          {others.map(({ level, title, advice }, place) => (
            <li key={place}>
              <span class={`badge ${level}`}>
                <Icon name={level} />
              </span>
              <p>
                <strong>{title}.</strong> {advice}
              </p>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}

function Tiles({ probe: { isClockStopped, uptimeSeconds }, source, live }: ViewProps) {
  const { totals, bitsPerSecond } = source;
  const average = uptimeSeconds > 0 ? ratesOf(totals, uptimeSeconds, uptimeSeconds) : undefined;
  const rates = isClockStopped ? average : live.at(-1);
  const utilization = rates && utilizationOf(rates, source);
  const lost = Object.values(source.lost).reduce((sum, each) => sum + each);
  const units = source.medium === "atm" ? "cells" : "frames";
  const named = (name: string): string => (isClockStopped ? `Mean ${name.toLowerCase()}` : name);
  const shareOf = (part: number): string =>
    part > 0 ? `${percent(part / (totals.frames + lost))} of all ${units}` : "None so far";
  return (
    <div class="tiles">
      <Tile label={named("Throughput")} value={rates ? bitRate(rates.bits) : NOTHING}>
        {octets(totals.octets)} in {isClockStopped && uptimeSeconds >= 1 ? duration(uptimeSeconds) : "all"}
      </Tile>
      <Tile
        label={named(source.medium === "atm" ? "Cell rate" : "Frame rate")}
        value={rates ? `${count(Math.round(rates.frames))} /s` : NOTHING}
      >
        {roughCount(totals.frames)} {units} in all
      </Tile>
      <Tile label={named("Utilization")} value={utilization === undefined ? NOTHING : percent(utilization)}>
        {bitsPerSecond ? (
          <span class="gauged">
            <Meter share={utilization ?? 0} /> of {bitRate(bitsPerSecond)}
          </span>
        ) : (
          "Speed not known"
        )}
      </Tile>
      <Tile label="Errors" value={count(totals.badFrames)} tone={totals.badFrames > 0 ? "warning" : undefined}>
        {shareOf(totals.badFrames)}
      </Tile>
      <Tile label="Lost" value={count(lost)} tone={lost > 0 ? "error" : undefined}>
        {shareOf(lost)}
      </Tile>
    </div>
  );
}

/** What the finest history has from before the page was opened, and then what the page has seen. */
function useTimeline({ probe, source, live }: ViewProps): readonly Rates[] {
  const path = pathOf(source, "history");
  const histories = usePolled<Histories>(path, HISTORY_POLL_MS).data?.rows ?? [];
  const [finest] = histories.toSorted((a, b) => a.intervalSeconds - b.intervalSeconds);
  const latest = finest && withQuery(`${path}/${finest.index}`, { limit: LIVE_SECONDS });
  const buckets = usePolled<Rows<Bucket>>(latest, probe.isClockStopped ? 2000 : HISTORY_POLL_MS).data?.rows ?? [];
  const past = buckets.map((bucket) =>
    ratesOf(bucket, bucket.startSeconds + finest.intervalSeconds, finest.intervalSeconds),
  );
  if (probe.isClockStopped) return past;
  const [from, to] = [probe.uptimeSeconds - LIVE_SECONDS, live.at(0)?.endSeconds ?? Number.POSITIVE_INFINITY];
  return [...past.filter(({ endSeconds }) => endSeconds > from && endSeconds < to), ...live];
}

function Throughput(props: ViewProps) {
  const { probe, source } = props;
  const timeline = useTimeline(props);
  const span = timeline.length > 1 ? timeline[timeline.length - 1].endSeconds - timeline[0].endSeconds : 0;
  return (
    <Card title="Traffic" aside={span > 0 && <span class="muted">over {duration(span)}</span>}>
      {span > 0 ? (
        <Chart
          times={timeline.map(({ endSeconds }) => timeAt(source, endSeconds) / 1000)}
          lines={[{ label: "Throughput", colour: "accent", values: timeline.map(({ bits }) => bits) }]}
          format={bitRate}
          height={170}
        />
      ) : probe.isClockStopped ? (
        <Empty title="No chart">A file is drawn from its history, which has fewer than two intervals.</Empty>
      ) : (
        <div class="empty waiting">Measuring…</div>
      )}
    </Card>
  );
}

function Trouble({ source: { lost, totals, atm } }: { source: Source }) {
  const bars = (counts: Record<string, number>) =>
    Object.entries(counts).map(([label, value]) => ({ label, value, text: count(value) }));
  const errors: Record<string, number> = atm
    ? { "Damaged cells": atm.damagedCells, "AAL5 errors": atm.aal5Errors }
    : {
        "CRC errors": totals.crcErrors,
        "Undersize and fragments": totals.undersize + totals.fragments,
        Jabbers: totals.jabbers,
      };
  const { lostInTables } = totals;
  const losses = { "Lost in the NIC": lost.nic, "Lost in the kernel": lost.kernel, "Lost in the probe": lost.probe };
  return (
    <Card title="Loss and errors">
      <Bars
        bars={bars({ ...losses, ...(lostInTables > 0 && { "Lost in tables": lostInTables }), ...errors })}
        tone="warning"
      />
    </Card>
  );
}

export function Overview(props: ViewProps) {
  const { source } = props;
  // Figures from a faulty mirror mislead, so its diagnosis goes before them.
  const isAmiss = ["warning", "error"].includes(source.diagnoses[0].level);
  return (
    <>
      {isAmiss && <Verdict source={source} />}
      {source.hasUsage && <UsageLeaders {...props} />}
      {!isAmiss && <Verdict source={source} />}
      <Tiles {...props} />
      <Throughput {...props} />
      <SlowestServers source={source} />
      <div class="columns leaders">
        {source.atm ? (
          <TopCircuits source={source} />
        ) : (
          <>
            <TopHosts source={source} />
            <TopProtocols source={source} />
          </>
        )}
        <Trouble source={source} />
      </div>
    </>
  );
}
