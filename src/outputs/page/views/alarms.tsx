import type { Alarm, LogEntry, Rows } from "../client/answers.ts";
import { count, duration, NOTHING, timeOfDay } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { CsvButton } from "../parts/downloads.tsx";
import { List } from "../parts/list.tsx";
import { useEventPackets } from "../parts/packet-columns.tsx";
import { Card, Empty, Meter, Pending, Pill, Stacked } from "../parts/parts.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { timeAt, type ViewProps } from "./view.ts";

function Level({ value, risingThreshold, fallingThreshold }: Alarm) {
  if (value === null) return <Pill>No sample</Pill>;
  if (value >= risingThreshold) return <Pill tone="error">High</Pill>;
  return value <= fallingThreshold ? <Pill tone="info">Low</Pill> : <Pill tone="ok">Between</Pill>;
}

function sampling({ sampleType, intervalSeconds }: Alarm): string {
  return `${sampleType === "deltaValue" ? "change in" : "value every"} ${duration(intervalSeconds)}`;
}

function nearness({ value, risingThreshold }: Alarm) {
  const share = value !== null && risingThreshold > 0 ? value / risingThreshold : 0;
  return <Meter share={share} tone={share >= 1 ? "error" : undefined} />;
}

const COLUMNS: readonly Column<Alarm>[] = [
  {
    title: "Variable",
    cell: (row) => (
      <Stacked note={sampling(row)}>
        <strong class="long">{row.variable}</strong>
      </Stacked>
    ),
  },
  { title: "Level", cell: Level },
  { title: "Sample", isNumber: true, cell: ({ value }) => (value === null ? NOTHING : count(value)) },
  { title: "Falling", isNumber: true, isMinor: true, cell: (row) => count(row.fallingThreshold) },
  { title: "Rising", isNumber: true, isMinor: true, cell: (row) => count(row.risingThreshold) },
  { title: "Of rising", isMinor: true, cell: nearness },
  {
    title: "Owner",
    isMinor: true,
    cell: (row) => <Stacked note={`${row.table} ${row.index}`}>{row.owner || NOTHING}</Stacked>,
  },
];

export function Cause({ notification }: Pick<LogEntry, "notification">) {
  if (/rising/i.test(notification)) return <Pill tone="error">Rising</Pill>;
  return /falling/i.test(notification) ? <Pill tone="info">Falling</Pill> : <Pill>Match</Pill>;
}

export function Alarms({ source }: ViewProps) {
  const polled = usePolled<Rows<Alarm>>("alarms");
  const packets = useEventPackets<LogEntry>((row) => timeAt(source, row.timeSeconds));
  const alarms = polled.data?.rows;
  return (
    <>
      <Card title="Thresholds" aside={<CsvButton of="Thresholds" path="alarms" />}>
        {!alarms ? (
          <Pending polled={polled} />
        ) : alarms.length > 0 ? (
          <Table label="Thresholds" columns={COLUMNS} rows={alarms} keyOf={({ table, index }) => table + index} />
        ) : (
          <Empty title="No alarms are set">
            Add one with <code>rmon-probe alarm add</code>, or under <code>rows.alarm</code> in the config file.
          </Empty>
        )}
      </Card>
      <List<LogEntry>
        title="Event log"
        path="events"
        defaultSort="-timeSeconds"
        searchHint="Text of an entry"
        empty={["Nothing has been logged", "An event of the type log or logandtrap adds an entry each time it fires."]}
        columns={[
          {
            title: "Time",
            sort: "-timeSeconds",
            cell: (row) => <time>{timeOfDay(timeAt(source, row.timeSeconds))}</time>,
          },
          { title: "Cause", isMinor: true, cell: Cause },
          { title: "Event", sort: "event", isMinor: true, cell: (row) => row.eventDescription || row.event },
          { title: "Description", cell: (row) => <span class="long">{row.description}</span> },
          ...packets,
        ]}
      />
    </>
  );
}
