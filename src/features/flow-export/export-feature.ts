import type { Samples } from "../../engine/dataset/samples.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { collectedOn, feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { text, truth } from "../../snmp/smi/conventions.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { rowsBy } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { formatEndpoint } from "../../snmp/wire/endpoint.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import { flowRow } from "../flows/flows-feature.ts";
import type { Collector } from "./collector.ts";
import { exportStats } from "./export-mib.ts";
import type { ExportOptions } from "./export-options.ts";
import { FlowExport } from "./flow-export.ts";

function serveCollectors(context: FeatureContext, collectors: readonly Collector[]): void {
  const rows = rowsBy(collectors, (_, place) => place + 1);
  serveTable(context.tree, exportStats, rows, {
    format: ({ format }) => format.name,
    collector: ({ endpoint }) => text(formatEndpoint(endpoint)),
    reachable: ({ socket }) => truth(!socket.isAway),
    records: ({ counts }) => BigInt(counts.records),
    datagrams: ({ counts }) => BigInt(counts.datagrams),
    droppedRecords: ({ counts }) => BigInt(counts.droppedRecords),
    errors: ({ socket }) => BigInt(socket.errors),
  });
}

function addMetrics({ format, endpoint, counts, socket }: Collector, samples: Samples): void {
  const out = samples.about({ format: format.name, collector: formatEndpoint(endpoint) });
  out.add("rmon_export_reachable", "0 while sending to a flow collector gives errors.", socket.isAway ? 0 : 1);
  out.add("rmon_export_records_total", "Flow records that were sent, one for each direction.", counts.records);
  out.add("rmon_export_datagrams_total", "IPFIX or NetFlow datagrams that were sent.", counts.datagrams);
  out.add("rmon_export_dropped_records_total", "Flow records that could not be sent.", counts.droppedRecords);
  out.add("rmon_export_errors_total", "Failures to reach a flow collector.", socket.errors);
}

export const flowExport = (flows: Provider<FlowStream>) =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [exportStats])],
    defaultRows({ sources, collect }, { ipfix, netflow }: ExportOptions) {
      const needsFlows = ipfix.length + netflow.length > 0 && !collect.includes("flows");
      return needsFlows ? collectedOn({ sources, collect: ["flows"] }, "flows").map(flowRow) : [];
    },
    create(context, options: ExportOptions) {
      const exporter = new FlowExport(context, options);
      if (exporter.collectors.length > 0) flows.of(context).subscribe(exporter);
      serveCollectors(context, exporter.collectors);
      return exporter;
    },
    start: (exporter) => exporter.start(),
    finish: async (exporter) => exporter.finish(),
    stop: (exporter) => exporter.stop(),
    outputs: ({ collectors }) => ({
      metrics(samples) {
        for (const collector of collectors) addMetrics(collector, samples);
      },
    }),
  });
