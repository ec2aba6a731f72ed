import { describe, expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { inSlices } from "../../src/clock/slices.ts";
import { Samples } from "../../src/engine/dataset/samples.ts";
import { readBusiestRows } from "../../src/outputs/metrics/datasets.ts";
import { station } from "../support/captures.ts";
import { runCommand } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { timedPcap } from "../support/flows.ts";
import { announced, lease, lookup } from "../support/naming.ts";
import { scratchFile } from "../support/scratch.ts";
import { Connection, EPOCH_US, merged, play } from "../support/tcp.ts";
import { webRig } from "../support/web.ts";

const CONFIG = `
hosts: [{ name: Till, address: ${station(2).toString("hex")} }]
networks: [{ name: Guest Wi-Fi, prefix: 10.0.0.2/31 }]
`;

const visit = (client, server) =>
  new Connection({ client, server, time: EPOCH_US + 5e6 }).open().exchange(20_000).close();

/** Station 9 is a router: the frames of 10.0.0.9, which DNS names, come from its MAC address. */
const FRAMES = merged(
  lease(0, 1, 1, "ann"),
  lease(1, 2, 2, "bob"),
  [announced(2, 1, "outranked.local"), lookup(3, 1, "www.example.com", 9)],
  ...[1, 2, 3].map((client) => visit(client, 9)),
);

async function office(settings = {}) {
  const probe = await webRig({ options: { names: readConfig(configFile(CONFIG)).names }, ...settings });
  await probe.services.names.start();
  await play(probe, FRAMES);
  probe.sources[0].end();
  return { ...probe, rows: async (path) => (await probe.api(`sources/1/${path}`)).rows };
}

describe("in the API", () => {
  test("every address has its name beside it", async () => {
    const { api } = await office();
    for (const { name, columns } of (await api("datasets")).rows) {
      for (const { key } of columns.filter(({ type }) => type === "ip" || type === "mac")) {
        const nameKey = key === "address" ? "name" : `${key}Name`;
        expect(columns, name).toContainEqual(expect.objectContaining({ key: nameKey, isSortable: true }));
      }
    }
  });

  test.each([
    ["hosts?search=ANN", [{ address: "02:00:00:00:00:01", name: "ann" }]],
    ["hosts?search=till", [{ address: "02:00:00:00:00:02", name: "till" }]],
    ["ip-hosts?search=till", [{ address: "10.0.0.2", name: "till", network: "Guest Wi-Fi" }]],
    ["ip-hosts?search=guest&sort=address", [{ address: "10.0.0.2" }, { address: "10.0.0.3", name: null }]],
    ["addresses?search=example", [{ address: "10.0.0.9", name: "www.example.com", macName: null }]],
    ["servers?search=example", [{ server: "10.0.0.9", serverName: "www.example.com" }]],
    ["ip-conversations?search=ann&host=10.0.0.9&sort=source", [{ sourceName: "ann" }, { destinationName: "ann" }]],
    ["conversations?search=ann&host=02:00:00:00:00:09&sort=source", [{ sourceName: "ann" }, { sourceName: null }]],
    ["recent-flows?search=guest&host=10.0.0.3", [{ client: "10.0.0.3", clientNetwork: "Guest Wi-Fi" }]],
  ])("%s finds its rows", async (path, expected) => {
    expect(await (await office()).rows(path)).toMatchObject(expected);
  });

  test("a search finds no name that a better one hides, and no router by a remote host", async () => {
    const { rows } = await office();
    for (const path of ["ip-hosts?search=outranked", "ip-hosts?search=bob", "hosts?search=bob", "hosts?search=example"])
      expect(await rows(path), path).toEqual([]);
  });

  test("hosts sort by name, and those without one last, by address", async () => {
    const names = (await (await office()).rows("ip-hosts?sort=name&limit=5")).map(
      ({ name, address }) => name ?? address,
    );
    expect(names).toEqual(["ann", "till", "www.example.com", "10.0.0.0", "10.0.0.3"]);
  });

  test("a search looks up only the addresses that a matching name has", async () => {
    const { rows, services, sources } = await office();
    const store = services.names.storeOf(sources[0]);
    const nameAt = store.nameAt.bind(store);
    const asked = new Set();
    store.nameAt = (address, time) => asked.add(address[3]) && nameAt(address, time);
    await rows("ip-hosts?search=example");
    expect([...asked]).toEqual([0x0a00_0009]);
  });

  test("names are null unless they are collected, and networks are not", async () => {
    const { rows } = await office({ collect: ["ip-hosts"] });
    expect(await rows("ip-hosts?host=10.0.0.2")).toMatchObject([{ name: null, network: "Guest Wi-Fi" }]);
  });
});

test.each([2, 100])("each of the busiest %i hosts has one info series with its own labels", async (metricsTop) => {
  const { features } = await office();
  const samples = new Samples();
  await inSlices(readBusiestRows(features, { metricsTop, metricsLimit: 10 }, samples));
  const labelsOf = (name) => samples.families.get(name).samples.map(({ labels }) => labels);
  const key = ({ source, if_index, address }) => [source, if_index, address].join();
  for (const prefix of ["rmon_host", "rmon_ip_host"]) {
    expect(labelsOf(`${prefix}_info`).map(key)).toEqual([...new Set(labelsOf(`${prefix}_bytes_total`).map(key))]);
  }
  expect(labelsOf("rmon_ip_host_info")).toContainEqual(
    expect.objectContaining({ address: "10.0.0.9", name: "www.example.com" }),
  );
});

test("a report has the names after each row", () => {
  const { stdout } = runCommand([
    "report",
    scratchFile(timedPcap(FRAMES)),
    "--config",
    configFile(CONFIG),
    "--top",
    "30",
  ]);
  expect(stdout).toMatch(/^ {2}02:00:00:00:00:01 [\d, .%]+ ann$/m);
  expect(stdout).toMatch(/^ {2}02:00:00:00:00:09 +02:00:00:00:00:02 [\d, .%]+ \? > till$/m);
  expect(stdout).toMatch(/^ {2}10\.0\.0\.2 +10\.0\.0\.9 [\d, .%]+ till \(Guest Wi-Fi\) > www\.example\.com$/m);
  expect(stdout).toMatch(/^ {2}10\.0\.0\.9:\d+ +tcp .* www\.example\.com$/m);
});
