import type { Row } from "../client/answers.ts";
import { count, duration, NOTHING, plural, roughCount } from "../client/format.ts";
import { countColumn, errorColumn } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import { Pill, Stacked, Tile } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Circuit = Row<"atm-circuits">;
type Conversation = Row<"atm-conversations">;

const CLASSES = { cbrAndVbr: "CBR/VBR", abrAndUbr: "ABR/UBR" };
const USES = { call: "Call", pvc: "PVC", signalling: "Signalling", unknown: "No call" };
/** In hexadecimal digits. The end system's identifier and a selector follow. */
const PREFIX_LENGTH = 26;

function AtmAddress({ address }: { address: string }) {
  if (!address) return <span class="muted">{NOTHING}</span>;
  return (
    <span class="address" title={address}>
      <span class="muted">…{address.slice(PREFIX_LENGTH - 4, PREFIX_LENGTH)}.</span>
      {address.slice(PREFIX_LENGTH)}
    </span>
  );
}

function Use({ use, oamState }: Circuit) {
  return (
    <>
      <Pill tone={use === "call" ? "ok" : use === "unknown" ? "plain" : "info"}>{USES[use]}</Pill>{" "}
      {oamState !== "clear" && <Pill tone="error">{oamState.toUpperCase()}</Pill>}
    </>
  );
}

const CIRCUIT_COLUMNS: readonly Column<Circuit>[] = [
  { title: "VPI/VCI", sort: "circuit", cell: ({ circuit }) => <strong>{circuit}</strong> },
  { title: "Use", sort: "use", cell: Use },
  {
    title: "Class",
    isMinor: true,
    cell: ({ use, serviceClass }) => (use === "call" || use === "pvc" ? CLASSES[serviceClass] : NOTHING),
  },
  { title: "Calling", isMinor: true, cell: ({ calling }) => <AtmAddress address={calling} /> },
  {
    title: "Called",
    isMinor: true,
    cell: ({ called, parties }) => (
      <Stacked note={parties > 1 && plural(parties, "party", "parties")}>
        <AtmAddress address={called} />
      </Stacked>
    ),
  },
  { title: "Cells each way", sort: "-cells", isNumber: true, cell: ({ cells }) => cells.map(count).join(" / ") },
  countColumn("OAM", "oamCells"),
  errorColumn("AAL5 errors", "aal5Errors"),
];

const CALL_COLUMNS: readonly Column<Conversation>[] = [
  { title: "From", sort: "source", cell: ({ source }) => <AtmAddress address={source} /> },
  { title: "To", sort: "destination", cell: ({ destination }) => <AtmAddress address={destination} /> },
  { title: "Class", isMinor: true, cell: ({ serviceClass }) => CLASSES[serviceClass] },
  countColumn("Attempts", "attempts"),
  countColumn("Calls", "calls", false),
  { title: "Connected", sort: "-seconds", isNumber: true, isMinor: true, cell: ({ seconds }) => duration(seconds) },
  countColumn("Cells", "cells", false),
];

export function Atm({ source }: ViewProps) {
  const { atm, totals } = source;
  if (!atm) return null;
  return (
    <>
      <div class="tiles">
        <Tile label="Cells" value={roughCount(totals.frames)}>
          {roughCount(atm.idleCells)} idle cells
        </Tile>
        <Tile label="Circuits seen" value={count(atm.circuits)}>
          Since the start
        </Tile>
        <Tile label="Calls" value={count(atm.calls)}>
          In progress
        </Tile>
        <Tile label="Damaged cells" value={count(atm.damagedCells)} tone={atm.damagedCells > 0 ? "warning" : undefined}>
          {plural(atm.aal5Errors, "AAL5 error")}
        </Tile>
      </div>
      <List
        title="Circuits"
        path={pathOf(source, "atm-circuits")}
        columns={CIRCUIT_COLUMNS}
        keyOf={({ circuit }) => circuit}
        defaultSort="use"
        pageSize={10}
        searchHint="VPI/VCI, use or address"
        empty={["No circuits yet", "A circuit appears with its first cell."]}
      />
      <List
        id="calls-"
        title="Calls between addresses"
        path={pathOf(source, "atm-conversations")}
        columns={CALL_COLUMNS}
        defaultSort="-cells"
        pageSize={10}
        searchHint="Address, in hexadecimal"
        empty={[
          "No calls yet",
          "Calls are learned from signalling on VCI 5. A PVC needs its addresses in the config file.",
        ]}
      />
    </>
  );
}
