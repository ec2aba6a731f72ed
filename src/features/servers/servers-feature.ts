import type { Outputs } from "../../engine/dataset/outputs.ts";
import { type FeatureContext, smallRowLimit } from "../../engine/feature/context.ts";
import { collectedOn, feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { ethernetSources, sourceAt } from "../../engine/feature/source-column.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { defaultRow, rowKey } from "../../snmp/control/saved-rows.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import type { FlowSettings } from "../flows/flow-options.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import { RESPONSE_TIMES } from "../flows/response-times-collect.ts";
import { MONITOR } from "../rmon/conventions.ts";
import { serveServers } from "./serve-servers.ts";
import { serverDataset } from "./server-dataset.ts";
import { addHistograms } from "./server-metrics.ts";
import { serverFootprint } from "./server-table.ts";
import { serverControl, serverStats, sourceDelays } from "./servers-mib.ts";
import { failingServersText, slowestServersText } from "./slowest-servers.ts";
import { Service, SourceServers } from "./source-servers.ts";
import { isFailing } from "./verdict.ts";

/** For each source, unless --max-rows is less. A row with its histograms takes over 2 KiB. */
const MOST_SERVERS = 32_768;

type Controls = ControlRows<typeof serverControl, SourceServers>;

function createControls(context: FeatureContext, flows: FlowStream, { wholeFlows = false }: FlowSettings): Controls {
  const limit = (): number => smallRowLimit(context, MOST_SERVERS);
  return new ControlRows<typeof serverControl, SourceServers>(serverControl, context, {
    memory: (_, [ifIndex]) => ({ octets: serverFootprint(limit()), units: flows.unitsFor(ifIndex) }),
    activate(_, __, index) {
      const source = sourceAt(context, index[0]);
      const lease = flows.lease(source, rowKey(serverControl, index));
      const isWhole = wholeFlows || source.kind === "file";
      return new SourceServers({ source, flows, lease, dataClock: context.dataClock, limit: limit(), isWhole });
    },
    read: {},
  });
}

function serverOutputs(controls: Controls, context: FeatureContext): Outputs {
  const dataset = serverDataset(() => controls.activities());
  return {
    datasets: [dataset],
    describeSource({ ifIndex }) {
      const servers = controls.activityOf([ifIndex]);
      return { responseTimes: servers ? { ...servers.delays(Service.Tcp), dns: servers.delays(Service.Dns) } : null };
    },
    metrics(samples) {
      for (const servers of controls.activities()) addHistograms(servers, samples);
    },
    async report({ rank, isAboutFrames }) {
      const [source] = ethernetSources(context);
      const servers = source ? await rank(dataset, source) : { count: 0, evicted: 0, top: [] };
      const worst = source ? (await rank(dataset, source, "-verdict")).top : [];
      const failingServers = worst.filter(({ verdict }) => isFailing(verdict));
      const sections = [slowestServersText(servers), failingServersText(failingServers, servers)];
      return {
        fields: { servers, failingServers },
        sections: sections.filter((lines) => isAboutFrames && lines.length > 0),
      };
    },
  };
}

export const serverTables = (flows: Provider<FlowStream>) =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [serverControl, sourceDelays, serverStats])],
    collects: [RESPONSE_TIMES],
    defaultRows: (start) =>
      collectedOn(start, RESPONSE_TIMES.name).map((ifIndex) =>
        defaultRow(serverControl, [ifIndex], { owner: MONITOR }),
      ),
    create(context, options: FlowSettings) {
      const controls = createControls(context, flows.of(context), options);
      serveServers(context, controls.active);
      return controls;
    },
    outputs: serverOutputs,
  });
