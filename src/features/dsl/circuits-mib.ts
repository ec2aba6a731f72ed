import { controlTable } from "../../snmp/control/control-table.ts";
import { text, truthValue } from "../../snmp/smi/conventions.ts";
import { columnsIn, fixedWhileActive, notAccessible, readCreate, readOnly } from "../../snmp/smi/declaration.ts";
import { enumeration, integer, notNegative, restricted, unsigned32 } from "../../snmp/smi/syntax.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { ifTable } from "../interfaces/interfaces-mib.ts";
import {
  activeByDefault,
  bySlot,
  DSL,
  encapsulation,
  LINE_RATE,
  muxLinkType,
  qosType,
  STORED,
  shortName,
  shortText,
  threeWay,
} from "./conventions.ts";

export const DEFAULT_CLASS = text("default-vc-class");

const KBPS = { units: "kbps" };
const NO_LIMIT = { ...KBPS, default: LINE_RATE };
const NO_MINIMUM = { ...KBPS, default: 0 };
const NO = { default: "false" } as const;
const rate = integer(1, LINE_RATE);
const minimum = integer(0, LINE_RATE);
const burst = integer(1, 65_536);
const yesOrNo = restricted(threeWay, (value) => value !== "unknown", "give true or false");

const alwaysActive: typeof activeByDefault = {
  ...activeByDefault,
  stateAfter(state, requested, isComplete) {
    if (requested.has("notInService")) throw new Refusal(ErrorStatus.WrongValue, "a class is always active");
    return activeByDefault.stateAfter(state, requested, isComplete) === "absent" ? "absent" : "active";
  },
};

// biome-ignore format: a column a line
export const vcClass = controlTable("cdslVcClass", `${DSL}.5.2`, {
  description: "What PVCs inherit. Input is from the subscriber. A rate of 155000 is no limit.",
  index: [...bySlot, "name"],
  status: { id: 37, lifecycle: alwaysActive, name: "cdslVcClassRowStatus" },
  columns: {
    name: notAccessible(1, shortName, "The name by which PVCs ask for it."),
    type: readOnly(2, enumeration({ atm: 1, funi: 2 }), "Always atm."),
    qosType: readCreate(3, qosType, "It picks the rates that apply, and the class in ATM-RMON.", { default: "ubrDefault" }),
    abrPCR: readCreate(4, integer(56, LINE_RATE), "The peak rate of ABR.", NO_LIMIT),
    abrMcr: readCreate(5, rate, STORED, { ...KBPS, default: 1 }),
    abrIORIF: readCreate(6, integer(0, 15), STORED, { default: 4 }),
    abrIORDF: readCreate(7, integer(0, 15), STORED, { default: 4 }),
    broadcast: readCreate(8, yesOrNo, STORED, NO),
    encapsulation: readCreate(9, encapsulation, "How PDUs are to be read. aal5ciscoppp allows any way.", { default: "default" }),
    muxLinkType: readCreate(10, muxLinkType, "What aal5mux carries.", { default: "ppp" }),
    virtualTemplate: readCreate(11, notNegative, "The virtual template against which its links are audited; 0 for none.", { default: 0 }),
    idleTimeout: readCreate(12, integer(0, 2_000_000), "The seconds after which an idle link is to be ended; 0 for never.", { default: 0 }),
    idleMTR: readCreate(13, minimum, "A link is idle below this rate.", NO_MINIMUM),
    ILMIManage: readCreate(14, yesOrNo, STORED, NO),
    inarp: readCreate(15, integer(1, 60), "The minutes between InARP requests.", { default: 15 }),
    oamRetryUpCount: readCreate(16, integer(1, 600), "This many answered loopback cells bring a PVC up.", { default: 3 }),
    oamRetryDownCount: readCreate(17, integer(1, 600), "This many unanswered loopback cells take a PVC down.", { default: 5 }),
    oamPvcManaged: readCreate(18, yesOrNo, "Whether loopback cells decide if a PVC is up.", NO),
    oamPvcLF: readCreate(19, integer(0, 600), "Between loopback cells; 0 for none.", { units: "seconds", default: 10 }),
    oamSvcManaged: readCreate(20, yesOrNo, STORED, NO),
    oamSvcLF: readCreate(21, integer(0, 600), STORED, { units: "seconds", default: 10 }),
    protocolIpBC: readCreate(22, truthValue, STORED, NO),
    protocolIpxBC: readCreate(23, truthValue, STORED, NO),
    transmitPriority: readCreate(24, notNegative, STORED, { default: 0 }),
    ubrPCR: readCreate(25, rate, "The peak rate of UBR.", NO_LIMIT),
    ubrInputPCR: readCreate(26, rate, "The peak input rate of UBR.", NO_LIMIT),
    ubrPlusPCR: readCreate(27, rate, "The peak rate of UBR+.", NO_LIMIT),
    ubrPlusMCR: readCreate(28, minimum, STORED, NO_MINIMUM),
    ubrPlusInputPCR: readCreate(29, rate, "The peak input rate of UBR+.", NO_LIMIT),
    ubrPlusInputMCR: readCreate(30, minimum, STORED, NO_MINIMUM),
    vbrNrtPCR: readCreate(31, rate, "The peak rate of VBR.", NO_LIMIT),
    vbrNrtSCR: readCreate(32, rate, "The sustained rate of VBR.", NO_LIMIT),
    vbrNrtInputBP: readCreate(33, burst, "The cells of a burst above cdslVcClassVbrNrtSCR.", { default: 32 }),
    vbrNrtInputPCR: readCreate(34, rate, "The peak input rate of VBR.", NO_LIMIT),
    vbrNrtInputSCR: readCreate(35, rate, "The sustained input rate of VBR.", NO_LIMIT),
    vbrNrtInputMBS: readCreate(36, burst, "The cells of a burst above cdslVcClassVbrNrtInputSCR.", { units: "cells", default: 32 }),
  },
});

