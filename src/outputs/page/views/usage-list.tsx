// The lists of applications, services and hosts' shares of them, which all end in the same columns.
import type { ComponentChildren } from "preact";
import { hostIn } from "../../../engine/dataset/host-labels.ts";
import type { Row } from "../client/answers.ts";
import type { Query } from "../client/api.ts";
import { HostLink, Octets } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import { Card, Empty } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { hasRates, pathOf, type ViewProps } from "./view.ts";

type Counted = Pick<Row<"applications">, "octets" | "bitsPerSecond">;

export function octetsColumn<Key extends string>(title: string, key: Key): Column<Readonly<Record<Key, number>>> {
  return { title, sort: `-${key}`, isNumber: true, isMinor: true, cell: (row) => <Octets value={row[key]} /> };
}

export const HOST_COLUMN: Column<Row<"host-usage">> = {
  title: "Host",
  sort: "address",
  cell: (row) => <HostLink {...hostIn(row, "address")} />,
};

export const DIRECTION_COLUMNS = [octetsColumn("Sent", "outOctets"), octetsColumn("Received", "inOctets")];

export function NoUsage() {
  return (
    <Card title="Applications">
      <Empty title="Applications are not counted">
        To see them, add <code>usage</code> to <code>--collect</code>.
      </Empty>
    </Card>
  );
}

interface UsageListProps<Shown> extends ViewProps {
  title: string;
  list: string;
  id: string;
  columns: readonly Column<Shown>[];
  filter?: Query;
  hasShares?: boolean;
  pageSize?: number;
  searchHint: string;
  tools?: ComponentChildren;
}

/** It opens by present rate, where the source has one. */
export function UsageList<Shown extends Counted>(props: UsageListProps<Shown>) {
  const { title, source, list, id, filter, hasShares, pageSize = 10, searchHint, tools } = props;
  const isLive = hasRates(props);
  return (
    <List<Shown>
      {...{ title, id, filter, hasShares, pageSize, searchHint, tools }}
      path={pathOf(source, list)}
      columns={[...props.columns, { ...octetsColumn("Total", "octets"), isMinor: false }]}
      octetsOf={({ octets }) => octets}
      rateOf={isLive ? ({ bitsPerSecond }) => bitsPerSecond : undefined}
      defaultSort={isLive ? "-bitsPerSecond" : "-octets"}
      empty={[`No ${title.toLowerCase()}`, isLive ? "A new flow is counted within a few seconds." : "No flow has any."]}
    />
  );
}
