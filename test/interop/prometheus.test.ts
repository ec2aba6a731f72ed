import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { inSlices } from "../../src/clock/slices.ts";
import { installedPath } from "../../src/installation.ts";
import { Encoder } from "../../src/outputs/metrics/remote-write/encoder.ts";
import { Receiver } from "../../src/outputs/metrics/remote-write/receiver.ts";
import { campusCells, erfFile } from "../support/atm.ts";
import { frame, pcap, records } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { collector } from "../support/flow-export.ts";
import { ipFrame } from "../support/ip.ts";
import { hello, tlv } from "../support/lldp.ts";
import { lookup } from "../support/naming.ts";
import { dialling, line } from "../support/ppp.ts";
import { fakeReceiver, parseMetrics, startPrometheus, startServer } from "../support/prometheus.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { Connection } from "../support/tcp.ts";

const shipped = (path) => readFileSync(installedPath(path), "utf8");
const pageOf = async (probe) => (await fetch(new URL("/metrics", probe.url))).text();
const namesIn = (text) => new Set(text.match(/\b(rmon|process)_[a-z_]+\b/g));

const TOKEN = "0123456789abcdef";
const HOSTILE = 'sw"1\\\n<b>é';

/** A probe that has something to say under every name. */
async function busyProbe(...options) {
  const frames = [ipFrame({ tags: [{ tci: 7 }] }), hello(1, {}, tlv(5, HOSTILE, [0xff])), ...dialling(line(1))];
  frames.push(
    lookup(0, 21, "www.youtube.com", 2).bytes,
    ...new Connection({ client: 21 })
      .open()
      .exchange(0)
      .close()
      .frames.map(({ bytes }) => bytes),
  );
  const config = configFile({
    linkSpeed: "1G",
    rows: {
      alarm: [
        {
          index: 1,
          variable: "etherStatsPkts.1",
          sampleType: "absoluteValue",
          interval: 1,
          risingThreshold: 1,
          fallingThreshold: 0,
        },
      ],
      rmonProbePppLine: [{ index: 10_000, source: 1, client: "02:00:00:01:00:01" }],
    },
    values: { "pppLinkConfigInitialMRU.10000": 1000 },
  });
  const files = [
    scratchFile(pcap([...frames, [frame(1, 2), 3]]), "office"),
    scratchFile(erfFile(campusCells(500)), "atm"),
  ];
  return {
    ...(await startProbe([...files.flatMap((file) => ["-r", file]), "--config", config, ...options])),
    frames: frames.length + 1,
  };
}

