import { feature, type Provider } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import type { Notifier } from "../../notifications/notifier.ts";
import { RMON2_MIB } from "../../rmon/rmon-modules.ts";
import { serveProbeConfig } from "./probe-config.ts";
import { probeConfig, trapDest } from "./probe-config-mib.ts";

export const probeConfiguration = (notifier: Provider<Notifier>) =>
  feature({
    mibs: [partOf(RMON2_MIB, [probeConfig, trapDest])],
    create: (context) => serveProbeConfig(context, notifier.of(context)),
  });
