// npx tsx bench/fleet.ts [CASE...]: what probes cost a Prometheus server, and a scrape a probe. See docs/fleet.md.
import { setTimeout as sleep } from "node:timers/promises";
import { inSlices } from "../src/clock/slices.ts";
import { pcapHeader, pcapRecord } from "../src/codec/pcap-writer.ts";
import { Samples } from "../src/engine/dataset/samples.ts";
import { OfficeTraffic } from "../src/features/demo/office.ts";
import { Encoder } from "../src/outputs/metrics/remote-write/encoder.ts";
import { Receiver } from "../src/outputs/metrics/remote-write/receiver.ts";
import { oid } from "../src/snmp/wire/oid.ts";
import type { Bench } from "./bench.ts";
import { freePort, secondsSince } from "./process.ts";
import { Prometheus, type Series } from "./prometheus.ts";
import { runCases } from "./run-cases.ts";
import { timeGets } from "./timed-gets.ts";
import { flood, ROW_LIMIT } from "./workloads/flood.ts";
import { START_MICROSECONDS, type Workload } from "./workloads/workload.ts";

const INTERVAL_SECONDS = 15;
const ETHER_STATS_PKTS = oid("1.3.6.1.2.1.16.1.1.1.5.1");

function office(frames: number): Workload {
  function* chunks(): Iterable<Uint8Array> {
    const traffic = new OfficeTraffic();
    yield pcapHeader();
    for (let i = 0; i < frames; i++) {
      const { buffer, byteOffset, byteLength } = traffic.next();
      yield pcapRecord(new Uint8Array(buffer, byteOffset, byteLength), START_MICROSECONDS + traffic.time);
    }
  }
  return { name: "demo-office", frames, chunks };
}

async function scraper(): Promise<{ flags: string[]; scrape(): Promise<string> }> {
  const address = `127.0.0.1:${await freePort()}`;
  return { flags: ["--http", address], scrape: async () => (await fetch(`http://${address}/metrics`)).text() };
}

/** A second stands for an interval: the traffic is replayed so much faster. Gives the probe's series at the end. */
async function measureProbe(bench: Bench, server: Prometheus): Promise<Series[]> {
  const { flags, scrape } = await scraper();
  const replay = ["-r", bench.fileOf(office(bench.size(200_000))), "--loop", "--speed", `${INTERVAL_SECONDS}`];
  const writing = ["--remote-write", server.writeUrl, "--remote-write-interval", "1", "--link-speed", "1G"];
  const probe = await bench.startProbe([...replay, ...writing, ...flags]);
  const page = await probe.during(() => sleep(1000 * bench.size(118)).then(scrape));
  const series = await server.query('{job="rmon-probe"}');
  const sent = (what: string): Promise<number> => server.value(`rmon_remote_write_sent_${what}_total`);
  const { chunks, index } = await server.blockBytes();
  const stored = (await sent("samples")) + series.length;
  const figures = {
    "Series of one probe": [series.length, ""],
    "A scrape": [Buffer.byteLength(page), "bytes"],
    "Remote write, for each sample": [(await sent("bytes")) / (await sent("samples")), "bytes"],
    "On disk, for each sample": [chunks / stored, "bytes"],
    "On disk, index for each series and block": [index / series.length, "bytes"],
  } as const;
  for (const [measure, [value, unit]] of Object.entries(figures)) bench.report({ measure, values: [value], unit });
  return series;
}

/** Sends those series under as many instance labels, as fast as the server takes them. */
async function measureServer(bench: Bench, server: Prometheus, series: readonly Series[]): Promise<void> {
  const [probes, rounds] = [bench.size(1000), 8];
  const receiver = new Receiver({ url: server.writeUrl, timeoutMs: 60_000, authorization: () => undefined });
  const start = Date.now() - 1000 * INTERVAL_SECONDS * rounds;
  let cpuAfterFirst = 0;
  for (let round = 1; round <= rounds; round++) {
    const samples = new Samples();
    for (const {
      metric: { __name__, instance, ...labels },
      value,
    } of series) {
      samples.about(labels).add(__name__, "", round * Number(value[1]));
    }
    for (let probe = 0; probe < probes; probe++) {
      const encoder = new Encoder({ instance: `probe-${probe}.example.net:161` });
      const time = start + 1000 * INTERVAL_SECONDS * round;
      for (const { body } of await inSlices(encoder.encode([...samples.families.values()], time))) {
        const outcome = await receiver.send(body);
        if (outcome.kind !== "accepted") throw new Error(outcome.reason);
      }
    }
    if (round === 1) cpuAfterFirst = server.cpuSeconds;
  }
  receiver.close();
  const cores = (server.cpuSeconds - cpuAfterFirst) / (rounds - 1) / INTERVAL_SECONDS;
  if ((await server.value("count(rmon_frames_total)")) !== probes) throw new Error("the server lacks some probes");
  bench.report({ measure: `Server's CPU for ${probes} probes`, values: [100 * cores], unit: "% of a core" });
  bench.report({ measure: "Its peak memory", values: [server.peakMegabytes], unit: "MB", digits: 0 });
}

async function fleet(bench: Bench): Promise<void> {
  const series = await (await Prometheus.start(bench)).during((server) => measureProbe(bench, server));
  await (await Prometheus.start(bench)).during((server) => measureServer(bench, server, series));
}

/** Scrapes follow each other without a pause while the GETs are timed. */
async function fullScrape(bench: Bench): Promise<void> {
  const { flags, scrape } = await scraper();
  const file = bench.fileOf(flood(bench.size(ROW_LIMIT / 2), ROW_LIMIT));
  const probe = await bench.startProbe(["-r", file, "--collect", "stats,hosts,ip-hosts", ...flags]);
  await probe.during(async () => {
    const detail = `${/rmon_table_rows\{.*"ip_hosts"\} (\d+)/.exec(await scrape())?.[1]} IP hosts`;
    const scrapes: number[] = [];
    let isOver = false;
    const scraping = async (): Promise<void> => {
      while (!isOver) {
        const start = performance.now();
        await scrape();
        scrapes.push(1000 * secondsSince(start));
      }
    };
    const cpuBefore = probe.cpuSeconds;
    const timing = timeGets(probe.port, [ETHER_STATS_PKTS], bench.size(5)).finally(() => {
      isOver = true;
    });
    const [[gets]] = await Promise.all([timing, scraping()]);
    const cpu = (1000 * (probe.cpuSeconds - cpuBefore)) / scrapes.length;
    const slow = gets.toSorted((a, b) => a - b)[Math.floor(0.99 * gets.length)];
    bench.report({ measure: "A scrape of full tables", values: scrapes, unit: "ms", digits: 0, detail });
    bench.report({ measure: "Its CPU", values: [cpu], unit: "ms", digits: 0 });
    bench.report({ measure: "A GET meanwhile, 99th percentile", values: [slow], unit: "ms" });
  });
}

await runCases({ fleet, fullScrape });
