import { PROBE_OBJECTS } from "../../engine/feature/private-mib.ts";
import { readOnly, scalars } from "../../snmp/smi/declaration.ts";
import { counter32 } from "../../snmp/smi/syntax.ts";

export const SFLOW_NODES = { rmonProbeSflow: `${PROBE_OBJECTS}.20` };

export const probeSflow = scalars("rmonProbeSflow", SFLOW_NODES.rmonProbeSflow, {
  flowSamples: readOnly(1, counter32, "Sampled frames that were put in a datagram, for all receivers."),
  counterSamples: readOnly(2, counter32, "Counter samples that were put in a datagram."),
  droppedSamples: readOnly(3, counter32, "Samples that came too fast to keep, as reported to the collectors."),
  datagrams: readOnly(4, counter32, "Datagrams that were sent."),
  failedDatagrams: readOnly(5, counter32, "Those that the network did not take."),
});
