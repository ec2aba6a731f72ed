// The tables of a time range.
import type { ArchivedEvent, PeriodTotal, ServerHealth } from "../../../features/archive/query/answers.ts";
import type { FlowFields } from "../../../features/flows/flow-fields.ts";
import { hasPorts, serviceText } from "../client/endpoints.ts";
import { delay, duration, NOTHING, timeOfDay } from "../client/format.ts";
import { MINUTE_MS, rangeOf, spanQuery } from "../client/range.ts";
import { adjust, linkTo, linkWith } from "../client/route.ts";
import { breakableName, countColumn, delayColumn, errorColumn, FlowEnd, HostLink, Octets } from "../parts/cells.tsx";
import { useEventPackets, useFlowPackets } from "../parts/packet-columns.tsx";
import { Choice, Meter, Stacked } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { Cause } from "./alarms.tsx";
import { ArchiveTable } from "./archive-table.tsx";
import { type Filters, keyText, NONE, OTHER, type PastProps, questionOf } from "./past-question.ts";
import { octetsColumn } from "./usage-list.tsx";
import type { ViewProps } from "./view.ts";

/** An event's time leads to the traffic of this long before and after it. */
const AROUND_EVENT_MS = 30 * MINUTE_MS;

export interface TableProps extends PastProps {
  filters: Filters;
  limit: number;
}

type Sum = Readonly<Partial<Record<"host" | "name" | "application" | "service" | "conversation", string | null>>> &
  Readonly<Record<"octets" | "flows" | "sentOctets" | "receivedOctets", number>>;

const unsorted = <Shown,>(column: Column<Shown>): Column<Shown> => ({ ...column, sort: undefined });

const DIRECTIONS = [octetsColumn("Sent", "sentOctets"), octetsColumn("Received", "receivedOctets")];

function amountColumns<Shown extends { octets: number; flows: number }>(rows: readonly Shown[]): Column<Shown>[] {
  const most = Math.max(...rows.map(({ octets }) => octets));
  return [
    unsorted<Shown>(countColumn("Flows", "flows")),
    { title: "Total", isNumber: true, cell: (row) => <Octets value={row.octets} /> },
    { title: "Volume", isMinor: true, cell: (row) => <Meter share={row.octets / most} /> },
  ];
}

/** With a host among the filters, its peers. */
export function PastHosts(props: TableProps) {
  const { filters, limit } = props;
  const cell = ({ host, name = null }: Sum) =>
    host && host !== OTHER ? (
      <Stacked note={name && <span class="address">{host}</span>}>
        <a
          class={name ? "who" : "address"}
          href={filters.host ? linkTo("host", { address: host }) : linkWith({ host, by: "" })}
        >
          {name ? breakableName(name) : host}
        </a>
      </Stacked>
    ) : (
      keyText("host", OTHER)
    );
  return (
    <ArchiveTable<Sum>
      title={filters.host ? "Peers" : "Hosts"}
      route="sums"
      query={{ ...questionOf(props, filters), by: "host" }}
      limit={limit}
      arrange={(rows) => rows.filter(({ host }) => host !== filters.host)}
      columns={(rows) => [{ title: "Host", cell }, ...DIRECTIONS.map(unsorted<Sum>), ...amountColumns(rows)]}
      empty="No hosts"
    />
  );
}

export function PastUsage({ by, ...props }: TableProps & { by: "application" | "service" }) {
  const { filters, limit } = props;
  const title = by === "service" ? "Service" : "Application";
  const cell = (row: Sum) => {
    const key = row[by] ?? NONE;
    return key === OTHER || filters[by] ? (
      keyText(by, key)
    ) : (
      <a class="usage" href={linkWith({ [by]: key, by: "" })}>
        {keyText(by, key)}
      </a>
    );
  };
  return (
    <ArchiveTable<Sum>
      title={`${title}s`}
      route="sums"
      query={{ ...questionOf(props, filters), by }}
      limit={limit}
      columns={(rows) => [{ title, cell }, ...amountColumns(rows)]}
      empty={`No ${by}s`}
    />
  );
}

export function PastConversations(props: TableProps) {
  const end = (title: string, place: number): Column<Sum> => ({
    title,
    cell: ({ conversation }) => <HostLink address={conversation?.split(" <> ")[place] ?? ""} />,
  });
  return (
    <ArchiveTable<Sum>
      title="IP conversations"
      route="sums"
      query={{ ...questionOf(props, props.filters), by: "conversation" }}
      limit={props.limit}
      columns={(rows) => [end("Between", 0), end("And", 1), ...amountColumns(rows)]}
      empty="No conversations"
    />
  );
}

