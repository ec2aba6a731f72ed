import { ApplicationLabels } from "../../codec/applications/application-labels.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { type FeatureContext, smallRowLimit } from "../../engine/feature/context.ts";
import { collectedOn, feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { sourceAt } from "../../engine/feature/source-column.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { defaultRow, rowKey } from "../../snmp/control/saved-rows.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import type { AllFlowOptions } from "../flows/flow-options.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import type { HostDirectory } from "../names/host-directory.ts";
import { KNOWN_SERVICES } from "../names/known-services.ts";
import type { NameSettings } from "../names/name-settings.ts";
import { MONITOR } from "../rmon/conventions.ts";
import { serveUsage } from "./serve-usage.ts";
import { SourceUsage, type UsageLimits, usageFootprint } from "./source-usage.ts";
import { applicationStats, serviceStats, usageControl, usageStats } from "./usage-mib.ts";
import { usageOutputs } from "./usage-outputs.ts";

/** For each source, unless --max-rows is less. */
const MOST_DOMAINS = 4096;
const MOST_HOST_ROWS = 65_536;

type Options = AllFlowOptions & NameSettings;
type Controls = ControlRows<typeof usageControl, SourceUsage>;

/** `report` ranks no hosts by their flows. A file has no present, so its open flows are left to their records. */
function limitsOf(context: FeatureContext, source: DataSource | undefined, { wholeFlows }: Options): UsageLimits {
  return {
    domains: smallRowLimit(context, MOST_DOMAINS),
    hostRows: wholeFlows ? 0 : smallRowLimit(context, MOST_HOST_ROWS),
    flows: wholeFlows || source?.kind === "file" ? 0 : Math.max(context.maxRows, source?.shards ?? 1),
  };
}

function createControls(context: FeatureContext, flows: FlowStream, options: Options): Controls {
  return new ControlRows<typeof usageControl, SourceUsage>(usageControl, context, {
    memory: (_, [ifIndex]) => ({
      octets: usageFootprint(limitsOf(context, context.sources.get([ifIndex]), options)),
      units: flows.unitsFor(ifIndex),
    }),
    activate(_, __, index) {
      const source = sourceAt(context, index[0]);
      return new SourceUsage({
        source,
        flows,
        lease: flows.lease(source, rowKey(usageControl, index)),
        clock: context.protocolClock,
        limits: limitsOf(context, source, options),
        applications: new ApplicationLabels(options.protocol).names,
        services: [
          ...Object.values(KNOWN_SERVICES).flatMap(Object.keys),
          ...(options.names?.services ?? []).map(({ name }) => name),
        ],
      });
    },
    read: {},
  });
}

export const usageTables = (flows: Provider<FlowStream>, names: Provider<HostDirectory>) =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [usageControl, usageStats, applicationStats, serviceStats])],
    collects: [{ name: "usage", isDefault: true, isReported: true }],
    defaultRows: (start) =>
      collectedOn(start, "usage").map((ifIndex) => defaultRow(usageControl, [ifIndex], { owner: MONITOR })),
    create(context, options: Options) {
      const controls = createControls(context, flows.of(context), options);
      serveUsage(context.tree, controls.active, names.of(context));
      return controls;
    },
    stop(controls) {
      for (const usage of controls.activities()) usage.stopTimer();
    },
    outputs: (controls, context) => usageOutputs(() => controls.activities(), names.of(context)),
  });
