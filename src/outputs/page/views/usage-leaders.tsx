// Who is using the link, and for what? The overview leads with this.
import type { ComponentChildren } from "preact";
import type { ListPage, Row } from "../client/answers.ts";
import { type Query, withQuery } from "../client/api.ts";
import { bitRate, octets } from "../client/format.ts";
import { type Polled, usePolled } from "../client/polling.ts";
import { linkTo } from "../client/route.ts";
import { Bars, Card, Empty, Pending } from "../parts/parts.tsx";
import { UsageLink, WhatLink } from "../parts/usage-cells.tsx";
import { hasEnded, hasRates, pathOf, type ViewProps } from "./view.ts";

const SHOWN = 6;

type Counted = Pick<Row<"applications">, "octets" | "bitsPerSecond">;

function useLeaders<Shown>(props: ViewProps, list: string | undefined, query: Query = {}): Polled<ListPage<Shown>> {
  const sort = hasRates(props) ? "-bitsPerSecond" : "-octets";
  return usePolled(list && withQuery(pathOf(props.source, list), { ...query, sort, limit: SHOWN }));
}

interface LeadersProps<Shown> {
  title: string;
  aside: ComponentChildren;
  polled: Polled<ListPage<Shown>>;
  isLive: boolean;
  labelOf(row: Shown): ComponentChildren;
}

function Leaders<Shown extends Counted>({ title, aside, polled, isLive, labelOf }: LeadersProps<Shown>) {
  const bars = polled.data?.rows
    .map((row) => ({ label: labelOf(row), value: isLive ? (row.bitsPerSecond ?? 0) : row.octets }))
    .filter(({ value }) => value > 0)
    .map((bar) => ({ ...bar, text: isLive ? bitRate(bar.value) : octets(bar.value) }));
  const empty = <Empty title={isLive ? "Nothing in the last few seconds" : "None"} />;
  return (
    <Card title={title} aside={aside}>
      {!bars ? <Pending polled={polled} /> : bars.length > 0 ? <Bars bars={bars} /> : empty}
    </Card>
  );
}

function WhoAndWhat(row: Row<"host-services">) {
  const { address, name } = row;
  return (
    <>
      <a class={name === null ? "address" : "who"} href={linkTo("host", { address })} title={address}>
        {name ?? address}
      </a>
      : <WhatLink {...row} />
    </>
  );
}

/** Where no host is local, as on a link between providers, any host will do. */
function TopUsers(props: ViewProps) {
  const local = useLeaders<Row<"host-services">>(props, "host-services", { where: "isLocal=true" });
  const hasNoLocals = local.data !== undefined && local.data.matching === 0 && local.data.total > 0;
  const any = useLeaders<Row<"host-services">>(props, hasNoLocals ? "host-services" : undefined);
  const isLive = hasRates(props);
  const totals = hasEnded(props) ? "By totals: the capture has ended" : "By totals so far";
  const note = `${isLive ? "By present rate" : totals}${hasNoLocals ? ". No host is local, so all are shown." : ""}`;
  return (
    <Leaders
      title={isLive ? "Who is using the link" : "Who used the link"}
      aside={<small class="muted">{note}</small>}
      polled={hasNoLocals ? any : local}
      isLive={isLive}
      labelOf={WhoAndWhat}
    />
  );
}

export function UsageLeaders(props: ViewProps) {
  const shared = { isLive: hasRates(props), aside: <a href={linkTo("applications")}>Show all</a> };
  const services = useLeaders<Row<"services">>(props, "services", { where: "service!=unknown" });
  const applications = useLeaders<Row<"applications">>(props, "applications");
  return (
    <div class="columns leaders">
      <TopUsers {...props} />
      <Leaders
        {...shared}
        title="Top services"
        polled={services}
        labelOf={({ service, category }) => (
          <>
            <UsageLink kind="service" name={service} /> {category && <span class="muted">· {category}</span>}
          </>
        )}
      />
      <Leaders
        {...shared}
        title="Top applications"
        polled={applications}
        labelOf={({ application }) => <UsageLink kind="application" name={application} />}
      />
    </div>
  );
}
