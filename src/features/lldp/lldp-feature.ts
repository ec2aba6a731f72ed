import { feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { Lldp } from "./lldp.ts";
import { lldpMib } from "./lldp-mib.ts";
import { lldpOutputs } from "./lldp-outputs.ts";
import { LLDP_NODES, probeLldp } from "./private-mib.ts";

/** `agent` gives the address at which managers reach the probe. */
export const lldpAgent = (notifier: Provider<Notifier>, agent: Provider<{ readonly agentAddress: string }>) =>
  feature({
    mibs: [lldpMib, partOf(PRIVATE_MIB, [probeLldp], { nodes: LLDP_NODES })],
    create: (context) => new Lldp(context, notifier.of(context), agent.of(context).agentAddress),
    start: (lldp) => lldp.start(),
    stop: (lldp) => lldp.stop(),
    outputs: lldpOutputs,
  });
