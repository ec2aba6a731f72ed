// How an ATM source's rows read in the API, the metrics and `report --json`.

import type { DataSource } from "../../engine/data-source.ts";
import { mapValues } from "../../map-values.ts";
import type { Row } from "../../memory/table-reader.ts";
import { Count, FIRST_ADDRESS, MATRIX_CLASS_WORD, SECOND_ADDRESS, Side } from "../atm/address-table.ts";
import type { AtmPort } from "../atm/atm-port.ts";
import { ServiceClass } from "../atm/calls.ts";
import type { Circuit } from "../atm/circuits.ts";
import { CircuitCounter } from "../atm/worker/atm-spec.ts";
import type { Modules } from "../features.ts";

export const SERVICE_CLASSES = { cbrAndVbr: ServiceClass.CbrAndVbr, abrAndUbr: ServiceClass.AbrAndUbr };

/** In direction 0, and in direction 1. */
export const CIRCUIT_CELLS = [CircuitCounter.Cells, CircuitCounter.Cells + 1];

export const CIRCUIT_COUNTS = {
  clpCells: CircuitCounter.LowPriorityCells,
  oamCells: CircuitCounter.OamCells,
  aal5Errors: CircuitCounter.Aal5Errors,
};

export const CALL_COUNTS = { cells: Count.Cells, attempts: Count.Attempts, calls: Count.Calls, seconds: Count.Seconds };

export const ATM_CONVERSATION_COUNTS = mapValues(CALL_COUNTS, (count) => Side.Out + count);

export interface AtmConversation {
  readonly source: string;
  readonly destination: string;
  readonly serviceClass: Circuit["serviceClass"];
}

/** Undefined unless the source is an ATM link: a pipe has a port before its medium is known. */
export function atmPortOf({ atm }: Modules, source: DataSource): AtmPort | undefined {
  return source.medium === "atm" ? atm.ports.find((port) => port.source === source) : undefined;
}

export function formatAtmAddress(address: Uint8Array): string {
  return Buffer.from(address).toString("hex");
}

export function atmConversationIn(row: Row): AtmConversation {
  return {
    source: formatAtmAddress(row.octets(FIRST_ADDRESS)),
    destination: formatAtmAddress(row.octets(SECOND_ADDRESS)),
    serviceClass: row.key(MATRIX_CLASS_WORD) === ServiceClass.CbrAndVbr ? "cbrAndVbr" : "abrAndUbr",
  };
}
