import { limitedLog } from "../clock/limited-log.ts";
import type { FeatureContext } from "../engine/feature/context.ts";
import { SERVED_MODULES } from "../features/catalogue.ts";
import type { System } from "../features/system/system.ts";
import type { Log } from "../log.ts";
import { Agent } from "../snmp/agent/agent.ts";

/** So that neither a stranger nor a reader can fill the log. */
const FAILURE_LINES = { perSecond: 1 / 10, burst: 10 };
const READERS_SET_LINES = { perSecond: 1, burst: 100 };

/** Gives the agent its log. */
export function createAgent(context: FeatureContext, system: System, maxBulkSize: number, log: Log): Agent {
  const logFailure = limitedLog(context.protocolClock, FAILURE_LINES, (line) => log("warn", line));
  const logReadersSet = limitedLog(context.protocolClock, READERS_SET_LINES, (line) => log("info", line));
  return new Agent({
    ...context,
    modules: SERVED_MODULES,
    maxBulkSize,
    onAuthenticationFailure(sender, reason) {
      system.authenticationFailed();
      logFailure(`authentication failed from ${sender}: ${reason}`);
    },
    onSet: (line, isByWriter) => (isByWriter ? log("info", line) : logReadersSet(line)),
    onFault: (error) => log("error", `a request failed: ${error instanceof Error ? error.stack : error}`),
  });
}
