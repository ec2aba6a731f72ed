// The heads of some lists, for the overview.
import type { ListPage, Row, Source } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { octets, roughCount } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { linkTo } from "../client/route.ts";
import { aboutMac, HostLink } from "../parts/cells.tsx";
import { type Bar, Bars, Card, Empty, Pending } from "../parts/parts.tsx";
import { pathOf } from "./view.ts";

const SHOWN = 6;

interface LeadersProps<Shown> {
  title: string;
  view: string;
  path: string;
  barsOf(rows: readonly Shown[]): readonly Bar[];
}

function Leaders<Shown>({ title, view, path, barsOf }: LeadersProps<Shown>) {
  const polled = usePolled<ListPage<Shown>>(path);
  const bars = polled.data && barsOf(polled.data.rows).slice(0, SHOWN);
  return (
    <Card title={title} aside={<a href={linkTo(view)}>Show all</a>}>
      {!bars ? <Pending polled={polled} /> : bars.length > 0 ? <Bars bars={bars} /> : <Empty title="None yet" />}
    </Card>
  );
}

export function TopHosts({ source }: { source: Source }) {
  const barOf = ({ address, name, vendor, outOctets }: Row<"hosts">): Bar => ({
    label: (
      <>
        <HostLink address={address} /> <span class="muted">{name ?? aboutMac(address, vendor)}</span>
      </>
    ),
    value: outOctets,
    text: octets(outOctets),
  });
  const path = withQuery(pathOf(source, "hosts"), { sort: "-outOctets", limit: SHOWN });
  return <Leaders<Row<"hosts">> title="Top talkers" view="hosts" path={path} barsOf={(rows) => rows.map(barOf)} />;
}

/** A frame counts at each layer, so each protocol is given without those that it carries. */
function innermost(rows: readonly Row<"protocols">[]): Bar[] {
  const parentOf = (name: string): string => name.replace(/\.?[^.]*$/, "");
  const inChildren = new Map<string, number>();
  for (const row of rows) inChildren.set(parentOf(row.name), (inChildren.get(parentOf(row.name)) ?? 0) + row.octets);
  return rows
    .filter(({ name }) => !name.startsWith("wildcard-"))
    .map((row) => {
      const value = row.octets - (inChildren.get(row.name) ?? 0);
      return { label: inChildren.has(row.name) ? `${row.name}, other` : row.name, value, text: octets(value) };
    })
    .filter(({ value }) => value > 0)
    .sort((a, b) => b.value - a.value);
}

export function TopProtocols({ source }: { source: Source }) {
  const path = withQuery(pathOf(source, "protocols"), { limit: 1000 });
  return <Leaders title="Top protocols" view="protocols" path={path} barsOf={innermost} />;
}

export function TopCircuits({ source }: { source: Source }) {
  const barOf = ({ vpi, vci, use, cells: [one, other] }: Row<"atm-circuits">): Bar => ({
    label: (
      <>
        {vpi}/{vci} <span class="muted">{use !== "unknown" && use}</span>
      </>
    ),
    value: one + other,
    text: `${roughCount(one + other)} cells`,
  });
  const path = withQuery(pathOf(source, "atm-circuits"), { limit: SHOWN });
  return (
    <Leaders<Row<"atm-circuits">> title="Top circuits" view="atm" path={path} barsOf={(rows) => rows.map(barOf)} />
  );
}
