import { feature } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { serveScalars } from "../../../snmp/tree/serve.ts";
import { monitorRow } from "../monitor-row.ts";
import { HC_RMON_MIB } from "../rmon-modules.ts";
import { serveMediaIndependent } from "./media-independent.ts";
import { HC_GROUPS, hcCapabilities, mediaIndependent } from "./media-independent-mib.ts";

export const mediaIndependentStats = () =>
  feature({
    mibs: [partOf(HC_RMON_MIB, [mediaIndependent, hcCapabilities])],
    defaultRows: ({ sources, collect }) =>
      collect.includes("stats") ? sources.map(({ ifIndex }) => monitorRow(mediaIndependent, ifIndex)) : [],
    create(context) {
      serveMediaIndependent(context);
      serveScalars(context.tree, hcCapabilities, { capabilities: () => Object.keys(HC_GROUPS) });
    },
  });