describeWith(["prometheus"], "Prometheus", () => {
  test("promtool finds no fault in the metrics, and the manual lists exactly these", async () => {
    const page = await pageOf(
      await busyProbe("--remote-write", (await fakeReceiver()).url, "--ipfix", (await collector()).address),
    );
    expect(spawnSync("promtool", ["check", "metrics"], { input: page, encoding: "utf8" })).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
    const listed = /^## Metrics$(.*?)^## /ms.exec(shipped("docs/prometheus.md"))[1];
    expect(namesIn(listed)).toEqual(namesIn(page.match(/^# TYPE .*/gm).join()));
  });

  test("it scrapes the probe with a token, and every query of the dashboard and the rules finds its series", async () => {
    const probe = await busyProbe("--http-token", TOKEN, "--remote-write", (await fakeReceiver()).url);
    const targets = [new URL(probe.url).host];
    const job = {
      job_name: "probes",
      scrape_interval: "1s",
      authorization: { credentials: TOKEN },
      static_configs: [{ targets }],
    };
    const prometheus = await startPrometheus({ scrape_configs: [job] });
    await expect
      .poll(() => prometheus.values('rate(rmon_frames_total{source="office"}[1m])'), { timeout: 45_000, interval: 250 })
      .toEqual([0]);
    expect(await prometheus.values('last_over_time(rmon_frames_total{source="office"}[1m])')).toEqual([probe.frames]);
    expect(await prometheus.query("last_over_time(rmon_lldp_neighbour_info[1m])")).toMatchObject([
      { metric: { system_name: `${HOSTILE.replace("\n", "\\u{a}")}\ufffd` } },
    ]);

    const { panels, templating } = JSON.parse(shipped("contrib/grafana/rmon-probe.json"));
    const filledIn = (query) => query.replaceAll("$__rate_interval", "1m").replace(/\$(job|instance|source)\b/g, ".+");
    const queries = panels.flatMap(({ targets = [] }) => targets);
    expect(queries.length).toBeGreaterThan(25);
    for (const { expr, legendFormat = "" } of queries) {
      const answer = () => prometheus.query(filledIn(expr).replace(/ > 0$/, ""));
      const labels = [...legendFormat.matchAll(/\{\{(\w+)\}\}/g)].map(([, name]) => name);
      await expect
        .poll(async () => Object.keys((await answer())[0].metric), { message: expr })
        .toEqual(expect.arrayContaining(labels));
    }
    for (const { query } of templating.list.filter(({ type }) => type === "query")) {
      const [, selector, label] = /^label_values\((.*), (\w+)\)$/.exec(filledIn(query));
      expect(await prometheus.api(`label/${label}/values`, { "match[]": selector }), query).not.toEqual([]);
    }

    const { rules } = parse(shipped("contrib/prometheus/alerts.yml")).groups[0];
    for (const { alert, expr } of rules) {
      const isDue = alert === "RmonAlarmHigh" || alert === "RmonFindings";
      await expect.poll(() => prometheus.query(expr), { message: alert }).toHaveLength(Number(isDue));
      // No source here is live.
      for (const selector of expr.replace('kind=~"live|', 'kind=~"file|').match(/rmon_\w+(\{.*?\})?/g)) {
        expect(await prometheus.query(`last_over_time(${selector}[1m])`), selector).not.toEqual([]);
      }
    }
  });

  test("each alert fires when it should, and not otherwise", () => {
    const cases = "test/metrics/alert-cases.yml";
    const promtool = (...words) => spawnSync("promtool", words, { encoding: "utf8" });
    expect(promtool("check", "rules", installedPath("contrib/prometheus/alerts.yml"))).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(promtool("test", "rules", installedPath(cases))).toMatchObject({ status: 0, stderr: "" });
    const alertsIn = (path) => new Set(shipped(path).match(/\bRmon[A-Z]\w+/g));
    expect(alertsIn(cases)).toEqual(alertsIn("contrib/prometheus/alerts.yml"));
  });

  test("samples that are too old for it are given up, although it answers 500", async () => {
    const prometheus = await startPrometheus({ storage: { tsdb: { out_of_order_time_window: "4h" } } });
    const receiver = new Receiver({ url: `${prometheus.url}/api/v1/write`, timeoutMs: 20_000, authorization() {} });
    const outcomes = [];
    for (const hours of [0, 3, 5]) {
      const families = [{ name: "age", samples: [{ labels: { hours }, value: 1 }] }];
      const [{ body }] = await inSlices(new Encoder({}).encode(families, Date.now() - hours * 3_600_000));
      outcomes.push((await receiver.send(body)).kind);
    }
    expect(outcomes).toEqual(["accepted", "accepted", "rejected"]);
  });

  test("three probes write to one server that is restarted, and one query gives their exact totals", async () => {
    const prometheus = await startPrometheus();
    const writing = [
      "-r",
      "-",
      "--remote-write",
      `${prometheus.url}/api/v1/write`,
      "--remote-write-interval",
      "1",
      "--metrics-top",
      "2",
    ];
    const probes = await Promise.all([1, 2, 3].map(() => startProbe(writing)));
    /** Probe n gets n times as many. */
    const feedAll = (form, count, one) =>
      Promise.all(probes.map((probe, i) => probe.feed(form(Array(count * (i + 1)).fill(one)))));
    const totals = async () => {
      const series = await prometheus.query("rmon_frames_total");
      return probes.map(({ port }) =>
        Number(series.find(({ metric }) => metric.instance.endsWith(`:${port}`))?.value[1]),
      );
    };
    await feedAll(pcap, 100, frame(1, 2));
    await expect.poll(totals).toEqual([100, 200, 300]);

    await prometheus.stop();
    await feedAll(records, 11, frame(1, 2));
    for (const probe of probes) {
      const queued = async () => parseMetrics(await pageOf(probe)).one("rmon_remote_write_queued_samples");
      await expect
        .poll(async () => parseMetrics(await pageOf(probe)).one("rmon_frames_total"))
        .toBe(111 * (probes.indexOf(probe) + 1));
      const before = await queued();
      await expect.poll(queued).toBeGreaterThan(before + 150);
    }
    const outageEnd = Date.now() / 1000;
    await feedAll(records, 1000, frame(3, 4, 96));
    await prometheus.start();

    await expect.poll(totals, { timeout: 45_000 }).toEqual([1111, 2222, 3333]);
    expect(await prometheus.values('sum(rmon_bytes_total{job="rmon-probe"})')).toEqual([6 * (111 * 64 + 1000 * 100)]);
    // These were sampled while the server was down.
    expect(await prometheus.values(`sum(rmon_frames_total @ ${outageEnd})`)).toEqual([666]);
    expect(await prometheus.values("sum(rmon_remote_write_dropped_samples_total)")).toEqual([0]);
    // The first two hosts have lost their place, and are gone at once rather than after five minutes.
    const hosts = async () =>
      (await prometheus.query("group by (address) (rmon_host_bytes_total)")).map(({ metric }) => metric.address).sort();
    await expect.poll(hosts).toEqual(["02:00:00:00:00:03", "02:00:00:00:00:04"]);
    for (const { log } of probes)
      expect(log).toMatch(/^[^\n]*samples are queued until it works\n[^\n]*it works again\n$/);
  }, 120_000);
});

describeWith(["snmpExporter"], "snmp_exporter", () => {
  test("it reads the probe with each of our modules", async () => {
    const path = "contrib/prometheus/snmp-0.21.yml";
    const probe = await busyProbe();
    const { address } = await startServer(["prometheus-snmp-exporter", `--config.file=${installedPath(path)}`]);
    const pages = {};
    for (const [module, { metrics }] of Object.entries(parse(shipped(path)))) {
      const response = await fetch(`http://${address}/snmp?module=${module}&target=127.0.0.1:${probe.port}`);
      expect(response.status).toBe(200);
      pages[module] = parseMetrics(await response.text());
      expect(metrics.filter(({ name }) => pages[module].select(name).length === 0)).toEqual([]);
    }
    expect(pages.rmon.one("etherStatsHighCapacityPkts", { etherStatsIndex: 1 })).toBe(probe.frames);
    expect(pages.rmon_probe.one("rmonProbeSourceKind", { ifIndex: 1, rmonProbeSourceKind: "file" })).toBe(1);
    expect(pages.rmon_vlans.one("smonVlanIdStatsTotalHCPkts", { smonVlanIdStatsId: 7 })).toBe(1);
    expect(pages.rmon_hosts.one("hostHighCapacityOutPkts", { hostIndex: 1, hostAddress: "0x020000000001" })).toBe(2);
    expect(pages.rmon_atm.one("rmonProbeAtmHeaderErrors", { ifIndex: 2 })).toBe(0);
  });
});
