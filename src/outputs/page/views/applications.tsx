// What is the traffic? All applications and services, and the hosts and flows of one.
import type { ListPage, Row } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { bitRate, count, NOTHING, octets, plural, shareOf } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { adjust, linkTo } from "../client/route.ts";
import { countColumn } from "../parts/cells.tsx";
import { Choice, Tile } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { type UsageKind, UsageLink, usageText, whereIs } from "../parts/usage-cells.tsx";
import { DIRECTION_COLUMNS, HOST_COLUMN, NoUsage, octetsColumn, UsageList } from "./usage-list.tsx";
import { hasRates, pathOf, type ViewProps } from "./view.ts";

type Named = Row<"applications"> | Row<"services">;

const COUNTS: readonly Column<Named>[] = [
  countColumn("Flows", "flows"),
  octetsColumn("From clients", "clientOctets"),
  octetsColumn("From servers", "serverOctets"),
];

const APPLICATION_COLUMNS: readonly Column<Row<"applications">>[] = [
  { title: "Application", sort: "application", cell: (row) => <UsageLink kind="application" name={row.application} /> },
  ...COUNTS,
];

const SERVICE_COLUMNS: readonly Column<Row<"services">>[] = [
  { title: "Service", sort: "service", cell: (row) => <UsageLink kind="service" name={row.service} /> },
  { title: "Category", sort: "category", isMinor: true, cell: (row) => <span class="muted">{row.category}</span> },
  ...COUNTS,
];

export function Applications(props: ViewProps) {
  if (!props.source.hasUsage) return <NoUsage />;
  const shared = { ...props, hasShares: true };
  return (
    <>
      <UsageList
        {...shared}
        title="Services"
        list="services"
        id="services-"
        columns={SERVICE_COLUMNS}
        searchHint="Service or category"
      />
      <UsageList
        {...shared}
        title="Applications"
        list="applications"
        id=""
        columns={APPLICATION_COLUMNS}
        searchHint="Application, such as ssh"
      />
    </>
  );
}

function Detail({ kind, ...props }: ViewProps & { kind: UsageKind }) {
  const { source, given } = props;
  const { name = "" } = given;
  const where = `${kind}=${name}`;
  const page = usePolled<ListPage<Named>>(withQuery(pathOf(source, `${kind}s`), { where })).data;
  // The hosts' applications have the row "unknown" too. Their services, and the flows, have null.
  const ofHosts = kind === "service" ? whereIs(kind, name) : where;
  const locals = withQuery(pathOf(source, `host-${kind}s`), { where: [ofHosts, "isLocal=true"], limit: 1 });
  const hasLocals = usePolled<ListPage<unknown>>(locals, 10_000).data?.matching !== 0;
  if (!source.hasUsage) return <NoUsage />;
  const row = page?.rows.at(0);
  const isLocal = (given.hosts ?? (hasLocals ? "local" : "all")) === "local";
  const choice = (
    <Choice
      label="Hosts"
      choices={[
        ["local", "Local"],
        ["all", "All"],
      ]}
      chosen={isLocal ? "local" : "all"}
      onChoose={(hosts) => adjust({ hosts, from: 0 })}
    />
  );
  return (
    <>
      <h2 class="subject">
        <strong>{usageText(kind, name)}</strong>
        {row && "category" in row && <span class="muted">{row.category}</span>}
        <a href={linkTo("flows", { where: whereIs(kind, name) })}>Show its flows</a>
      </h2>
      {row && (
        <div class="tiles">
          {hasRates(props) && (
            <Tile label="Now" value={row.bitsPerSecond === null ? NOTHING : bitRate(row.bitsPerSecond)}>
              Both directions
            </Tile>
          )}
          <Tile label="Total" value={octets(row.octets)}>
            {shareOf(row.octets, page?.sourceOctets)} of IP octets
          </Tile>
          <Tile label="From servers" value={octets(row.serverOctets)}>
            {octets(row.clientOctets)} from clients
          </Tile>
          <Tile label="Flows" value={count(row.flows)}>
            {plural(row.packets, "packet")}
          </Tile>
        </div>
      )}
      <UsageList<Row<"host-usage">>
        {...props}
        title="Hosts"
        list={`host-${kind}s`}
        id=""
        filter={{ where: isLocal ? [ofHosts, "isLocal=true"] : ofHosts }}
        columns={[
          HOST_COLUMN,
          { ...countColumn("Flows", "flows"), cell: (host) => <FlowsLink {...host} where={whereIs(kind, name)} /> },
          ...DIRECTION_COLUMNS,
        ]}
        pageSize={25}
        searchHint="Name or address"
        tools={choice}
      />
    </>
  );
}

function FlowsLink({ address, flows, where }: { address: string; flows: number; where: string }) {
  return (
    <a href={linkTo("flows", { host: address, where })} aria-label={`${plural(flows, "flow")} of ${address}`}>
      {count(flows)}
    </a>
  );
}

export const Application = (props: ViewProps) => <Detail {...props} kind="application" />;
export const Service = (props: ViewProps) => <Detail {...props} kind="service" />;
