import { feature } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { probeAgent, probeMemory, probeReturningRows, probeSources, STATUS_NODES } from "./probe-mib.ts";
import { serveProbeObjects } from "./probe-objects.ts";

/** Our own objects about the sources, the agent and the memory budget. */
export const probeStatus = () =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [probeSources, probeAgent, probeReturningRows, probeMemory], { nodes: STATUS_NODES })],
    create: serveProbeObjects,
  });
