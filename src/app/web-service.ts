import type { Served } from "../engine/feature/feature-set.ts";
import { errorCode, Failure, reasonOf } from "../failure.ts";
import type { Log } from "../log.ts";
import type { HttpListener, Tls } from "../outputs/http/listener.ts";
import { type Endpoint, formatEndpoint } from "../snmp/wire/endpoint.ts";
import { httpEndpoint } from "./config/http-options.ts";
import type { Settings } from "./config/settings.ts";
import { readTextFile } from "./config/text-file.ts";
import type { MetricsService } from "./metrics-service.ts";

export interface WebSettings extends Settings {
  /** Read beforehand, by a process that is about to give up root. */
  readonly tls?: Tls;
  /** A token that guards only packet contents, where `httpToken` is not given. */
  readonly packetToken?: string;
}

const BIND_FIXES: Readonly<Record<string, string>> = {
  EADDRINUSE: "give another port with --http, or --http off",
  EACCES: "a port below 1024 needs CAP_NET_BIND_SERVICE",
  EADDRNOTAVAIL: "give --http an address of this machine",
};

/** Throws a Failure. */
export function readTls(settings: Settings): Tls | undefined {
  const { httpCert, httpKey } = settings;
  if (!httpEndpoint(settings) || httpCert === undefined || httpKey === undefined) return undefined;
  return { cert: readTextFile(httpCert), key: readTextFile(httpKey) };
}

/** The web page, the JSON API and /metrics. Starting only binds the port: the rest is loaded at the first request. */
export class WebService {
  private readonly wanted: Endpoint | undefined;
  private listener: HttpListener | undefined;
  private isStopped = false;

  /** Throws a UsageFailure. */
  constructor(
    private readonly settings: WebSettings,
    private readonly served: Served,
    private readonly metrics: MetricsService,
    private readonly log: Log,
  ) {
    // A probe without an agent is making a report.
    const isWanted = settings.listen.length > 0 || settings.http !== undefined;
    this.wanted = isWanted ? httpEndpoint(settings) : undefined;
  }

  /** Where it answers, once it has started; undefined if it does not. */
  get endpoint(): Endpoint | undefined {
    return this.listener?.endpoint;
  }

  /** The URL of the web page. */
  get url(): string | undefined {
    const scheme = this.settings.httpCert === undefined ? "http" : "https";
    return this.endpoint && `${scheme}://${formatEndpoint(this.endpoint)}/`;
  }

  /** Throws a Failure. */
  async start(): Promise<void> {
    const { settings, served, metrics, log, wanted } = this;
    if (!wanted) return;
    const { HttpListener } = await import("../outputs/http/listener.ts");
    const listener = new HttpListener({
      served,
      access: { token: settings.httpToken, packetToken: settings.packetToken, hostNames: settings.httpHost },
      renderMetrics: () => metrics.render(),
      log,
    });
    try {
      await listener.open(wanted, settings.tls ?? readTls(settings));
      this.listener = listener;
      metrics.reporters.push((samples) => listener.report(samples));
      if (this.isStopped) await listener.close();
    } catch (error) {
      if (error instanceof Failure) throw error;
      const fix = BIND_FIXES[errorCode(error) ?? ""] ?? BIND_FIXES.EADDRINUSE;
      const message = `cannot serve the web page on ${formatEndpoint(wanted)}: ${reasonOf(error)} (${fix})`;
      if (settings.http !== undefined) throw new Failure(message);
      log("warn", `${message}; going on without it`);
    }
  }

  /** It may be called while `start` is under way. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await this.listener?.close();
  }
}
