import type { Served } from "../../engine/feature/feature-set.ts";

interface Access {
  /** With one, only the page's own files and /healthz are open. */
  readonly token?: string;
  /** Without `token`: what opens the contents of packets. */
  readonly packetToken?: string;
  /** Besides those that Auth takes anyway. In lower case; `*.` in front stands for any name below. */
  readonly hostNames: readonly string[];
}

/** What the probe gives the HTTP server. */
export interface ServerContext {
  readonly served: Served;
  readonly access: Access;
  renderMetrics(): Promise<string>;
  log(level: "error" | "warn", message: string): void;
}

/** What the server has turned away. */
export interface Refusals {
  /** Past the limit on open connections, or on the requests that one sends ahead. */
  connections: number;
  hosts: number;
  tokens: number;
  /** Requests past a limit on work in progress. */
  busy: number;
}
