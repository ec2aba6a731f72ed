// Keeps a probe running until a signal comes, and starts it again when a manager asks.
import type { Log } from "../probe/log.ts";
import { Probe } from "../probe/probe.ts";
import { SavedState } from "../probe/state/saved-state.ts";
import type { WebSettings } from "../probe/web-service.ts";
import { type Endpoint, formatEndpoint } from "../snmp/agent/endpoint.ts";

function interrupted(): Promise<void> {
  // Once each: a second signal ends the process the hard way.
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => resolve());
  });
}

/** A restart keeps the ports that the system chose. */
function withPortsOf({ endpoints, web }: Probe, settings: WebSettings): WebSettings {
  const http = settings.http !== undefined && web.endpoint ? formatEndpoint(web.endpoint) : settings.http;
  return { ...settings, listen: endpoints, http };
}

function greeting({ endpoints, web }: Probe, { packetToken }: WebSettings): string {
  const page = web.url ? `web page: ${web.url}${packetToken ? `#token=${packetToken}` : ""}\n` : "";
  return `ready: SNMP on ${endpoints.map(formatEndpoint).join(", ")}\n${page}`;
}

export async function serve(given: WebSettings, log: Log, hints: (agent: Endpoint) => string): Promise<void> {
  let settings = given;
  // The state folder stays locked until the process ends.
  const state = await SavedState.open(settings.stateDir, log);
  let onSignal = (): void => {};
  let isInterrupted = false;
  void interrupted().then(() => {
    isInterrupted = true;
    onSignal();
  });
  for (let isRestart = false; ; isRestart = true) {
    const probe = new Probe(settings, log, state);
    if (isRestart) probe.pipeline.releaseSoon();
    const run = async (): Promise<never> => {
      await probe.start();
      settings = withPortsOf(probe, settings);
      process.stdout.write(greeting(probe, settings) + hints(probe.endpoints[0]));
      return probe.failed;
    };
    // A promise of its own for each probe: one that outlived the race would keep the probe in memory.
    const stopped = new Promise<void>((resolve) => {
      onSignal = resolve;
    });
    const boot = await Promise.race([stopped, run(), probe.restartWanted]).finally(() => probe.stop());
    if (!boot) return;
    log("info", `a manager asked for a ${boot}`);
    await state.restart(boot === "coldBoot");
    if (isInterrupted) return;
  }
}
