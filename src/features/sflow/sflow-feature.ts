// biome-ignore format: a metric a line

import type { Samples } from "../../engine/dataset/samples.ts";
import { feature } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { probeSflow, SFLOW_NODES } from "./private-mib.ts";
import { Sflow } from "./sflow.ts";
import { sflowMib } from "./sflow-mib.ts";
import { sflowSettings } from "./sflow-options.ts";

function readStatistics({ statistics }: Sflow, out: Samples): void {
  out.addBy("rmon_sflow_samples_total", "sFlow samples that were put in a datagram.", "type", {
    flow: statistics.flowSamples,
    counter: statistics.counterSamples,
  });
  out.add("rmon_sflow_dropped_samples_total", "sFlow samples that came too fast to keep.", statistics.droppedSamples);
  out.add("rmon_sflow_datagrams_total", "sFlow datagrams that were sent.", statistics.datagrams);
  out.add(
    "rmon_sflow_failed_datagrams_total",
    "sFlow datagrams that the network did not take.",
    statistics.failedDatagrams,
  );
}

export const sflowExport = () =>
  feature({
    mibs: [sflowMib, partOf(PRIVATE_MIB, [probeSflow], { nodes: SFLOW_NODES })],
    create: (context, options: Parameters<typeof sflowSettings>[0]) =>
      new Sflow({ ...context, sflow: sflowSettings(options) }),
    start: (agent) => agent.start(),
    stop: (agent) => agent.stop(),
    outputs: (agent) => ({ metrics: (samples) => readStatistics(agent, samples) }),
  });