const RECORD_COLUMNS: readonly Column<FlowFields>[] = [
  {
    title: "Client",
    cell: ({ client, clientName, protocol, clientPort }) => (
      <FlowEnd host={{ address: client, name: clientName }} detail={hasPorts(protocol) && `port ${clientPort}`} />
    ),
  },
  {
    title: "Server",
    cell: ({ server, serverName, protocol, serverPort }) => (
      <FlowEnd host={{ address: server, name: serverName }} detail={serviceText(protocol, serverPort)} />
    ),
  },
  {
    title: "Service",
    isMinor: true,
    cell: ({ application, service }) => (
      <Stacked note={service && application}>{service ?? application ?? NOTHING}</Stacked>
    ),
  },
  {
    title: "Octets",
    sort: "-octets",
    isNumber: true,
    cell: (row) => <Octets value={row.clientOctets + row.serverOctets} />,
  },
  unsorted<FlowFields>(delayColumn("Round trip", "rttUs")),
  {
    title: "Start",
    sort: "start",
    isMinor: true,
    cell: ({ start }) => (start === null ? NOTHING : <time dateTime={start}>{timeOfDay(Date.parse(start))}</time>),
  },
];

export function PastFlows(props: TableProps) {
  const packets = useFlowPackets(props.source);
  return (
    <ArchiveTable<FlowFields>
      title="Flows"
      route="records"
      query={questionOf(props, props.filters)}
      limit={props.limit}
      defaultSort="-octets"
      orderOf={(sort) => (sort === "octets" ? undefined : sort)}
      columns={() => [...RECORD_COLUMNS, ...packets]}
      tools={<small class="muted">A long flow has a row for each minute</small>}
      empty="No flows"
    />
  );
}

function ServerCell({ server, name, protocol, port }: ServerHealth) {
  if (server === OTHER || port === null) return keyText("server", OTHER);
  const detail = (
    <>
      {serviceText(protocol, port)} · <a href={linkTo("flows", { server, port })}>Flows</a>
    </>
  );
  return <FlowEnd host={{ address: server, name }} detail={detail} />;
}

const SERVER_COLUMNS: readonly Column<ServerHealth>[] = [
  { title: "Server", cell: ServerCell },
  {
    title: "Response",
    sort: "-meanResponseTimeUs",
    isNumber: true,
    cell: (row) => <strong>{delay(row.meanResponseTimeUs)}</strong>,
  },
  delayColumn("Longest", "maxResponseTimeUs"),
  { ...delayColumn("Server side", "serverRttUs"), isMinor: false },
  unsorted<ServerHealth>(delayColumn("Client side", "clientRttUs")),
  countColumn("Flows", "flows"),
  errorColumn("Refused", "refused"),
  errorColumn("Unanswered", "unanswered"),
  countColumn("Retransmitted", "retransmissions"),
];

export function PastServers(props: TableProps) {
  return (
    <ArchiveTable<ServerHealth>
      title="Servers"
      route="servers"
      query={questionOf(props, props.filters)}
      limit={props.limit}
      defaultSort="-meanResponseTimeUs"
      orderOf={(sort) => (sort.startsWith("-") ? sort.slice(1) : undefined)}
      columns={() => SERVER_COLUMNS}
      empty="No servers"
    />
  );
}

function EventTime({ time }: ArchivedEvent) {
  const at = Date.parse(time);
  return (
    <a href={linkTo("overview", { range: rangeOf(at - AROUND_EVENT_MS, at + AROUND_EVENT_MS) })}>
      <time dateTime={time}>{timeOfDay(at)}</time>
    </a>
  );
}

export function PastEvents({ span, limit }: TableProps) {
  const packets = useEventPackets<ArchivedEvent>(({ time }) => Date.parse(time));
  return (
    <ArchiveTable<ArchivedEvent>
      title="Events"
      route="events"
      query={spanQuery(span)}
      limit={limit}
      columns={() => [
        { title: "Time", cell: EventTime },
        { title: "Cause", isMinor: true, cell: Cause },
        { title: "Description", cell: (row) => <span class="long">{row.description}</span> },
        ...packets,
      ]}
      empty="No alarm fired"
    />
  );
}

const PERIODS = [
  ["day", "Day"],
  ["month", "Month"],
] as const;
const DAYS_SHOWN = 31;

/** Of all that the archive has, whatever the time range. */
export function HostTotals({ source, given, host }: ViewProps & { host: string }) {
  const per = given.per === "month" ? "month" : "day";
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  const amount = (title: string, key: "sentOctets" | "receivedOctets"): Column<PeriodTotal> => ({
    title,
    isNumber: true,
    cell: (row) => <Octets value={row[key] ?? 0} />,
  });
  return (
    <ArchiveTable<PeriodTotal>
      title="Totals"
      route="totals"
      query={{ source: source.ifIndex, host, per, timeZone }}
      arrange={(rows) => rows.toReversed().slice(0, DAYS_SHOWN)}
      columns={(rows) => [
        {
          title: per === "day" ? "Day" : "Month",
          cell: (row) => <Stacked note={`watched for ${duration(row.watchedSeconds)}`}>{row.period}</Stacked>,
        },
        amount("Sent", "sentOctets"),
        amount("Received", "receivedOctets"),
        ...amountColumns(rows),
      ]}
      tools={<Choice label="Totals by" choices={PERIODS} chosen={per} onChoose={(each) => adjust({ per: each })} />}
      empty="Nothing is archived yet"
    />
  );
}