const INHERITED = "Inherited from its class.";

export const pvc = controlTable("cdslAtmPvc", `${DSL}.4.2`, {
  description: "The circuits that are provisioned on the ATM sources.",
  index: [...bySlot, ...columnsIn(ifTable, "index"), "vpi", "vci"],
  status: { id: 28, lifecycle: activeByDefault, name: "cdslAtmPvcRowStatus" },
  columns: {
    vpi: notAccessible(1, integer(0, 4095), "Its virtual path."),
    vci: notAccessible(2, integer(1, 65_535), "Its virtual channel."),
    name: fixedWhileActive(3, shortText, "An operator's own name for it, which its findings show.", {
      default: text(""),
    }),
    subIfNumber: fixedWhileActive(4, notNegative, STORED, { default: 0 }),
    class: readCreate(5, shortText, "Its class, which is made if there is none.", { default: DEFAULT_CLASS }),
    qosType: readOnly(6, qosType, INHERITED),
    abrPCR: readOnly(7, unsigned32, INHERITED, KBPS),
    abrMCR: readOnly(8, unsigned32, INHERITED, KBPS),
    abrIORIF: readOnly(9, unsigned32, "Two to the power of its class's value."),
    abrIORDF: readOnly(10, unsigned32, "Two to the power of its class's value."),
    broadcast: readOnly(11, threeWay, INHERITED),
    encapsulation: readOnly(12, encapsulation, INHERITED),
    muxLinkType: fixedWhileActive(13, muxLinkType, "What aal5mux carries: ip if this or its class says so.", {
      default: "ppp",
    }),
    virtualTemplate: fixedWhileActive(
      14,
      notNegative,
      "The virtual template that audits its link; 0 takes that of its class.",
      {
        default: 0,
      },
    ),
    ILMIManage: readOnly(15, threeWay, INHERITED),
    inarp: readOnly(16, unsigned32, INHERITED),
    oamRetryUpCount: readOnly(17, unsigned32, INHERITED),
    oamRetryDownCount: readOnly(18, unsigned32, INHERITED),
    oamPvcManaged: readOnly(19, threeWay, INHERITED),
    oamPvcLF: readOnly(20, unsigned32, INHERITED),
    protocolIpBC: readOnly(21, truthValue, INHERITED),
    protocolIpxBC: readOnly(22, truthValue, INHERITED),
    ubrPCR: readOnly(23, unsigned32, INHERITED, KBPS),
    ubrPlusPCR: readOnly(24, unsigned32, INHERITED, KBPS),
    ubrPlusMCR: readOnly(25, unsigned32, INHERITED, KBPS),
    vbrNrtPCR: readOnly(26, unsigned32, INHERITED, KBPS),
    vbrNrtSCR: readOnly(27, unsigned32, INHERITED, KBPS),
  },
});
