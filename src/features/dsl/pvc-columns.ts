// What a row of cdslAtmPvcTable shows of its class.
import type { Behaviour } from "../../snmp/control/behaviour.ts";
import type { pvc } from "./circuits-mib.ts";
import type { VcClass } from "./contracts.ts";
import type { ProvisionedCircuit } from "./provisioned-circuit.ts";

function inherited<T>(get: (values: VcClass) => T): (circuit: ProvisionedCircuit | undefined) => T | undefined {
  return (circuit) => circuit?.inherited && get(circuit.inherited);
}

export const pvcColumns: Behaviour<typeof pvc, ProvisionedCircuit>["read"] = {
  qosType: inherited((values) => values.qosType),
  abrPCR: inherited((values) => values.abrPCR),
  abrMCR: inherited((values) => values.abrMcr),
  abrIORIF: inherited((values) => 2 ** values.abrIORIF),
  abrIORDF: inherited((values) => 2 ** values.abrIORDF),
  broadcast: inherited((values) => values.broadcast),
  encapsulation: inherited((values) => values.encapsulation),
  muxLinkType: (circuit, values) => circuit?.multiplexed ?? values.muxLinkType,
  virtualTemplate: (circuit, values) => circuit?.virtualTemplate ?? values.virtualTemplate,
  ILMIManage: inherited((values) => values.ILMIManage),
  inarp: inherited((values) => values.inarp),
  oamRetryUpCount: inherited((values) => values.oamRetryUpCount),
  oamRetryDownCount: inherited((values) => values.oamRetryDownCount),
  oamPvcManaged: inherited((values) => values.oamPvcManaged),
  oamPvcLF: inherited((values) => values.oamPvcLF),
  protocolIpBC: inherited((values) => values.protocolIpBC),
  protocolIpxBC: inherited((values) => values.protocolIpxBC),
  ubrPCR: inherited((values) => values.ubrPCR),
  ubrPlusPCR: inherited((values) => values.ubrPlusPCR),
  ubrPlusMCR: inherited((values) => values.ubrPlusMCR),
  vbrNrtPCR: inherited((values) => values.vbrNrtPCR),
  vbrNrtSCR: inherited((values) => values.vbrNrtSCR),
};
