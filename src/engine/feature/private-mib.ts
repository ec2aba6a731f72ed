// The probe's own MIB module. Each feature adds its objects to it.
import type { MibHeader } from "../../snmp/smi/module-parts.ts";

/** In net-snmp's arc for local use, since the project has no enterprise number. */
export const ROOT = "1.3.6.1.4.1.8072.9999.9999.16";
export const PROBE_OBJECTS = `${ROOT}.1`;
export const PRODUCT_OID = `${ROOT}.2`;

export const PRIVATE_MIB: MibHeader = {
  name: "RMON-PROBE-MIB",
  identity: "rmonProbeMIB",
  description: "What rmon-probe has to say beyond the standard modules.",
  nodes: {
    rmonProbeMIB: ROOT,
    rmonProbeNotifications: `${ROOT}.0`,
    rmonProbeObjects: PROBE_OBJECTS,
    rmonProbe: PRODUCT_OID,
  },
};
