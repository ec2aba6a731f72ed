import { expect, test } from "vitest";
import { Metrics } from "../../src/outputs/metrics/exposition.ts";
import { makeReport, reportJson } from "../../src/outputs/report/report.ts";
import { reportText } from "../../src/outputs/report/report-text.ts";
import { lookup } from "../support/naming.ts";
import { parseMetrics } from "../support/prometheus.ts";
import { Connection, EPOCH_US, merged } from "../support/tcp.ts";
import { usageRig } from "../support/usage.ts";

/** Two connections of six headers, four of them the client's, and the DNS answers that name their servers. */
async function visited() {
  const probe = await usageRig();
  const connections = [80, 81].map((server) => new Connection({ server, time: EPOCH_US + 1e6 }).open().close());
  await probe.play(merged([lookup(0, 1, "www.youtube.com", 80), lookup(0, 1, "example.org", 81)], ...connections));
  probe.source.end();
  return probe;
}

test("applications and services have series, up to the cap", async () => {
  const { features } = await visited();
  const scrape = async (metricsLimit) =>
    parseMetrics(await new Metrics(features, { metricsTop: 20, metricsLimit }).render());
  const { by, one } = await scrape(100);
  expect(by("rmon_application_bytes_total", "sender", { application: "tls" })).toEqual({ client: 320, server: 160 });
  expect(one("rmon_service_packets_total", { service: "YouTube", category: "video" })).toBe(6);
  expect(by("rmon_service_flows_total", "service")).toEqual({ YouTube: 1, "example.org": 1, unknown: 1 });
  const capped = await scrape(1);
  expect(capped.by("rmon_application_flows_total", "application")).toEqual({ tls: 2 });
  expect(capped.one("rmon_omitted_rows", { table: "services" })).toBe(2);
});

test("the report ranks applications and services, with shares that add up", async () => {
  const report = await makeReport((await visited()).features, { file: "office.pcap", durationSeconds: 2 }, 10);
  const { applications, services } = JSON.parse(reportJson(report));
  expect(applications.top).toMatchObject([{ application: "tls", octets: 480 }, { application: "dns" }]);
  expect(services.count).toBe(3);
  const [ranking] = /^Top services.*?(?=\n\n)/ms.exec(reportText(report));
  expect(ranking).toMatch(/YouTube +video +1 +6 +240 /);
  const shares = ranking.match(/[\d.]+(?=%)/g).map(Number);
  expect(shares.reduce((sum, each) => sum + each)).toBeCloseTo(100, 0);
});
