// The routes under /api/v1. docs/api.md describes each.
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { DataSource } from "../../engine/data-source.ts";
import type { Dataset, Listable, Rows } from "../../engine/dataset/dataset.ts";
import { Download, type RouteRequest } from "../../engine/dataset/outputs.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import { scanOf } from "../../engine/dataset/scan.ts";
import type { Served } from "../../engine/feature/feature-set.ts";
import type { View } from "../../snmp/access/view.ts";
import type { Auth } from "./auth.ts";
import { csvIfAsked } from "./csv.ts";
import { describeDatasets } from "./datasets.ts";
import { asAttachment, type DownloadLinks } from "./download-links.ts";
import { listRequest, Parameters } from "./parameters.ts";
import { describeProbe } from "./probe.ts";
import { withRates } from "./rates.ts";
import { Scans } from "./scans.ts";
import type { Refusals } from "./server-context.ts";
import { Tables } from "./tables.ts";

type WithParams = { Params: Partial<Record<"source" | "index" | "name", string>> };
type Request = FastifyRequest<WithParams>;

/** For a route that takes none. */
const NO_PARAMETERS = {
  preHandler: async (request: FastifyRequest): Promise<void> => void new Parameters(request, []),
};

const MEDIUM_NAMES = { ethernet: "Ethernet", atm: "ATM" };

/** Throws a Problem. */
function sourceOf({ context }: Served, { params }: Request): DataSource {
  const source = context.sources.values().find(({ ifIndex }) => String(ifIndex) === params.source);
  if (!source) throw new Problem(404, "there is no source with this ifIndex (see /api/v1/probe)");
  return source;
}

/** Throws a Problem that says why the source has none. */
function rowsOf(dataset: Dataset, source: DataSource): Rows<unknown> {
  const { medium, collect } = dataset;
  if (medium !== "any" && medium !== source.medium) {
    throw new Problem(404, `${source.name} is no ${MEDIUM_NAMES[medium]} source (see /api/v1/probe)`);
  }
  const rows = dataset.rows(source);
  if (rows) return rows;
  throw new Problem(
    404,
    `this is not collected on ${source.name} (add ${collect} to --collect, or make a control row)`,
  );
}

function addDatasets(api: FastifyInstance, served: Served, view: View): void {
  const scans = new Scans(served.context);
  const pageOf = async (
    request: Request,
    key: string,
    dataset: Listable<unknown>,
    rows: () => Rows<unknown>,
    source?: DataSource,
  ) => {
    const { selector, offset, limit, wantsRates } = listRequest(request);
    const { socket } = request.raw;
    const scan = scanOf(dataset, rows(), selector, source && served.labelsOf(source));
    const result = await scans.run(key + JSON.stringify([selector, wantsRates]), scan, () => !socket.destroyed);
    return result ? { ...result, rows: result.rows.slice(offset, offset + limit) } : null;
  };
  api.get("/datasets", NO_PARAMETERS, async () => describeDatasets(served));
  for (const plain of served.datasets) {
    const rated = withRates(plain, served.context);
    api.get<WithParams>(`/sources/:source/${plain.name}`, async (request) => {
      const source = sourceOf(served, request);
      const dataset = listRequest(request).wantsRates ? rated : plain;
      return pageOf(request, `${source.ifIndex}/${dataset.name}`, dataset, () => rowsOf(dataset, source), source);
    });
  }
  for (const dataset of served.outputs.flatMap(({ probeDatasets = [] }) => probeDatasets)) {
    api.get<WithParams>(`/${dataset.name}`, async (request) =>
      pageOf(request, dataset.name, dataset, () => dataset.rows(view)),
    );
  }
}

function addFeatureRoutes(api: FastifyInstance, served: Served, view: View, auth: Auth, links: DownloadLinks): void {
  const requestOf = (request: Request, names: readonly string[] = []): RouteRequest => {
    const parameters = new Parameters(request, names);
    const { index = "" } = request.params;
    return {
      source: () => sourceOf(served, request),
      index: /^\d+$/.test(index) ? Number(index) : 0,
      view,
      isWanted: () => !request.raw.socket.destroyed,
      text: (name) => parameters.text(name),
      wholeNumber: (name, min, max) => parameters.wholeNumber(name, min, max),
    };
  };
  for (const route of served.outputs.flatMap(({ routes = [] }) => routes)) {
    api.get<WithParams>(route.path, async (request, reply) => {
      const answer = await route.answer(requestOf(request, route.parameters));
      if (!(answer instanceof Download)) return answer;
      if (answer.filename) reply.header("content-disposition", `attachment; filename="${answer.filename}"`);
      return reply.type(answer.type).send(Buffer.from(answer.text));
    });
  }
  for (const route of served.outputs.flatMap(({ packetRoutes = [] }) => packetRoutes)) {
    const open = (request: Request) => {
      const asked = requestOf(request, route.parameters);
      auth.checkPacketReader(request.raw);
      return route.open(asked);
    };
    api.get<WithParams>(`${route.path}/link`, { exposeHeadRoute: false }, async (request) =>
      links.offer(await open(request)),
    );
    api.route<WithParams>({
      // Fastify's own answer to HEAD would write the whole file, and throw it away.
      method: ["GET", "HEAD"],
      url: route.path,
      async handler(request, reply) {
        const { filename, stream } = await open(request);
        asAttachment(reply, filename);
        if (request.method === "GET") return stream;
        stream.destroy();
        return reply.send();
      },
    });
  }
}

export function addApi(
  api: FastifyInstance,
  served: Served,
  auth: Auth,
  refusals: Refusals,
  links: DownloadLinks,
): void {
  const tables = new Tables(served);
  api.addHook("preSerialization", csvIfAsked);
  api.get("/probe", NO_PARAMETERS, async () => describeProbe(served, refusals));
  addDatasets(api, served, tables.view);
  addFeatureRoutes(api, served, tables.view, auth, links);
  api.get("/tables", NO_PARAMETERS, async () => tables.list());
  api.get<WithParams>("/tables/:name", async (request) =>
    tables.page(request.params.name ?? "", new Parameters(request, ["limit", "after", "under"])),
  );
}
