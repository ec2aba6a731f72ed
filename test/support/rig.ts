// The agent and all modules on one thread and in virtual time, with sources that a test feeds by hand.

import { onTestFinished } from "vitest";
import { createAgent } from "../../src/app/agent-setup.ts";
import { applyStartingSettings } from "../../src/app/start-up.ts";
import { SavedState } from "../../src/app/state/saved-state.ts";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { Modules } from "../../src/features/features.ts";
import { SERVED_MODULES } from "../../src/features/mibs.ts";
import { NO_SFLOW } from "../../src/features/sflow/sflow-settings.ts";
import { Policy } from "../../src/snmp/access/policy.ts";
import { AgentStatistics } from "../../src/snmp/agent/statistics.ts";
import { MemoryBudget } from "../../src/snmp/control/memory-budget.ts";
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
  ...others
} = {}) {
  const [dataClock, protocolClock] = [new VirtualClock(), new VirtualClock()];
  const sources = Array.from({ length: sourceCount + atmCount }, (_, i) =>
    handFedSource(i + 1, dataClock, rules, link, i < sourceCount ? undefined : { checkedCircuits: [], ...others.atm }),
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
    captureMemory: 1 << 20,
    pvcs: [],
    destinations: [],
    sflow: NO_SFLOW,
    maxNotificationsPerSecond: 20,
    ownEndpoint: () => ({ address: "127.0.0.1", port: 1161 }),
    warn: () => {},
    ...others,
  };
  const modules = new Modules(context);
  onTestFinished(() => modules.stop());
  await applyStartingSettings(context, { collect, protocol: [], configured }, state);
  const logged = [];
  const agent = createAgent(context, modules.system, context.maxBulkSize, (level, message) =>
    level === "error" ? console.error(message) : logged.push(message),
  );
  const { set, ...reads } = manager(agent);
  /** Sets columns of one row, which must succeed: `setRow("event", 1, { Type: "log", Status: "valid" })`. */
  const setRow = async (prefix, index, columns) => {
    const answer = await set(Object.entries(columns).map(([column, value]) => [`${prefix}${column}.${index}`, value]));
    if (answer !== "NoError") throw new Error(`${prefix}.${index}: ${answer}`);
  };
  return { ...context, ...reads, set, setRow, agent, logged, modules, sources, feed: sources[0].feed };
}
