import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { readOnly, scalars } from "../../snmp/smi/declaration.ts";
import { counter32, integer32 } from "../../snmp/smi/syntax.ts";

export const LLDP_NODES = { rmonProbeLldp: `${PROBE_OBJECTS}.21` };

export const probeLldp = scalars("rmonProbeLldp", LLDP_NODES.rmonProbeLldp, {
  neighbourLimit: readOnly(1, integer32, "How many neighbours each port can hold."),
  failedFrames: readOnly(2, counter32, "LLDP frames that could not be sent."),
});
