import type { Served } from "../modules/served.ts";
import type { Log } from "./log.ts";
import type { MetricsService } from "./metrics-service.ts";
import type { Settings } from "./settings.ts";

export class WebService {
  // biome-ignore lint/complexity/noUselessConstructor: not built yet
  constructor(_settings: Settings, _served: Served, _metrics: MetricsService, _log: Log) {}

  async start(): Promise<void> {}

  async stop(): Promise<void> {}
}
