import type { Served } from "../engine/feature/feature-set.ts";
import type { Log } from "../log.ts";
import type { Metrics, Reporter } from "../outputs/metrics/exposition.ts";
import type { RemoteWriter } from "../outputs/metrics/remote-write/remote-writer.ts";
import type { Settings } from "./config/settings.ts";

/** The probe's metrics, for a scrape and for remote write. Their code is loaded at first use. */
export class MetricsService {
  /** They may be added at any time. */
  readonly reporters: Reporter[] = [];
  private metrics: Promise<Metrics> | undefined;
  private writer: RemoteWriter | undefined;
  private isStopped = false;

  constructor(
    private readonly settings: Settings,
    private readonly served: Served,
    private readonly log: Log,
  ) {}

  /** In Prometheus's text format. */
  async render(): Promise<string> {
    return (await this.load()).render();
  }

  /** Call once the agent answers. Throws a Failure for credentials that cannot work. */
  async start(): Promise<void> {
    const { settings } = this;
    if (settings.remoteWrite === undefined) return;
    const [metrics, { RemoteWriter }, { remoteWriteSettings }] = await Promise.all([
      this.load(),
      import("../outputs/metrics/remote-write/remote-writer.ts"),
      import("./remote-write-settings.ts"),
    ]);
    if (this.isStopped) return;
    const { context } = this.served;
    const agentPort = settings.listen.length > 0 ? context.ownEndpoint().port : undefined;
    const wanted = remoteWriteSettings(settings.remoteWrite, settings, agentPort);
    const writer = new RemoteWriter(metrics, wanted, context.protocolClock, this.log);
    this.reporters.push((samples) => writer.outbox.report(samples));
    writer.start();
    this.writer = writer;
  }

  async stop(): Promise<void> {
    const { writer } = this;
    this.isStopped = true;
    this.writer = undefined;
    await writer?.stop();
  }

  private load(): Promise<Metrics> {
    this.metrics ??= import("../outputs/metrics/exposition.ts").then(
      ({ Metrics }) => new Metrics(this.served, this.settings, this.reporters),
    );
    return this.metrics;
  }
}
