import type { Boot } from "../engine/feature/context.ts";
import type { Log } from "../log.ts";
import { formatEndpoint } from "../snmp/wire/endpoint.ts";
import { explainAllocation } from "./address-space.ts";
import { Probe } from "./probe.ts";
import { allowingRereads, settingsForReread } from "./source-plan.ts";
import { SavedState } from "./state/saved-state.ts";
import type { WebSettings } from "./web-service.ts";

/** A restart keeps the ports that the system chose. */
function withPortsOf({ endpoints, web }: Probe, settings: WebSettings): WebSettings {
  const http = settings.http !== undefined && web.endpoint ? formatEndpoint(web.endpoint) : settings.http;
  return { ...settings, listen: endpoints, http };
}

/** Runs a probe until it is stopped, and replaces it with a new one whenever a manager asks for a restart. */
export class ProbeRuns {
  /** Undefined while none is ready. */
  current: Probe | undefined;
  private isStopping = false;
  private onStop = (): void => {};

  constructor(
    private settings: WebSettings,
    private readonly log: Log,
    private readonly onReady: (probe: Probe) => void,
  ) {}

  /** Resolves after `stop`, once all resources are released. Rejects if a probe cannot start or continue. */
  async run(): Promise<void> {
    const state = await SavedState.open(this.settings.stateDir, this.log);
    try {
      for (let isRestart = false; !this.isStopping; isRestart = true) {
        const boot = await this.runOne(state, isRestart);
        if (!boot) return;
        if (boot !== "reread") this.log("info", `a manager asked for a ${boot}`);
        await state.restart(boot === "coldBoot");
      }
    } catch (error) {
      throw explainAllocation(error);
    } finally {
      state.close();
    }
  }

  stop(): void {
    this.isStopping = true;
    this.current = undefined;
    this.onStop();
  }

  private async runOne(state: SavedState, isRestart: boolean): Promise<Boot | "reread" | undefined> {
    const probe = new Probe(allowingRereads(this.settings), this.log, state);
    if (isRestart) probe.pipeline.releaseSoon();
    // A promise of its own for each probe: one that outlived the race would keep the probe in memory.
    const stopped = new Promise<undefined>((resolve) => {
      this.onStop = () => resolve(undefined);
    });
    // A manager can ask for a restart before the probe is ready.
    let isOver = false;
    const serving = probe.start().then(async () => {
      if (this.isStopping || isOver) return undefined;
      const again = settingsForReread(this.settings, probe.pipeline.sources);
      if (again) {
        this.settings = again;
        return "reread" as const;
      }
      await probe.features.ready();
      if (this.isStopping || isOver) return undefined;
      this.current = probe;
      this.onReady(probe);
      return probe.failed;
    });
    try {
      return await Promise.race([stopped, serving, probe.restartWanted]);
    } finally {
      this.current = undefined;
      isOver = true;
      await probe.stop();
      this.settings = withPortsOf(probe, this.settings);
    }
  }
}
