// The agent and all features on one thread and in virtual time, with sources that a test feeds by hand.

import { onTestFinished } from "vitest";
import { createAgent } from "../../src/app/agent-setup.ts";
import { DEFAULTS } from "../../src/app/config/options.ts";
import { applyStartingSettings } from "../../src/app/start-up.ts";
import { SavedState } from "../../src/app/state/saved-state.ts";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { FeatureSet } from "../../src/engine/feature/feature-set.ts";
import { FEATURE_LIST, SERVED_MODULES } from "../../src/features/catalogue.ts";
import { FEATURES } from "../../src/features/features.ts";
import { NO_SFLOW } from "../../src/features/sflow/sflow-settings.ts";
import { mapValues } from "../../src/map-values.ts";
import { Policy } from "../../src/snmp/access/policy.ts";
import { AgentStatistics } from "../../src/snmp/agent/statistics.ts";
import { MemoryBudget, MIB } from "../../src/snmp/control/memory-budget.ts";
import { ObjectTree } from "../../src/snmp/tree/object-tree.ts";
import { rowsBy } from "../../src/snmp/tree/row-sources.ts";
import { Transactions } from "../../src/snmp/tree/transaction.ts";
import { handFedSource } from "./hand-fed-source.ts";
import { manager } from "./manager.ts";

const ACCESS = {
  versions: ["v1", "v2c", "v3"],
  communities: [
    { name: "public", access: "read" },
    { name: "private", access: "write" },
  ],
  users: [{ name: "guest", access: "read" }],
  views: {},
};

export async function rig({
  sourceCount = 1,
  atmCount = 0,
  rules = {},
  link = {},
  collect = ["stats", "hosts", "matrix"],
  access = {},
  readersSeePackets = false,
  memoryLimit = 2 ** 40,
  state = new SavedState(() => {}),
  configured = [],
  captureMemory = MIB,
  sflow = NO_SFLOW,
  pvcs = [],
  destinations = [],
  maxNotifications = 20,
  nni = false,
  atm = {},
  options = {},
  ...others
} = {}) {
  const [dataClock, protocolClock] = [new VirtualClock(), new VirtualClock()];
  const sources = Array.from({ length: sourceCount + atmCount }, (_, i) =>
    handFedSource(i + 1, dataClock, rules, link, i < sourceCount ? undefined : atm),
  );
  const context = {
    tree: new ObjectTree(),
    controlTables: new Map(),
    transactions: new Transactions(protocolClock, state),
    memory: new MemoryBudget(memoryLimit),
    statistics: new AgentStatistics(),
    policy: new Policy({ ...ACCESS, readersSeePackets, ...access }, SERVED_MODULES),
    engine: state.bootEngine(protocolClock),
    protocolClock,
    dataClock,
    sources: rowsBy(sources, (source) => source.ifIndex),
    maxRows: 100_000,
    maxControlRows: 16,
    reclaimAfterMs: 600_000,
    maxBulkSize: 1472,
    mibs: SERVED_MODULES,
    ownEndpoint: () => ({ address: "127.0.0.1", port: 1161 }),
    warn: () => {},
    ...others,
  };
  const settings = {
    ...DEFAULTS,
    collect,
    configured,
    captureMemory: captureMemory / MIB,
    pvcs,
    destinations,
    maxNotifications,
    nni,
    sflow: sflow.collectors,
    sflowAgent: sflow.agentAddress,
    sflowRate: sflow.rate,
    sflowInterval: sflow.intervalSeconds,
    sflowHeaderSize: sflow.headerSize,
    sflowDatagramSize: sflow.datagramSize,
    ...options,
  };
  const features = new FeatureSet(FEATURE_LIST, context, settings);
  /** Each feature's service, by its name in the list. */
  const services = mapValues(FEATURES, (feature) => feature.of(context));
  onTestFinished(() => features.stop());
  await applyStartingSettings(context, settings, state);
  // The others send something when they start, so a test starts them itself.
  await Promise.all([services.ppp.start(), services.atm.start()]);
  const logged = [];
  const agent = createAgent(context, services.system, context.maxBulkSize, (level, message) =>
    level === "error" ? console.error(message) : logged.push(message),
  );
  const { set, ...reads } = manager(agent);
  /** Sets columns of one row, which must succeed: `setRow("event", 1, { Type: "log", Status: "valid" })`. */
  const setRow = async (prefix, index, columns) => {
    const answer = await set(Object.entries(columns).map(([column, value]) => [`${prefix}${column}.${index}`, value]));
    if (answer !== "NoError") throw new Error(`${prefix}.${index}: ${answer}`);
  };
  return { ...context, ...reads, set, setRow, agent, logged, features, services, sources, feed: sources[0].feed };
}
