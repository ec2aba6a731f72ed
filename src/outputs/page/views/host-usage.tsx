// What a host does, for its page.
import { hostIn } from "../../../engine/dataset/host-labels.ts";
import type { Row } from "../client/answers.ts";
import { countColumn, HostLink } from "../parts/cells.tsx";
import { Stacked } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { UsageLink, WhatLink } from "../parts/usage-cells.tsx";
import { DIRECTION_COLUMNS, UsageList } from "./usage-list.tsx";
import type { ViewProps } from "./view.ts";

const SERVICE: Column<Row<"host-services">> = {
  title: "Service",
  sort: "service",
  cell: (row) => (
    <Stacked note={row.service === null ? "no known service" : row.category}>
      <WhatLink {...row} />
    </Stacked>
  ),
};

const APPLICATION: Column<Row<"host-applications">> = {
  title: "Application",
  sort: "application",
  cell: (row) => <UsageLink kind="application" name={row.application} />,
};

const PEER: Column<Row<"host-peers">> = {
  title: "Peer",
  sort: "peer",
  cell: (row) => <HostLink {...hostIn(row, "peer")} />,
};

const OWN_ADDRESS: Column<Row<"host-usage">> = {
  title: "From address",
  sort: "address",
  isMinor: true,
  cell: ({ address }) => <HostLink address={address} />,
};

/** `addresses` are the IP addresses of one host. */
export function HostUsage({ addresses, ...props }: ViewProps & { addresses: readonly string[] }) {
  if (!props.source.hasUsage || addresses.length === 0) return null;
  const shared = { ...props, filter: { among: addresses.join() } };
  const rest: readonly Column<Row<"host-usage">>[] = [
    ...(addresses.length > 1 ? [OWN_ADDRESS] : []),
    countColumn("Flows", "flows"),
    ...DIRECTION_COLUMNS,
  ];
  // biome-ignore format: a list a line
  return (
    <>
      <UsageList<Row<"host-services">> {...shared} title="Services" list="host-services" id="services-" columns={[SERVICE, ...rest]} searchHint="Service or category" />
      <UsageList<Row<"host-applications">> {...shared} title="Applications" list="host-applications" id="applications-" columns={[APPLICATION, ...rest]} searchHint="Application" />
      <UsageList<Row<"host-peers">> {...shared} title="Peers" list="host-peers" id="peers-" columns={[PEER, ...rest]} searchHint="Name or address" />
    </>
  );
}
