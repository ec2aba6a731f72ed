import type { RequestListener } from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type FastifyReply, fastify } from "fastify";
import { Problem } from "../../engine/dataset/problem.ts";
import { reasonOf } from "../../failure.ts";
import { Auth } from "../api/auth.ts";
import { DownloadLinks } from "../api/download-links.ts";
import { toJson } from "../api/json.ts";
import { addApi } from "../api/routes.ts";
import type { Refusals, ServerContext } from "../api/server-context.ts";
import { TEXT_TYPE } from "../metrics/text-format.ts";
import { addPageFiles } from "./page-files.ts";

/** The page can load nothing from elsewhere, run no inline script, and turn no string into markup. */
const CONTENT_POLICY = [
  "default-src 'none'",
  ...["script", "style", "img", "connect"].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join("; ");

const HEADERS = {
  "content-security-policy": CONTENT_POLICY,
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cache-control": "no-store",
};

const PROBLEM_HEADERS: Partial<Record<Problem["status"], Record<string, string>>> = {
  401: { "www-authenticate": 'Bearer realm="rmon-probe"' },
  405: { allow: "GET, HEAD" },
  503: { "retry-after": "1" },
};

/** Takes the place of fastify's schema compilers, which are a third of the time that it takes to load. */
function noSchemas(): never {
  throw new Error("no route may have a schema");
}

function refuse(reply: FastifyReply, { status, message }: Problem): void {
  reply.code(status).headers({ ...HEADERS, ...PROBLEM_HEADERS[status] });
  reply.type("application/json").send({ error: message });
}

export async function createApplication(server: ServerContext, refusals: Refusals): Promise<RequestListener> {
  const auth = new Auth(server, refusals);
  const app = fastify({
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
    frameworkErrors: (_, __, reply) => refuse(reply, new Problem(400, "the path is malformed (see docs/api.md)")),
  });
  app.setReplySerializer(toJson);
  app.addHook("onRequest", async ({ raw, method }, reply) => {
    reply.headers(HEADERS);
    auth.checkHost(raw);
    if (method !== "GET" && method !== "HEAD") throw new Problem(405, "nothing can be changed here (use SNMP)");
  });
  app.setNotFoundHandler((_, reply) => refuse(reply, new Problem(404, "there is no such route (see docs/api.md)")));
  app.setErrorHandler((error, request, reply) => {
    if (error instanceof Problem) {
      if (error.status === 503) refusals.busy++;
      return refuse(reply, error);
    }
    server.log("error", `cannot answer ${request.routeOptions.url}: ${reasonOf(error)}`);
    reply.code(500).type("application/json").send({ error: "the probe could not answer (its log says why)" });
  });

  addPageFiles(app);
  const links = new DownloadLinks();
  links.addRoute(app);
  app.get("/healthz", async () => ({ status: "ok" }));
  app.register(async (guarded) => {
    guarded.addHook("onRequest", async ({ raw }) => auth.checkReader(raw));
    guarded.get("/metrics", async (_, reply) => {
      const text = await server.renderMetrics();
      return reply.type(TEXT_TYPE).send(text);
    });
    guarded.register(async (api) => addApi(api, server.served, auth, refusals, links), { prefix: "/api/v1" });
  });
  // Making the routes takes long enough for SNMP to want a turn before the first answer.
  await app.ready();
  await nextTurn();
  return (request, response) => app.routing(request, response);
}
