import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { type LimitedLog, limitedLog } from "../../clock/limited-log.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import type { Refusals, ServerContext } from "./server-context.ts";

/** As for failed SNMP authentication. */
const LOG_LINES = { perSecond: 0.1, burst: 10 };

const digestOf = (token: string): Buffer => createHash("sha256").update(token).digest();

/** Decides who is answered. Each check throws a Problem. */
export class Auth {
  private readonly hostNames: readonly string[];
  private readonly warn: LimitedLog;

  constructor(
    private readonly server: ServerContext,
    private readonly refusals: Refusals,
  ) {
    // Others on the network may be able to answer for the machine's name, so that is taken only behind a token.
    const own = server.access.token === undefined ? [] : [hostname().toLowerCase()];
    this.hostNames = ["localhost", ...own, ...server.access.hostNames];
    this.warn = limitedLog(server.served.context.protocolClock, LOG_LINES, (line) => server.log("warn", line));
  }

  /** Against DNS rebinding: a stranger's page can reach the probe only under the stranger's name, never by address. */
  checkHost({ headers }: IncomingMessage): void {
    // Only HTTP/1.0 can leave it out, as the health checks of load balancers do. No browser does.
    if (headers.host === undefined) return;
    const [, address, given] = /^(?:\[(.+)\]|([\w.-]+?)\.?)(?::\d+)?$/.exec(headers.host) ?? [];
    const name = given?.toLowerCase() ?? "";
    const isNamed = (each: string): boolean => (each.startsWith("*.") ? name.endsWith(each.slice(1)) : name === each);
    if (isIP(address ?? name) !== 0 || this.hostNames.some(isNamed)) return;
    this.refusals.hosts++;
    throw new Problem(
      421,
      "the probe does not answer to this host name (use its address, or add the name with --http-host)",
    );
  }

  checkReader(request: IncomingMessage): void {
    const { token } = this.server.access;
    if (token !== undefined) this.checkToken(request, token);
  }

  checkPacketReader(request: IncomingMessage): void {
    const token = this.server.access.token ?? this.server.access.packetToken;
    if (token === undefined) {
      throw new Problem(
        403,
        "the contents of packets need a token, and the probe has none (start it with --http-token)",
      );
    }
    this.checkToken(request, token);
  }

  private checkToken({ headers, socket }: IncomingMessage, token: string): void {
    const given = /^Bearer +(.+)$/i.exec(headers.authorization ?? "")?.[1];
    if (given === undefined) throw new Problem(401, "this needs the probe's token (send Authorization: Bearer TOKEN)");
    if (timingSafeEqual(digestOf(given), digestOf(token))) return;
    const count = ++this.refusals.tokens;
    this.warn(`HTTP authentication failed from ${socket.remoteAddress}: wrong token (${count} so far)`);
    throw new Problem(401, "that is not the probe's token (see --http-token)");
  }
}
