// The chart of a time range, and the link's totals for it.
import type { Answer, LinkPoint } from "../../../features/archive/query/answers.ts";
import type { Series } from "../client/answers.ts";
import { count, duration, octets, roughCount } from "../client/format.ts";
import { rangeOf } from "../client/range.ts";
import { adjust, linkWith } from "../client/route.ts";
import { CsvButton } from "../parts/downloads.tsx";
import { Card, Choice, Empty, Pending, Tile } from "../parts/parts.tsx";
import { type Band, StackedChart } from "../parts/stacked-chart.tsx";
import { Notes, useArchive } from "./archive-table.tsx";
import { type Filters, keyText, NONE, OTHER, type PastProps, questionOf } from "./past-question.ts";

const COLOURS = ["accent", "second", "third", "amber", "rose", "olive"];

const STACKS = [
  ["application", "Application"],
  ["service", "Service"],
  ["host", "Host"],
] as const;

type Stack = (typeof STACKS)[number][0];

interface TrafficChartProps extends PastProps {
  filters: Filters;
  /** What it is stacked by, unless the reader chooses or a filter leaves only one of them. */
  by?: Stack;
}

function Stacks({ by, ...props }: TrafficChartProps & { by: Stack }) {
  const { filters } = props;
  const query = { ...questionOf(props, filters), by, top: COLOURS.length };
  const polled = useArchive<Series>("series", query);
  const series = polled.data;
  const bands = series?.keys.map(({ key: value, name }, place): Band => {
    const key = String(value ?? NONE);
    if (key === OTHER) return { label: keyText(by, key), colour: "rest" };
    const href = filters[by] ? undefined : linkWith({ [by]: key, by: "" });
    return { label: name ?? keyText(by, key), colour: COLOURS[place], href };
  });
  const tools = (
    <div class="tools brief">
      <Choice label="Stack by" choices={STACKS} chosen={by} onChoose={(chosen) => adjust({ by: chosen })} />
      <CsvButton of="Traffic" path="archive/series" query={query} />
    </div>
  );
  const zoom = (from: number, to: number): void => location.assign(linkWith({ range: rangeOf(from, to) }));
  return (
    <Card title="Traffic" aside={tools}>
      <Notes polled={polled} />
      {!series || !bands ? (
        <Pending polled={polled} />
      ) : series.rows.every((row) => row.octets === null) ? (
        <Empty title="The archive has nothing for this time">
          {series.leftOut ? "Take a filter off" : "The probe was not running, or that time has been deleted. Try All"}.
        </Empty>
      ) : (
        <div aria-busy={polled.isStale}>
          <StackedChart series={series} bands={bands} onZoom={zoom} />
          <small class="note notice">
            Means over {duration(series.stepSeconds)}. Click a band to narrow to it, or drag to choose a time.
            {by === "host" && " A flow counts for both of its hosts, so the stack is twice the traffic."}
          </small>
        </div>
      )}
    </Card>
  );
}

export function TrafficChart(props: TrafficChartProps) {
  const { filters, given } = props;
  const open = filters.application || filters.service ? "host" : "application";
  const usual = props.by && !filters[props.by] ? props.by : open;
  const by = STACKS.find(([name]) => name === given.by)?.[0] ?? usual;
  return <Stacks key={by} {...props} by={by} />;
}

export function LinkTiles(props: PastProps) {
  const rows = useArchive<Answer<LinkPoint>>("link", questionOf(props)).data?.rows ?? [];
  const sum = (key: Exclude<keyof LinkPoint, "time">): number => rows.reduce((all, row) => all + (row[key] ?? 0), 0);
  if (sum("watchedSeconds") === 0) return null;
  return (
    <div class="tiles">
      <Tile label="On the link" value={octets(sum("octets"))}>
        In {duration(sum("watchedSeconds"))} of watching
      </Tile>
      <Tile label="Frames" value={roughCount(sum("frames"))}>
        {roughCount(sum("broadcastFrames") + sum("multicastFrames"))} to groups
      </Tile>
      <Tile label="Errors" value={count(sum("badFrames"))} tone={sum("badFrames") > 0 ? "warning" : undefined}>
        Damaged frames
      </Tile>
      <Tile label="Lost" value={count(sum("lostFrames"))} tone={sum("lostFrames") > 0 ? "error" : undefined}>
        Frames that were not counted
      </Tile>
    </div>
  );
}
