import type { Exposition } from "../metrics/exposition.ts";
import type { Served } from "../modules/served.ts";
import type { Log } from "./log.ts";
import type { Settings } from "./settings.ts";

/** The probe's metrics, for a scrape and for remote write. Their code is loaded at first use. */
export class MetricsService {
  constructor(
    private readonly settings: Settings,
    private readonly served: Served,
    _log: Log,
  ) {}

  async exposition(): Promise<Exposition> {
    return (await import("../metrics/exposition.ts")).createExposition(this.served, this.settings);
  }

  async start(): Promise<void> {}

  async stop(): Promise<void> {}
}
