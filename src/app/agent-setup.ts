import type { Clock } from "../clock/clock.ts";
import { RateLimit } from "../clock/rate-limit.ts";
import type { FeatureContext } from "../engine/context.ts";
import { SERVED_MODULES } from "../features/mibs.ts";
import { serveUsm } from "../features/security/usm.ts";
import { serveVacm } from "../features/security/vacm.ts";
import type { System } from "../features/system/system.ts";
import { Agent } from "../snmp/agent/agent.ts";
import type { Log } from "./log.ts";

/** So that neither a stranger nor a reader can fill the log. */
const FAILURE_LINES = { perSecond: 1 / 10, burst: 10 };
const READERS_SET_LINES = { perSecond: 1, burst: 100 };

/** Passes lines on at a limited rate. The next one that passes tells how many did not. */
function limited(clock: Clock, rate: typeof FAILURE_LINES, write: (line: string) => void): (line: string) => void {
  const limit = new RateLimit(clock, rate.perSecond, rate.burst);
  let leftOut = 0;
  return (line) => {
    if (!limit.admits()) {
      leftOut++;
      return;
    }
    write(leftOut > 0 ? `${line} (and ${leftOut} more since the last such line)` : line);
    leftOut = 0;
  };
}

/** Serves the security modules, and gives the agent its log. */
export function createAgent(context: FeatureContext, system: System, maxBulkSize: number, log: Log): Agent {
  serveUsm(context);
  serveVacm(context);
  const logFailure = limited(context.protocolClock, FAILURE_LINES, (line) => log("warn", line));
  const logReadersSet = limited(context.protocolClock, READERS_SET_LINES, (line) => log("info", line));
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
