import { feature, type Provider } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import type { HostRows } from "../hosts/hosts.ts";
import { HC_RMON_MIB, RMON_MIB } from "../rmon-modules.ts";
import { serveTopN } from "./top-n.ts";
import { hostTopNControl, hostTopNHc, hostTopNTable } from "./top-n-mib.ts";

export const hostTopN = (hosts: Provider<HostRows>) =>
  feature({
    mibs: [partOf(RMON_MIB, [hostTopNControl, hostTopNTable]), partOf(HC_RMON_MIB, [hostTopNHc])],
    create: (context) => serveTopN(context, hosts.of(context)),
  });
