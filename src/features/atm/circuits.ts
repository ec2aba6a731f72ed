import { Total } from "../../capture/totals.ts";
import { toTicks } from "../../clock/clock.ts";
import { Vci, vciOf } from "../../codec/atm/cell.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { keyField, type Row } from "../../memory/table-reader.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { KeyedRows } from "../../snmp/tree/keyed-rows.ts";
import { mapRows, rowsBy, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { AtmPort } from "./atm-port.ts";
import { ServiceClass } from "./calls.ts";
import { circuitTable, linkTable } from "./private-mib.ts";
import { CircuitCounter } from "./worker/atm-spec.ts";

/** An alarm clears once none of its cells, which come once a second, has arrived for this long (I.610). */
const ALARM_TICKS = 250;

export interface Circuit {
  readonly row: Row;
  readonly oamState: "clear" | "ais" | "rdi";
  readonly use: "unknown" | "pvc" | "call" | "signalling";
  readonly serviceClass: "cbrAndVbr" | "abrAndUbr";
  readonly calling: Uint8Array;
  readonly called: Uint8Array;
  readonly parties: number;
}

/** A row of a port's circuit table, with what else is known of it. `now` is on the data clock. */
export function describeCircuit(port: AtmPort, row: Row, now: number): Circuit {
  const circuit = row.key(0);
  const owner = port.owners.chargedFor(circuit);
  const call = owner && port.calls.isCall(owner) ? owner : undefined;
  // The difference turns negative after 248 days.
  const isRecent = (alarm: CircuitCounter): boolean =>
    row.low(alarm) !== 0 && Math.abs((toTicks(now) + 1 - row.low(alarm)) | 0) < ALARM_TICKS;
  const unowned = vciOf(circuit) === Vci.Signalling ? "signalling" : "unknown";
  const [party] = owner?.parties.values() ?? [];
  return {
    row,
    oamState: isRecent(CircuitCounter.AisAt) ? "ais" : isRecent(CircuitCounter.RdiAt) ? "rdi" : "clear",
    use: call ? "call" : owner ? "pvc" : unowned,
    serviceClass: owner?.serviceClass === ServiceClass.CbrAndVbr ? "cbrAndVbr" : "abrAndUbr",
    calling: owner?.calling ?? EMPTY,
    called: party?.address ?? EMPTY,
    parties: call?.parties.size ?? 0,
  };
}

export function serveCircuits({ tree, dataClock, protocolClock }: FeatureContext, ports: readonly AtmPort[]): void {
  const fields = [keyField(0, 2, "number"), keyField(2, 2, "number")];
  const all = ports.map((port) => {
    const rows = new KeyedRows(port.circuits, fields, protocolClock);
    return { port, circuits: mapRows(rows, (row) => describeCircuit(port, row, dataClock.now())) };
  });
  const links = mapRows(
    rowsBy(all, ({ port }) => port.source.ifIndex),
    (link) => (link.port.source.medium === "atm" ? link : undefined),
  );

  const total =
    (which: Total) =>
    ({ port }: { port: AtmPort }) =>
      port.source.totals()[which];
  serveTable(tree, linkTable, links, {
    idleCells: total(Total.IdleCells),
    headerErrors: total(Total.HeaderErrors),
    oamErrors: total(Total.OamErrors),
    malformedRecords: total(Total.MalformedRecords),
    aal5Errors: total(Total.Aal5Errors),
    abandonedPdus: total(Total.AbandonedPdus),
    repeatedPdus: ({ port }) => port.repeatedPdus,
    damagedMessages: ({ port }) => port.damagedMessages,
    calls({ port }) {
      port.accrue();
      return port.calls.size;
    },
    agedOutCalls: ({ port }) => port.calls.agedOut,
    crowdedOutCalls: ({ port }) => port.calls.crowdedOut,
    evictedCircuits: ({ port }) => port.circuits.evictions,
  });

  const count =
    (which: number) =>
    ({ row }: Circuit) =>
      row.counter(which);
  const circuits = rowsUnder(links, (link) => link.circuits);
  serveTable(tree, circuitTable, circuits, {
    cells0: count(CircuitCounter.Cells),
    cells1: count(CircuitCounter.Cells + 1),
    clpCells: count(CircuitCounter.LowPriorityCells),
    oamCells: count(CircuitCounter.OamCells),
    rmCells: count(CircuitCounter.ResourceCells),
    aal5Errors: count(CircuitCounter.Aal5Errors),
    oamState: ({ oamState }) => oamState,
    use: ({ use }) => use,
    serviceClass: ({ serviceClass }) => serviceClass,
    calling: ({ calling }) => calling,
    called: ({ called }) => called,
    parties: ({ parties }) => parties,
  });
}
