// Active and recent flows, of all hosts or of one.
import type { ComponentChildren } from "preact";
import { hostIn } from "../../../engine/dataset/host-labels.ts";
import type { Row } from "../client/answers.ts";
import { hasPorts, serviceText } from "../client/endpoints.ts";
import { bitRate, count, delay, duration, NOTHING, plural, timeOfDay } from "../client/format.ts";
import { adjust, linkTo } from "../client/route.ts";
import { delayColumn, FlowEnd, Octets, OnlyHost } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import { MirrorFaults } from "../parts/mirror-faults.tsx";
import { useFlowPackets } from "../parts/packet-columns.tsx";
import { Card, Choice, Empty, Pill, Stacked } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Flow = Row<"flows"> | Row<"recent-flows">;

const FAILED_ENDS = ["refused", "unanswered", "evicted"];

function Time({ flow, shown }: { flow: Flow; shown: "start" | "end" }) {
  const time = flow[shown];
  if (time === null || flow.start === null || flow.end === null) return <>{NOTHING}</>;
  const lengthMs = Date.parse(flow.end) - Date.parse(flow.start);
  const length = lengthMs >= 60_000 ? duration(lengthMs / 1000) : lengthMs > 0 ? delay(1000 * lengthMs) : "<1 ms";
  return (
    <Stacked note={`${shown === "start" ? "for" : "after"} ${length}`}>
      <time dateTime={time}>
        {timeOfDay(Date.parse(time))
          .split(" ")
          .map((part) => (
            <div key={part}>{part}</div>
          ))}
      </time>
    </Stacked>
  );
}

const ENDS: readonly Column<Flow>[] = [
  {
    title: "Client",
    sort: "clientName",
    cell: (flow) => (
      <FlowEnd host={hostIn(flow, "client")} detail={hasPorts(flow.protocol) && `port ${flow.clientPort}`} />
    ),
  },
  {
    title: "Server",
    sort: "serverName",
    cell: (flow) => (
      <FlowEnd
        host={hostIn(flow, "server")}
        detail={serviceText(flow.protocol, flow.serverPort) + (flow.vlan ? `, VLAN ${flow.vlan}` : "")}
      />
    ),
  },
  {
    title: "Service",
    sort: "service",
    isMinor: true,
    cell: ({ application, service }) => (
      <Stacked note={service && application}>{service ?? application ?? NOTHING}</Stacked>
    ),
  },
];

const OCTETS: Column<Flow> = {
  title: "Octets",
  sort: "-octets",
  isNumber: true,
  cell: ({ octets, packets }) => (
    <Stacked note={<span class="minor">{plural(packets, "packet")}</span>}>
      <Octets value={octets} />
    </Stacked>
  ),
};

const HEALTH: readonly Column<Flow>[] = [
  delayColumn("Round trip", "rttUs"),
  delayColumn("Response", "meanResponseTimeUs"),
  {
    title: "Retrans.",
    sort: "-retransmissions",
    isNumber: true,
    isMinor: true,
    cell: ({ retransmissions }) => (
      <span class={retransmissions ? "warning" : "muted"}>
        {retransmissions === null ? NOTHING : count(retransmissions)}
      </span>
    ),
  },
];

const ACTIVE_COLUMNS: readonly Column<Row<"flows">>[] = [
  ...ENDS,
  {
    title: "Now",
    sort: "-bitsPerSecond",
    isNumber: true,
    cell: ({ isClosed, bitsPerSecond }) => (isClosed ? <span class="muted">closed</span> : bitRate(bitsPerSecond)),
  },
  { ...OCTETS, isMinor: true },
  ...HEALTH,
  { title: "Started", sort: "-start", isMinor: true, cell: (flow) => <Time flow={flow} shown="start" /> },
];

const RECENT_COLUMNS: readonly Column<Row<"recent-flows">>[] = [
  ...ENDS,
  OCTETS,
  ...HEALTH,
  { title: "Last frame", sort: "-end", isMinor: true, cell: (flow) => <Time flow={flow} shown="end" /> },
  {
    title: "End",
    sort: "endReason",
    isMinor: true,
    cell: ({ endReason }) => <Pill tone={FAILED_ENDS.includes(endReason) ? "warning" : "plain"}>{endReason}</Pill>,
  },
];

interface FlowListProps extends ViewProps {
  /** Only the flows of this IP address. */
  host?: string;
  /** Tells its settings in the address from those of another list in the view. */
  id?: string;
  intro?: ComponentChildren;
}

export function FlowList({ probe, source, given, host, id = "", intro }: FlowListProps) {
  const [ofRecent, ofActive] = [useFlowPackets(source), useFlowPackets(source, true)];
  if (!source.flows) {
    return (
      <Card title="Flows">
        <Empty title="Flows are not followed">
          To see them, add <code>flows</code> to <code>--collect</code>.
        </Empty>
      </Card>
    );
  }
  // Every flow ends with its source.
  const hasEnded = probe.isClockStopped || (source.kind !== "live" && source.status !== "up");
  const isRecent = (given[`${id}show`] ?? (hasEnded ? "recent" : "active")) === "recent";
  const tools = (
    <Choice
      label="Flows"
      choices={[
        ["active", "Active"],
        ["recent", "Recent"],
      ]}
      chosen={isRecent ? "recent" : "active"}
      onChoose={(show) => adjust({ [`${id}show`]: show, [`${id}sort`]: "", [`${id}from`]: 0 })}
    />
  );
  const shared = { host, id, tools, intro, searchHint: "Name, address or port", pageSize: id ? 10 : undefined };
  const ofHost = host ? ` of ${host}` : "";
  return isRecent ? (
    <List<Row<"recent-flows">>
      {...shared}
      title="Recent flows"
      path={pathOf(source, "recent-flows")}
      columns={[...RECENT_COLUMNS, ...ofRecent]}
      defaultSort="-end"
      empty={[
        `No recent flows${ofHost}`,
        hasEnded ? "The latest flows of IPv4 and IPv6 are kept." : "A flow comes here once it has closed or gone idle.",
      ]}
    />
  ) : (
    <List<Row<"flows">>
      {...shared}
      title="Active flows"
      path={pathOf(source, "flows")}
      columns={[...ACTIVE_COLUMNS, ...ofActive]}
      keyOf={(flow) => [flow.protocol, flow.client, flow.clientPort, flow.server, flow.serverPort].join(" ")}
      defaultSort="-bitsPerSecond"
      empty={[
        `No active flows${ofHost}`,
        hasEnded ? "They have all ended with their source: see Recent." : "Those that have ended are under Recent.",
      ]}
    />
  );
}

/** For a host's page. */
export function HostFlows(props: ViewProps & { host: string }) {
  const intro = (
    <p class="notice">
      <a href={linkTo("flows", { host: props.host })}>Open in Flows</a>
    </p>
  );
  return <FlowList {...props} id="flows-" intro={intro} />;
}

export function Flows(props: ViewProps) {
  const { host } = props.given;
  return (
    <>
      <MirrorFaults source={props.source} />
      <FlowList {...props} host={host} intro={host && <OnlyHost host={host} what="flows" />} />
    </>
  );
}
