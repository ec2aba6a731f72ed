// The table of any dataset, drawn from what /api/v1/datasets says of its columns.
import type { ComponentChildren } from "preact";
import type { Dataset } from "../client/answers.ts";
import { count, NOTHING } from "../client/format.ts";
import { aboutMac, HostLink, Octets } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import type { Column } from "../parts/table.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Fields = Readonly<Record<string, unknown>>;
type Described = Dataset["columns"][number];

const IDENTIFYING_TYPES: readonly Described["type"][] = ["mac", "ip", "label", "path"];

const textOrNull = (value: unknown): string | null => (typeof value === "string" ? value : null);

/** `shown` are the keys of all columns in the table. */
function cellOf({ key, type, unit, pairedWith }: Described, shown: readonly string[], row: Fields): ComponentChildren {
  if (row[key] === null && type !== "vendor") return <span class="muted">{NOTHING}</span>;
  const text = String(row[key]);
  const paired = textOrNull(row[pairedWith ?? ""]);
  switch (type) {
    case "mac": {
      // Where the vendor has a column of its own, the address gives it only on a screen too narrow for that column.
      const link = <HostLink address={text} vendor={paired} />;
      return shown.includes(pairedWith ?? "") ? <div class="instead">{link}</div> : link;
    }
    case "ip":
      return <HostLink address={text} />;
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

/** A narrow screen keeps what identifies a row, and its first two columns of octets. */
function tableColumns(described: readonly Described[]): Column<Fields>[] {
  const keys = described.map(({ key }) => key);
  const mainOctets = described.filter(({ unit }) => unit === "octets").slice(0, 2);
  return described.map((column) => {
    const { key, title, type, isSortable } = column;
    const isNumber = type === "count" || type === "errors";
    return {
      title,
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
  return (
    <List<Fields>
      {...{ title, defaultSort, host, tools }}
      path={pathOf(source, name)}
      columns={tableColumns(page.columns.flatMap((key) => columns.filter((column) => column.key === key)))}
      keyOf={(row) => identifying.map(({ key }) => row[key]).join(" ")}
      octetsOf={hasOctets ? (row) => Number(row.octets) : undefined}
      isLive={!probe.isClockStopped}
      hasShares={page.hasShares}
      searchHint={page.searchHint}
      empty={page.empty}
    />
  );
}
