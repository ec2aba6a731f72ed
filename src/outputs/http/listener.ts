import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Samples } from "../../engine/dataset/samples.ts";
import { Failure, reasonOf } from "../../failure.ts";
import type { Endpoint } from "../../snmp/wire/endpoint.ts";
import type { Refusals, ServerContext } from "../api/server-context.ts";

/** In PEM. */
export interface Tls {
  readonly cert: string;
  readonly key: string;
}

const MAX_CONNECTIONS = 256;
/** Requests that one connection may send ahead of their answers. */
const MAX_PIPELINED = 16;
const REQUEST_MS = 10_000;
/** For a connection on which nothing moves, such as a download that is not read. */
const IDLE_MS = 60_000;
const TIMEOUTS = { headersTimeout: REQUEST_MS, requestTimeout: REQUEST_MS, connectionsCheckingInterval: 2000 };

async function createSecureServer(tls: Tls): Promise<Server> {
  const https = await import("node:https");
  try {
    if (!tls.cert.trim() || !tls.key.trim()) throw new Error("a file is empty");
    return https.createServer({ ...TIMEOUTS, ...tls, handshakeTimeout: REQUEST_MS });
  } catch (error) {
    throw new Failure(
      `cannot use --http-cert and --http-key: ${reasonOf(error)} (give a certificate and its own key, in PEM and without a passphrase)`,
    );
  }
}

/** Holds the port. The application behind it takes longer to load than the probe does to start, so that waits for a request. */
export class HttpListener {
  endpoint: Endpoint | undefined;
  private server: Server | undefined;
  private application: Promise<RequestListener> | undefined;
  private readonly refusals: Refusals = { connections: 0, hosts: 0, tokens: 0, busy: 0 };
  /** The server's own list lacks those that are in their TLS handshake. */
  private readonly sockets = new Set<{ destroy(): void }>();
  private readonly pipelined = new WeakMap<Socket, number>();

  constructor(private readonly context: ServerContext) {}

  /** Throws a Failure for a bad certificate, and the system's error for an address that cannot be bound. */
  async open({ address, port }: Endpoint, tls: Tls | undefined): Promise<void> {
    const server = tls ? await createSecureServer(tls) : createServer(TIMEOUTS);
    server.maxConnections = MAX_CONNECTIONS;
    server.timeout = IDLE_MS;
    server.on("drop", () => this.refusals.connections++);
    server.on("connection", (socket) => {
      this.sockets.add(socket.once("close", () => this.sockets.delete(socket)));
    });
    server.on("request", (request, response) => void this.answer(request, response));
    await once(server.listen(port, address), "listening");
    server.on("error", (error) => this.context.log("warn", `cannot accept an HTTP connection: ${reasonOf(error)}`));
    const bound = server.address();
    this.endpoint = { address, port: bound !== null && typeof bound === "object" ? bound.port : port };
    this.server = server;
  }

  async close(): Promise<void> {
    const { server } = this;
    this.server = undefined;
    if (!server) return;
    const closed = once(server.close(), "close");
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }

  report(out: Samples): void {
    out.addBy("rmon_http_refusals_total", "HTTP connections and requests that were turned away.", "reason", {
      ...this.refusals,
    });
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!response.socket && !(await this.turnOf(response, request.socket))) return;
    this.application ??= this.load();
    (await this.application)(request, response);
  }

  /**
   * Waits for the answers before this one. Node would start a thousand pipelined requests in one turn, and does not
   * tell those that wait when their client has gone. False if there are too many, which costs the connection.
   */
  private async turnOf(response: ServerResponse, socket: Socket): Promise<boolean> {
    const { pipelined } = this;
    const waiting = (): number => pipelined.get(socket) ?? 0;
    if (waiting() >= MAX_PIPELINED) {
      if (!socket.destroyed) this.refusals.connections++;
      socket.destroy();
      return false;
    }
    pipelined.set(socket, waiting() + 1);
    await new Promise((resolve) => response.once("socket", resolve));
    await nextTurn();
    pipelined.set(socket, waiting() - 1);
    return true;
  }

  /** A broken installation costs the page, and not the probe. */
  private async load(): Promise<RequestListener> {
    try {
      // Loading blocks the thread, so SNMP gets a turn between the steps.
      await import("fastify");
      await nextTurn();
      const { createApplication } = await import("./application.ts");
      await nextTurn();
      return await createApplication(this.context, this.refusals);
    } catch (error) {
      this.context.log("error", `cannot load the web page: ${reasonOf(error)} (install the probe again)`);
      return (_, response) => response.writeHead(500).end();
    }
  }
}
