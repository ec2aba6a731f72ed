// Both of Prometheus's formats, read by their specifications, and servers that take them.
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import protobuf from "protobufjs";
import snappy from "snappyjs";
import { expect, onTestFinished } from "vitest";
import { startDaemon } from "./daemon.ts";
import { scratchFile, scratchFolder } from "./scratch.ts";

/** The series of a page in the text format. */
export function parseMetrics(text) {
  const all = text
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => {
      const [, name, pairs = "", value] = /^(\w+)(?:\{(.*)\})? (\S+)$/s.exec(line);
      const labels = [...pairs.matchAll(/(\w+)="((?:[^"\\]|\\.)*)"/gs)].map(([, key, quoted]) => [
        key,
        quoted.replace(/\\(.)/gs, (_, escaped) => (escaped === "n" ? "\n" : escaped)),
      ]);
      return { name, labels: Object.fromEntries(labels), value: Number(value) };
    });
  const select = (name, wanted = {}) =>
    all.filter(
      (each) => each.name === name && Object.entries(wanted).every(([key, is]) => each.labels[key] === `${is}`),
    );
  return {
    all,
    select,
    /** Undefined unless exactly one series fits. */
    one: (name, wanted) => (select(name, wanted).length === 1 ? select(name, wanted)[0].value : undefined),
    by: (name, label, wanted) =>
      Object.fromEntries(select(name, wanted).map((each) => [each.labels[label], each.value])),
  };
}

/** The value is read as its bits, since a stale marker is one NaN among many. */
const WriteRequest = protobuf
  .parse(`syntax = "proto3";
    message WriteRequest { repeated TimeSeries timeseries = 1; }
    message TimeSeries { repeated Label labels = 1; repeated Sample samples = 2; }
    message Label { string name = 1; bytes value = 2; }
    message Sample { fixed64 bits = 1; int64 timestamp = 2; }`)
  .root.lookupType("WriteRequest");

export function decodeWrite(body) {
  const { timeseries } = WriteRequest.toObject(WriteRequest.decode(snappy.uncompress(body)), {
    longs: String,
    defaults: true,
  });
  const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  return timeseries.flatMap(({ labels, samples }) =>
    samples.map(({ bits, timestamp }) => ({
      labels: Object.fromEntries(labels.map(({ name, value }) => [name, strict.decode(value)])),
      value:
        BigInt(bits) === 0x7ff0000000000002n ? "stale" : new Float64Array(BigUint64Array.of(BigInt(bits)).buffer)[0],
      time: Number(timestamp),
    })),
  );
}

/** Keeps each request, and lets `answer` reply. */
export async function fakeReceiver(answer = (response) => response.writeHead(204).end()) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    requests.push({ url: request.url, method: request.method, headers: request.headers, body });
    answer(response, requests.length);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  const host = `127.0.0.1:${server.address().port}`;
  return {
    requests,
    host,
    url: `http://${host}/api/v1/write`,
    samples: () => requests.flatMap(({ body }) => decodeWrite(body)),
  };
}

/** For Prometheus and its exporters, which log the port that they were given. */
export async function startServer(command, address = "127.0.0.1:0") {
  const daemon = startDaemon([...command, `--web.listen-address=${address}`]);
  const listening = /msg="Listening on" address=(127\.0\.0\.1:[1-9]\d*)/;
  await expect.poll(() => daemon.log).toMatch(listening);
  return Object.assign(daemon, { address: listening.exec(daemon.log)[1] });
}

/** It keeps its address and its data from one `start` to the next. */
export async function startPrometheus(config = {}) {
  const command = [
    "prometheus",
    `--config.file=${scratchFile(JSON.stringify(config), "prometheus.yml")}`,
    `--storage.tsdb.path=${join(scratchFolder(), "data")}`,
    "--web.enable-remote-write-receiver",
  ];
  let server: Awaited<ReturnType<typeof startServer>>;
  const prometheus = {
    async start() {
      server = await startServer(command, server?.address);
      await expect.poll(() => server.log).toContain("Server is ready");
    },
    stop: () => server.stop(),
    get url() {
      return `http://${server.address}`;
    },
    async api(path, parameters) {
      const answer = await (await fetch(`${this.url}/api/v1/${path}?${new URLSearchParams(parameters)}`)).json();
      if (answer.status !== "success") throw new Error(`${JSON.stringify(parameters)}: ${answer.error}`);
      return answer.data;
    },
    async query(query) {
      return (await this.api("query", { query })).result;
    },
    async values(query) {
      return (await this.query(query)).map(({ value }) => Number(value[1]));
    },
  };
  await prometheus.start();
  return prometheus;
}
