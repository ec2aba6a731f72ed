// The table of any dataset, drawn from what /api/v1/datasets says of its columns.
import type { ComponentChildren } from "preact";
import { hostIn, labelKey, placeText } from "../../../engine/dataset/host-labels.ts";
import type { Dataset } from "../client/answers.ts";
import { count, NOTHING } from "../client/format.ts";
import { aboutMac, HostLink, Octets } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import { Stacked } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Fields = Readonly<Record<string, unknown>>;
type Described = Dataset["columns"][number];

const IDENTIFYING_TYPES: readonly Described["type"][] = ["mac", "ip", "label", "path"];

const numberOrNull = (value: unknown): number | null => (typeof value === "number" ? value : null);
const textOrNull = (value: unknown): string | null => (typeof value === "string" ? value : null);

/** Under the name stands where the host is, or its vendor unless that has a column. */
function NameCell({ row, addressKey, shown }: { row: Fields; addressKey: string; shown: readonly string[] }) {
  const host = hostIn(row, addressKey);
  const vendorKey = addressKey === "address" ? "vendor" : `${addressKey}Vendor`;
  const needsVendor = vendorKey in row && !shown.includes(vendorKey);
  const about = needsVendor ? aboutMac(host.address, textOrNull(row[vendorKey])) : placeText(host);
  if (host.name === null) return <span class="muted">{about || NOTHING}</span>;
  return <Stacked note={about}>{host.name}</Stacked>;
}

/** `shown` are the keys of all columns in the table. */
function cellOf({ key, type, unit, pairedWith }: Described, shown: readonly string[], row: Fields): ComponentChildren {
  if (row[key] === null && type !== "vendor" && type !== "name") return <span class="muted">{NOTHING}</span>;
  const text = String(row[key]);
  const paired = textOrNull(row[pairedWith ?? ""]);
  switch (type) {
    case "mac":
    case "ip": {
      // Where the labels have columns of their own, the address gives them only on a screen too narrow for those.
      const link = <HostLink {...hostIn(row, key)} vendor={type === "mac" ? paired : undefined} />;
      return shown.includes(labelKey(key, "name")) ? <div class="instead">{link}</div> : link;
    }
    case "name":
      return <NameCell row={row} addressKey={pairedWith ?? ""} shown={shown} />;
    case "vendor":
      return <span class={row[key] ? "" : "muted"}>{aboutMac(paired ?? "", textOrNull(row[key]))}</span>;
    case "label":
      return <strong>{text}</strong>;
    case "path": {
      const start = text.lastIndexOf(".") + 1;
      return (
        <>
          <span class="muted">{text.slice(0, start)}</span>
          <strong>{text.slice(start)}</strong>
        </>
      );
    }
    case "count":
      return unit === "octets" ? <Octets value={Number(row[key])} /> : count(Number(row[key]));
    case "errors":
      return <span class={Number(row[key]) > 0 ? "error" : "muted"}>{count(Number(row[key]))}</span>;
    default:
      return text;
  }
}

/** The two names of a conversation are told apart by their addresses: "From (name)". */
function titleOf({ title, type, pairedWith }: Described, described: readonly Described[]): string {
  const isOneOfTwo = type === "name" && described.filter((each) => each.type === "name").length > 1;
  return isOneOfTwo ? `${described.find(({ key }) => key === pairedWith)?.title} (name)` : title;
}

/** A narrow screen keeps what identifies a row, and its first two columns of octets. Two addresses and a rate fill it. */
function tableColumns(described: readonly Described[], hasRate: boolean): Column<Fields>[] {
  const keys = described.map(({ key }) => key);
  const isFull = hasRate && described.filter(({ type }) => type === "mac" || type === "ip").length > 1;
  const mainOctets = described.filter(({ unit }) => unit === "octets").slice(0, isFull ? 0 : 2);
  return described.map((column) => {
    const { key, type, isSortable } = column;
    const isNumber = type === "count" || type === "errors";
    return {
      title: titleOf(column, described),
      isNumber,
      isMinor: !IDENTIFYING_TYPES.includes(type) && !mainOctets.includes(column),
      sort: isSortable ? `${isNumber ? "-" : ""}${key}` : undefined,
      cell: (row) => cellOf(column, keys, row),
    };
  });
}

interface DatasetListProps extends ViewProps {
  name: string;
  /** Only the rows in which this address has a part. */
  host?: string;
  tools?: ComponentChildren;
}

export function DatasetList({ probe, source, datasets, name, host, tools }: DatasetListProps) {
  const dataset = datasets.find((each) => each.name === name);
  if (!dataset?.page) return null;
  const { title, columns, defaultSort, page } = dataset;
  const identifying = columns.filter(({ type }) => IDENTIFYING_TYPES.includes(type));
  const hasOctets = columns.some(({ key }) => key === "octets");
  const hasRate = hasOctets && !probe.isClockStopped;
  return (
    <List<Fields>
      {...{ title, defaultSort, host, tools }}
      path={pathOf(source, name)}
      columns={tableColumns(
        page.columns.flatMap((key) => columns.filter((column) => column.key === key)),
        hasRate,
      )}
      keyOf={(row) => identifying.map(({ key }) => row[key]).join(" ")}
      octetsOf={hasOctets ? (row) => Number(row.octets) : undefined}
      rateOf={hasRate ? (row) => numberOrNull(row.bitsPerSecond) : undefined}
      filter={{ where: page.where }}
      hasShares={page.hasShares}
      searchHint={page.searchHint}
      empty={page.empty}
    />
  );
}
