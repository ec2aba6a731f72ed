import type { Row } from "../client/answers.ts";
import { NOTHING, timeOfDay } from "../client/format.ts";
import { countColumn, Octets } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import { Pill, Stacked } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { pathOf, timeAt, type ViewProps } from "./view.ts";

type Link = Row<"ppp-links">;

function Phase({ phase, reason }: Link) {
  const tone = phase === "network" ? "ok" : phase === "dead" || phase === "terminate" ? "error" : "warning";
  return (
    <Stacked note={reason}>
      <Pill tone={tone}>{phase}</Pill>
    </Stacked>
  );
}

function Authentication({ authentication, remote: { outcome }, secret }: Link) {
  const notes = [outcome !== "none" && outcome, secret !== "unchecked" && `${secret} secret`];
  return <Stacked note={notes.filter(Boolean).join(", ")}>{authentication ?? NOTHING}</Stacked>;
}

const LINK_COLUMNS: readonly Column<Link>[] = [
  {
    title: "Link",
    sort: "ifIndex",
    isMinor: true,
    cell: ({ name, ifIndex, bundle }) => (
      <Stacked note={`ifIndex ${ifIndex}${bundle ? `, bundle ${bundle.number}` : ""}`}>{name}</Stacked>
    ),
  },
  {
    title: "User",
    sort: "user",
    cell: ({ remote }) => (
      <Stacked note={remote.address}>
        <strong>{remote.name || NOTHING}</strong>
      </Stacked>
    ),
  },
  { title: "Phase", sort: "phase", cell: Phase },
  { title: "Authentication", isMinor: true, cell: Authentication },
  countColumn("Connections", "connections"),
  {
    title: "Octets",
    sort: "-octets",
    isNumber: true,
    cell: ({ octets }) => <Octets value={octets} />,
  },
];

const STATUSES = {
  broken: ["error", "broken"],
  notSeen: ["plain", "not yet seen"],
  confirmed: ["ok", "confirmed"],
} as const;

const CHECK_COLUMNS: readonly Column<Row<"ppp-checks">>[] = [
  { title: "Subject", sort: "subject", cell: (row) => row.subject },
  { title: "Attribute", sort: "attribute", cell: (row) => row.attribute },
  { title: "Intended", cell: (row) => row.intended },
  { title: "Observed", isMinor: true, cell: (row) => row.observed ?? NOTHING },
  {
    title: "Status",
    sort: "status",
    cell: ({ status }) => <Pill tone={STATUSES[status][0]}>{STATUSES[status][1]}</Pill>,
  },
];

export function Ppp({ source }: ViewProps) {
  return (
    <>
      <List
        title="Links"
        path={pathOf(source, "ppp-links")}
        columns={LINK_COLUMNS}
        keyOf={({ ifIndex }) => ifIndex}
        defaultSort="ifIndex"
        pageSize={10}
        searchHint="User, address or phase"
        empty={[
          "No PPP links",
          `None has been seen on ${source.name}. Links are learned from PPPoE, PPPoA and serial PPP.`,
        ]}
      />
      <List<Row<"ppp-findings">>
        id="findings-"
        title="Findings"
        path={pathOf(source, "ppp-findings")}
        defaultSort="-sinceSeconds"
        pageSize={10}
        searchHint="Link or attribute"
        empty={[
          "No findings",
          "A finding is a difference between a link and what the config file or a manager intends for it.",
        ]}
        columns={[
          { title: "Subject", sort: "subject", cell: (row) => row.subject },
          { title: "Attribute", sort: "attribute", cell: (row) => <span class="warning">{row.attribute}</span> },
          { title: "Intended", cell: (row) => row.intended },
          { title: "Observed", cell: (row) => <strong>{row.observed}</strong> },
          {
            title: "Since",
            sort: "-sinceSeconds",
            isNumber: true,
            isMinor: true,
            cell: (row) => timeOfDay(timeAt(source, row.sinceSeconds)),
          },
        ]}
      />
      <List
        id="intent-"
        title="Intent"
        path={pathOf(source, "ppp-checks")}
        columns={CHECK_COLUMNS}
        defaultSort="status"
        pageSize={10}
        searchHint="Link, attribute or status"
        empty={["No intent", `Nothing is intended for the links of ${source.name}, so none is audited.`]}
      />
    </>
  );
}
