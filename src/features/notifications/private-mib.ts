import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { readOnly, scalars } from "../../snmp/smi/declaration.ts";
import { counter32 } from "../../snmp/smi/syntax.ts";

export const NOTIFY_NODES = { rmonProbeNotify: `${PROBE_OBJECTS}.5` };

export const probeNotify = scalars("rmonProbeNotify", NOTIFY_NODES.rmonProbeNotify, {
  delivered: readOnly(1, counter32, "Traps that were sent and informs that were acknowledged, for each receiver."),
  failed: readOnly(2, counter32, "Traps and informs that could not be sent, or were never acknowledged."),
  throttled: readOnly(3, counter32, "Notifications that were logged but not sent, because of the rate limit."),
});
