// The cell rates that a VC class promises.

import { Cell } from "../../codec/atm/cell.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { CellContract } from "../atm/worker/atm-spec.ts";
import type { Attribute } from "../ppp/checks.ts";
import type { vcClass } from "./circuits-mib.ts";
import { LINE_RATE } from "./conventions.ts";

export type VcClass = RowValues<typeof vcClass>;

export interface Contract extends CellContract {
  readonly attribute: Attribute;
  readonly kbps: number;
  /** Whether it is for the cells from the subscriber. */
  readonly isInput: boolean;
}

/**
 * A capture gives all cells of a PDU or a datagram one late timestamp, so allow a full-sized frame at once, and 10 ms
 * of jitter.
 */
const CELLS_AT_ONCE = 32;
const JITTER_US = 10_000;

function intervalAt(kbps: number): number {
  return (8 * Cell.WireSize * 1000) / kbps;
}

function peak(kbps: number, isInput: boolean): Contract {
  const interval = intervalAt(kbps);
  const tolerance = CELLS_AT_ONCE * interval + JITTER_US;
  return { attribute: isInput ? "inputPeakRate" : "peakRate", kbps, isInput, interval, tolerance };
}

/** The burst tolerance is that of the ATM Forum's TM 4.0. */
function sustained(kbps: number, peakKbps: number, burst: number, isInput: boolean): Contract {
  const plain = peak(kbps, isInput);
  const tolerance = plain.tolerance + (burst - 1) * Math.max(plain.interval - intervalAt(peakKbps), 0);
  return { ...plain, attribute: isInput ? "inputSustainedRate" : "sustainedRate", tolerance };
}

function allContracts(values: VcClass): Contract[] {
  switch (values.qosType) {
    case "ubrDefault":
    case "ubr":
      return [peak(values.ubrPCR, false), peak(values.ubrInputPCR, true)];
    case "ubrPlus":
      return [peak(values.ubrPlusPCR, false), peak(values.ubrPlusInputPCR, true)];
    case "abr":
      return [peak(values.abrPCR, false)];
    case "max":
      return [];
    default:
      return [
        peak(values.vbrNrtPCR, false),
        peak(values.vbrNrtInputPCR, true),
        sustained(values.vbrNrtSCR, values.vbrNrtPCR, values.vbrNrtInputBP, false),
        sustained(values.vbrNrtInputSCR, values.vbrNrtInputPCR, values.vbrNrtInputMBS, true),
      ];
  }
}

export function contractsOf(values: VcClass): Contract[] {
  return allContracts(values).filter(({ kbps }) => kbps < LINE_RATE);
}

const BELOW_PEAK = [
  ["abrMcr", "abrPCR"],
  ["ubrPlusMCR", "ubrPlusPCR"],
  ["ubrPlusInputMCR", "ubrPlusInputPCR"],
  ["vbrNrtSCR", "vbrNrtPCR"],
  ["vbrNrtInputSCR", "vbrNrtInputPCR"],
] as const;

/** Throws a Refusal. */
export function checkRates(values: Partial<VcClass>): void {
  for (const [lower, upper] of BELOW_PEAK) {
    const rate = values[lower] ?? 0;
    if (rate < LINE_RATE && rate >= (values[upper] ?? LINE_RATE)) {
      throw new Refusal(ErrorStatus.InconsistentValue, `${lower} must be below ${upper}`);
    }
  }
}
