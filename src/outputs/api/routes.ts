// The routes under /api/v1. docs/api.md describes each.
import type { FastifyInstance, FastifyRequest } from "fastify";
import { inSlices } from "../../clock/slices.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import { type Scan, type Selector, scanOf } from "../../engine/dataset/scan.ts";
import { Downloads, describeCaptures } from "../../features/rmon/capture/capture-routes.ts";
import { events } from "../../features/rmon/event/event-dataset.ts";
import { describeHistories, describeHistory } from "../../features/rmon/history/history-routes.ts";
import type { Served } from "../../features/served.ts";
import { SOURCE_LISTS } from "../http/lists/source-lists.ts";
import { describeAlarms } from "./alarms.ts";
import type { Auth } from "./auth.ts";
import { listRequest, Parameters } from "./parameters.ts";
import { describeProbe } from "./probe.ts";
import { Scans } from "./scans.ts";
import type { Refusals } from "./server-context.ts";
import { Tables } from "./tables.ts";

/** Writing more as JSON would hold up SNMP. etherHistoryTable has them all. */
const MAX_BUCKETS = 2000;

type With<Name extends string> = { Params: Record<Name, string> };

/** For a route that takes none. */
const NO_PARAMETERS = {
  preHandler: async (request: FastifyRequest): Promise<void> => void new Parameters(request, []),
};

/** No row has the index 0. */
function indexOf({ params }: FastifyRequest<With<"index">>): number {
  return /^\d+$/.test(params.index) ? Number(params.index) : 0;
}

export function addApi(api: FastifyInstance, served: Served, auth: Auth, refusals: Refusals): void {
  const scans = new Scans(served.context);
  const tables = new Tables(served);
  const downloads = new Downloads(served);

  const sourceOf = ({ params }: FastifyRequest<With<"source">>): DataSource => {
    const source = served.context.sources.values().find(({ ifIndex }) => String(ifIndex) === params.source);
    if (!source) throw new Problem(404, "there is no source with this ifIndex (see /api/v1/probe)");
    return source;
  };
  const pageOf = async (request: FastifyRequest, list: string, scan: (selector: Selector) => Scan<unknown>) => {
    const { selector, offset, limit } = listRequest(request);
    const { socket } = request.raw;
    const result = await scans.run(list + JSON.stringify(selector), scan(selector), () => !socket.destroyed);
    return result ? { ...result, rows: result.rows.slice(offset, offset + limit) } : null;
  };

  api.get("/probe", NO_PARAMETERS, async () => describeProbe(served, refusals));
  for (const [name, scan] of Object.entries(SOURCE_LISTS)) {
    api.get<With<"source">>(`/sources/:source/${name}`, async (request) => {
      const source = sourceOf(request);
      return pageOf(request, `${source.ifIndex}/${name}`, (selector) => scan(served, source, selector));
    });
  }
  api.get<With<"source">>("/sources/:source/history", NO_PARAMETERS, async (request) =>
    describeHistories(served, sourceOf(request)),
  );
  api.get<With<"source" | "index">>("/sources/:source/history/:index", async (request) => {
    const limit = new Parameters(request, ["limit"]).wholeNumber("limit", 1, MAX_BUCKETS) ?? MAX_BUCKETS;
    return inSlices(describeHistory(served, sourceOf(request), indexOf(request), limit));
  });
  api.get("/alarms", NO_PARAMETERS, async () => describeAlarms(served, tables.view));
  api.get("/events", async (request) =>
    pageOf(request, "events", (selector) => scanOf(events(served, tables.view), selector)),
  );
  api.get("/captures", NO_PARAMETERS, async () => describeCaptures(served));
  api.route<With<"index">>({
    // Fastify's own answer to HEAD would write the whole file, and throw it away.
    method: ["GET", "HEAD"],
    url: "/captures/:index/pcapng",
    ...NO_PARAMETERS,
    async handler(request, reply) {
      auth.checkPacketReader(request.raw);
      const index = indexOf(request);
      const stream = downloads.open(index);
      reply
        .type("application/x-pcapng")
        .header("content-disposition", `attachment; filename="capture-${index}.pcapng"`);
      if (request.method === "GET") return stream;
      stream.destroy();
      return reply.send();
    },
  });
  api.get("/tables", NO_PARAMETERS, async () => tables.list());
  api.get<With<"name">>("/tables/:name", async (request) =>
    tables.page(request.params.name, new Parameters(request, ["limit", "after", "under"])),
  );
}
