// The agent and all modules on one thread and in virtual time, with sources that a test feeds by hand.

import { onTestFinished } from "vitest";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { Modules } from "../../src/modules/modules.ts";
import { NO_SFLOW } from "../../src/modules/sflow/sflow-settings.ts";
import { applyStartingSettings } from "../../src/probe/start-up.ts";
import { SavedState } from "../../src/probe/state/saved-state.ts";
import { Agent } from "../../src/snmp/agent/agent.ts";
import { AgentStatistics } from "../../src/snmp/agent/statistics.ts";
import { ObjectTree } from "../../src/snmp/tree/object-tree.ts";
import { rowsBy } from "../../src/snmp/tree/row-sources.ts";
import { Transactions } from "../../src/snmp/tree/transaction.ts";
import { handFedSource } from "./hand-fed-source.ts";
import { manager } from "./manager.ts";

export async function rig({
  sourceCount = 1,
  atmCount = 0,
  rules = {},
  link = {},
  collect = ["stats", "hosts", "matrix"],
  ...others
} = {}) {
  const [dataClock, protocolClock] = [new VirtualClock(), new VirtualClock()];
  const sources = Array.from({ length: sourceCount + atmCount }, (_, i) =>
    handFedSource(i + 1, dataClock, rules, link, i < sourceCount ? undefined : { checkedCircuits: [], ...others.atm }),
  );
  const state = new SavedState(() => {});
  const context = {
    tree: new ObjectTree(),
    controlTables: new Map(),
    transactions: new Transactions(protocolClock, state),
    statistics: new AgentStatistics(),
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
  await applyStartingSettings(context, { collect, configured: [] }, state);
  const agent = new Agent({
    ...context,
    communities: [
      { name: "public", access: "read" },
      { name: "private", access: "write" },
    ],
    onAuthenticationFailure: () => modules.system.authenticationFailed(),
    onFault: (error) => console.error(error),
  });
  const { set, ...reads } = manager(agent);
  /** Sets columns of one row, which must succeed: `setRow("event", 1, { Type: "log", Status: "valid" })`. */
  const setRow = async (prefix, index, columns) => {
    const answer = await set(Object.entries(columns).map(([column, value]) => [`${prefix}${column}.${index}`, value]));
    if (answer !== "NoError") throw new Error(`${prefix}.${index}: ${answer}`);
  };
  return { ...context, ...reads, set, setRow, agent, modules, sources, feed: sources[0].feed };
}
