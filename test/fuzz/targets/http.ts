// A message is a request in lines: its URL, and then perhaps its method, its Host and its Authorization.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { inject } from "light-my-request";
import { onTestFinished } from "vitest";
import { Archive } from "../../../src/features/archive/archive.ts";
import { ARCHIVE_DEFAULTS } from "../../../src/features/archive/archive-options.ts";
import { COLLECTIONS } from "../../../src/features/catalogue.ts";
import { installedPath } from "../../../src/installation.ts";
import { createApplication } from "../../../src/outputs/http/application.ts";
import { rig } from "../../support/rig.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { TOKEN } from "../../support/web.ts";
import { FRAMES } from "../support/frames.ts";
import { mutateWords } from "../support/words.ts";

const FILTER = "udp";
// biome-ignore format: many a line
const VALUES = {
  from: ["2026-03-01T00:00:00Z", "2026-03-01 03:00", "9000d"], to: ["2030-03-02T00:00:00.5+01:00", "15m"], through: ["03:00"],
  host: ["10.0.0.1", "10.0.0.0/8", "2001:db8::1", "nas"], client: ["10.0.0.0/24"], server: ["::/0"], application: ["dns"],
  service: ["(none)"], protocol: ["tcp"], by: ["host", "server,application"], step: ["5m"], per: ["month"],
  timeZone: ["Europe/Berlin"], format: ["csv"], filter: [FILTER], flow: ["udp,10.0.0.1,5000,10.0.0.20,9000"],
  search: ["10.0.0.0/8", "a"], among: ["10.0.0.1,10.0.0.2"], where: ["octets!=1*", "address=10.0.0.1"], sort: ["-octets"],
  after: ["1.6.2"],
};
const LIST_PARAMETERS = ["sort", "search", "host", "among", "where", "rates", "offset", "limit"];

function copyOf(sample) {
  const folder = scratchFolder();
  cpSync(installedPath(`test/features/${sample}`), folder, { recursive: true });
  return folder;
}

/** Its queries run in the real child, and its downloads in the real thread. */
async function probeWithPast() {
  const options = { record: copyOf("saved-recordings/version-1") };
  const probe = await rig({ collect: COLLECTIONS, atmCount: 1, maxRows: 100, options });
  probe.services.archive.archive = new Archive(probe, { folder: copyOf("archive/format-1") }, ARCHIVE_DEFAULTS);
  onTestFinished(() => probe.services.archive.archive.close());
  await probe.services.recording.recording.start();
  probe.feed(FRAMES);
  return probe;
}

const queriesOf = (names = []) =>
  names.flatMap((name) => (VALUES[name] ?? ["1"]).map((value) => `${name}=${value.replace("+", "%2B")}`));

/** Every route that the features declare, with each of its parameters. */
async function seeds() {
  const { datasets, outputs } = (await rig({ collect: COLLECTIONS })).features;
  const lists = [
    ...datasets.map(({ name, medium }) => `/sources/${medium === "atm" ? 2 : 1}/${name}`),
    ...outputs.flatMap(({ probeDatasets = [] }) => probeDatasets.map(({ name }) => `/${name}`)),
  ];
  const routes = [
    ...outputs.flatMap(({ routes = [], packetRoutes = [] }) => [...routes, ...packetRoutes]),
    ...lists.map((path) => ({ path, parameters: LIST_PARAMETERS })),
    ...["hostTable", "nlHostTable", "system"].map((name) => ({
      path: `/tables/${name}`,
      parameters: ["limit", "after", "under"],
    })),
    ...["/probe", "/datasets", "/tables"].map((path) => ({ path })),
  ];
  const urls = routes.flatMap(({ path, parameters }) =>
    ["", ...queriesOf(parameters)].map((query) => {
      const needed = path === "/archive/sums" && !query.startsWith("by=") ? "by=client&" : "";
      return `/api/v1${path.replace(/:\w+/g, "1")}?${needed}${query}`;
    }),
  );
  const others = [
    "/\nHEAD\n[::1]:80",
    "/healthz\nPOST",
    "/metrics\nGET\nprobe.example.:8161\nBearer wrong",
    "/api/v1/recording/pcapng\nHEAD",
  ];
  return [...urls, ...others].map((text) => [Buffer.from(text)]);
}

/** The query of another request joins this one's, or a word changes. */
function mutate(message, random, donor) {
  const query = /\?(.+)/.exec(donor.toString("latin1"))?.[1];
  if (!query || random.below(3) > 0) return mutateWords(message, random, donor);
  return Buffer.from(
    message.toString("latin1").replace("?", () => `?${query}&`),
    "latin1",
  );
}

async function start() {
  const probe = await probeWithPast();
  const server = {
    served: probe.features,
    access: { token: TOKEN, hostNames: ["*.example"] },
    renderMetrics: async () => "",
    log: (level, message) => level === "error" && console.error(message),
  };
  const application = await createApplication(server, { connections: 0, hosts: 0, tokens: 0, busy: 0 });
  // In a probe, the listening socket keeps the thread alive while a download's thread works.
  const alive = setInterval(() => {}, 60_000);
  onTestFinished(() => clearInterval(alive));
  return {
    async run([message]) {
      const [line, verb, host = "localhost", authorization = `Bearer ${TOKEN}`] = message
        .toString("latin1")
        .split("\n");
      // Node's own parser lets no other octets into a URL.
      const url = line.replace(/[^!-~]/g, (octet) => `%${octet.charCodeAt(0).toString(16).padStart(2, "0")}`);
      const method = ["HEAD", "POST"].includes(verb) ? verb : "GET";
      const given = new URLSearchParams(url.replace(/^[^?]*/, ""));
      // libpcap would look up the names in any other filter.
      if (!url.startsWith("/") || given.getAll("filter").some((filter) => filter !== FILTER)) return;
      // `inject` would normalise the URL.
      const dispatch = (request, response) => application(Object.assign(request, { url }), response);
      const { statusCode, headers, body } = await inject(dispatch, {
        url: "/",
        method,
        headers: { host, authorization },
      });
      assert(statusCode < 500, `status ${statusCode}: ${body.slice(0, 300)}\n${url}`);
      if (method === "HEAD") return;
      const json = headers["content-type"]?.includes("json") ? JSON.parse(body) : undefined;
      if (statusCode >= 400) assert.equal(typeof json?.error, "string", "a refusal does not say why");
    },
  };
}

export default {
  files:
    /outputs\/(api\/(auth|parameters|routes|tables)|http\/application)|dataset\/(condition|scan)|archive-routes|query\/question|extract\/query|text\/parse-time/,
  isSingle: true,
  shortRun: 200,
  inputsPerSession: 5000,
  seeds,
  mutate,
  start,
};
