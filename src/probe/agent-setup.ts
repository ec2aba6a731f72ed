import { RateLimit } from "../clock/rate-limit.ts";
import type { ModuleContext } from "../modules/context.ts";
import { serveUsm } from "../modules/security/usm.ts";
import { serveVacm } from "../modules/security/vacm.ts";
import type { System } from "../modules/system/system.ts";
import { Agent } from "../snmp/agent/agent.ts";
import type { Log } from "./log.ts";

/** So that a stranger cannot fill the log. */
const FAILURE_LINES = { perSecond: 1 / 10, burst: 10 };

/** Serves the security modules, and gives the agent its log. */
export function createAgent(context: ModuleContext, system: System, maxBulkSize: number, log: Log): Agent {
  serveUsm(context);
  serveVacm(context);
  const limit = new RateLimit(context.protocolClock, FAILURE_LINES.perSecond, FAILURE_LINES.burst);
  let unlogged = 0;
  return new Agent({
    ...context,
    maxBulkSize,
    onAuthenticationFailure(sender, reason) {
      system.authenticationFailed();
      if (!limit.admits()) {
        unlogged++;
        return;
      }
      const others = unlogged > 0 ? ` (and ${unlogged} more since the last such line)` : "";
      unlogged = 0;
      log("warn", `authentication failed from ${sender}: ${reason}${others}`);
    },
    onSet: (line) => log("info", line),
    onFault: (error) => log("error", `a request failed: ${error instanceof Error ? error.stack : error}`),
  });
}
