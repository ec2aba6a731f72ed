// What each traffic view shows for a time range, from the archive.
import type { ComponentChildren, FunctionComponent } from "preact";
import { useContext } from "preact/hooks";
import type { Answer, Sum } from "../../../features/archive/query/answers.ts";
import { linkTo, linkWith } from "../client/route.ts";
import { Stores } from "../client/stores.ts";
import { isMac } from "../parts/cells.tsx";
import { PacketsButton } from "../parts/downloads.tsx";
import { Card, Empty, Pending } from "../parts/parts.tsx";
import { useArchive } from "./archive-table.tsx";
import { LinkTiles, TrafficChart } from "./past-chart.tsx";
import { FILTERS, type Filters, filtersIn, keyText, NONE, type PastProps, questionOf } from "./past-question.ts";
import {
  HostTotals,
  PastConversations,
  PastEvents,
  PastFlows,
  PastHosts,
  PastServers,
  PastUsage,
  type TableProps,
} from "./past-tables.tsx";

/** Rows of a table that is one of several, and of one that is the view's subject. */
const [FEW, MANY] = [8, 25];

/** The filters in the address, each with a link that takes it off. */
function Narrowing({ given, source, span }: PastProps) {
  const filters = filtersIn(given);
  const { host, server, port, application, service } = filters;
  if (Object.keys(filters).length === 0) return null;
  return (
    <section class="tools narrowing" aria-label="Filters">
      <span class="muted">Only</span>
      {FILTERS.filter((name) => filters[name]).map((name) => (
        <a key={name} class="pill" href={linkWith({ ...filters, where: "", [name]: "" })} aria-label={`Any ${name}`}>
          {name} {keyText(name, filters[name] ?? "")} ×
        </a>
      ))}
      {host && <a href={linkTo("host", { address: host })}>Open the host's page</a>}
      {/* The recording knows addresses and ports, but no applications. */}
      {!application && !service && (
        <PacketsButton of="what is shown" span={span} query={{ source: source.ifIndex, host: host ?? server, port }} />
      )}
    </section>
  );
}

/** `own` gives the filters that the view stands for. */
function pastView(
  Body: FunctionComponent<TableProps>,
  own: (given: PastProps["given"]) => Filters = () => ({}),
): FunctionComponent<PastProps> {
  return (props) => {
    const { archive } = useContext(Stores);
    if (!archive) return <Pending polled={{ isStale: false }} />;
    if (archive.state === "off") {
      return (
        <Card title="The past">
          <Empty title="This probe keeps no archive">
            To look back, start it with <code>--archive DIR</code> (see docs/archive.md).
          </Empty>
        </Card>
      );
    }
    return (
      <>
        {archive.fault && <p class="card outage">The archive is failing: {archive.fault}</p>}
        {props.source.kind === "demo" && <p class="muted">What lies before the demo's start is made up.</p>}
        <Narrowing {...props} />
        <Body {...props} filters={{ ...filtersIn(props.given), ...own(props.given) }} limit={MANY} />
      </>
    );
  };
}

/** Who and what, beneath the chart. The flows come first once both are chosen. */
function Breakdown({ children, ...given }: TableProps & { children?: ComponentChildren }) {
  const props = { ...given, limit: FEW };
  const { host, application, service } = props.filters;
  const isNarrow = Boolean(host && (application || service));
  return (
    <>
      <TrafficChart {...props} />
      {isNarrow && <PastFlows {...props} />}
      <PastHosts {...props} />
      <div class="columns wide">
        <PastUsage {...props} by="service" />
        <PastUsage {...props} by="application" />
      </div>
      {children}
      {!isNarrow && <PastFlows {...props} />}
    </>
  );
}

function HostPast({ host, ...props }: TableProps & { host: string }) {
  const sums = useArchive<Answer<Sum>>("sums", { ...questionOf(props, { host }), by: "host", limit: 2 });
  const name = sums.data?.rows.find((row) => row.host === host)?.name;
  return (
    <>
      <h2 class="subject">
        {name && <strong>{name}</strong>}
        <span class="address">{host}</span>
        <PacketsButton of={host} span={props.span} query={{ source: props.source.ifIndex, host }} />
      </h2>
      <Breakdown {...props}>
        <HostTotals {...props} host={host} />
      </Breakdown>
    </>
  );
}

function usageView(kind: "application" | "service") {
  const keyIn = ({ name = "unknown" }: PastProps["given"]): string => (name === "unknown" ? NONE : name);
  const Body = (props: TableProps) => (
    <>
      <h2 class="subject">
        <strong>{keyText(kind, keyIn(props.given))}</strong>
      </h2>
      <Breakdown {...props} />
    </>
  );
  return pastView(Body, (given) => ({ [kind]: keyIn(given) }));
}

/** By the name of the view. */
export const PAST_VIEWS: ReadonlyMap<string, FunctionComponent<PastProps>> = new Map(
  Object.entries({
    overview: pastView((props) => (
      <Breakdown {...props}>
        {Object.keys(props.filters).length === 0 && <LinkTiles {...props} />}
        <PastEvents {...props} limit={FEW} />
        <PastServers {...props} limit={FEW} />
      </Breakdown>
    )),
    applications: pastView((props) => (
      <>
        <TrafficChart {...props} />
        <PastUsage {...props} by="service" />
        <PastUsage {...props} by="application" />
        {Object.keys(props.filters).length > 0 && <PastFlows {...props} />}
      </>
    )),
    application: usageView("application"),
    service: usageView("service"),
    flows: pastView((props) => (
      <>
        <TrafficChart {...props} />
        <PastFlows {...props} />
      </>
    )),
    servers: pastView(PastServers),
    hosts: pastView((props) => (
      <>
        <TrafficChart {...props} by="host" />
        <PastHosts {...props} />
        {Object.keys(props.filters).length > 0 && <PastFlows {...props} />}
      </>
    )),
    host: pastView(
      (props) => {
        const { host } = props.filters;
        if (host && !isMac(host)) return <HostPast {...props} host={host} />;
        return (
          <Card title={host ?? "Host"}>
            <Empty title="The archive knows hosts by IP address">Choose Live, and then one of its IP addresses.</Empty>
          </Card>
        );
      },
      ({ address }) => ({ host: address }),
    ),
    conversations: pastView(PastConversations),
    alarms: pastView(PastEvents),
  }),
);
