import type { Outputs } from "../../engine/dataset/outputs.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { collectedOn, feature } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { sourceAt } from "../../engine/feature/source-column.ts";
import { mapValues } from "../../map-values.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { type DefaultRow, defaultRow, rowKey } from "../../snmp/control/saved-rows.ts";
import { truth } from "../../snmp/smi/conventions.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { noteEpoch } from "../../snmp/tree/epochs.ts";
import { mapRows } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { MONITOR } from "../rmon/conventions.ts";
import { addFlowMetrics, FLOW_COUNTERS, flowCounts } from "./flow-counters.ts";
import { activeFlowDataset, recentFlowDataset } from "./flow-datasets.ts";
import type { AllFlowOptions } from "./flow-options.ts";
import type { FlowLease } from "./flow-stream.ts";
import { Flows } from "./flows.ts";
import { flowControl, flowStats } from "./flows-mib.ts";
import { mirrorDiagnoses } from "./mirror-diagnoses.ts";
import type { SourceFlows } from "./source-flows.ts";

/** The default row that has flows followed on a source. */
export function flowRow(ifIndex: number): DefaultRow {
  return defaultRow(flowControl, [ifIndex], { owner: MONITOR });
}

function serveFlows(context: FeatureContext, flows: Flows): void {
  new ControlRows<typeof flowControl, FlowLease>(flowControl, context, {
    memory: (_, [ifIndex]) => ({ units: flows.unitsFor(ifIndex) }),
    activate: (_, __, index) => flows.lease(sourceAt(context, index[0]), rowKey(flowControl, index)),
    read: {},
  });
  const rows = mapRows(context.sources, (source, query) => {
    noteEpoch(query, flows.of(source));
    return flows.of(source);
  });
  serveTable(context.tree, flowStats, rows, {
    active: ({ fill }) => fill.size,
    limit: ({ fill }) => fill.limit,
    ...mapValues(FLOW_COUNTERS, (counter) => (row: SourceFlows) => row.count(counter)),
    mirrorDuplicates: ({ mirrorFaults }) => truth(mirrorFaults.duplicatesFrames),
    mirrorOneSided: ({ mirrorFaults }) => truth(mirrorFaults.showsOneDirection),
  });
}

function describe(flows: SourceFlows | undefined) {
  if (!flows) return null;
  const { size, limit } = flows.fill;
  return { active: size, limit, ...flowCounts(flows), ...flows.mirrorFaults };
}

function flowOutputs(flows: Flows): Outputs {
  return {
    datasets: [activeFlowDataset(flows), recentFlowDataset(flows)],
    describeSource: (source) => ({ flows: describe(flows.of(source)) }),
    diagnose: (source) => mirrorDiagnoses(flows.of(source)?.mirrorFaults),
    metrics(samples) {
      for (const each of flows.all) addFlowMetrics(each, samples);
    },
    report: (request) => flows.largest?.report(request),
  };
}

export const flowTables = () =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [flowControl, flowStats])],
    collects: [{ name: "flows", isDefault: true, isReported: true }],
    defaultRows: (start) => collectedOn(start, "flows").map(flowRow),
    create(context, options: AllFlowOptions) {
      const flows = new Flows(context, options);
      serveFlows(context, flows);
      return flows;
    },
    finish: (flows) => flows.finish(),
    outputs: flowOutputs,
  });
