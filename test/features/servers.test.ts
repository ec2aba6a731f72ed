import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inSlices } from "../../src/clock/slices.ts";
import { delaysOf } from "../../src/features/servers/delays.ts";
import { Tallies } from "../../src/features/servers/tallies.ts";
import { Metrics } from "../../src/outputs/metrics/exposition.ts";
import { Encoder } from "../../src/outputs/metrics/remote-write/encoder.ts";
import { makeReport, reportJson } from "../../src/outputs/report/report.ts";
import { reportText } from "../../src/outputs/report/report-text.ts";
import { decodeWrite, parseMetrics } from "../support/prometheus.ts";
import { rig } from "../support/rig.ts";
import { atSecond, serverRig } from "../support/servers.ts";
import { Connection, dnsFrame, udpFrame } from "../support/tcp.ts";

const WEB = "1.4.10.0.0.2.6.443";

/** A whole connection with a response for each time. */
function visit(responsesUs, { serverRttUs = 10_000, clientRttUs = 1000, ...ends } = {}) {
  const connection = new Connection(ends).open(serverRttUs, clientRttUs);
  for (const each of responsesUs) connection.exchange(each);
  return connection.close();
}

function lookUp(id, waitUs, code) {
  const query = { time: atSecond(id), bytes: dnsFrame({ id }) };
  return code === undefined ? [query] : [query, { time: query.time + waitUs, bytes: dnsFrame({ id, code }) }];
}

const mean = (values) => Math.round(values.reduce((sum, each) => sum + each, 0) / values.length);

describe("a server's row", () => {
  test("has exactly the delays and the losses of its connections", async () => {
    const troubled = new Connection({ client: 3 }).open(14_000, 3000).exchange(300_000);
    troubled.send(1, 200_000, "PA", 1000, { seq: 5001 }).send(1, 400_000, "PA", 1000, { seq: 5001 });
    troubled.send(0, 200_000, "PA", 100, { seq: 1001 }).duplicate();
    troubled.send(1, 10, "A", 500, { isLost: true }).send(1, 10, "A", 500).send(1, 10, "A", 500, { seq: 6001 });
    troubled.send(0, 100, "A", 0, { window: 0 }).close();
    const refused = new Connection({ client: 4 }).send(0, 0, "S").send(1, 100, "RA");
    const unanswered = new Connection({ client: 5 }).send(0, 0, "S").send(0, 1e6, "S", 0, { seq: 1000 });
    const all = [visit([100_000]), troubled, refused, unanswered];
    const frames = all.flatMap((each) => each.frames);
    const { serversOf } = await serverRig();
    expect(await serversOf(...all)).toMatchObject([
      {
        server: "10.0.0.2",
        port: 443,
        protocol: 6,
        connections: 4,
        refused: 1,
        unanswered: 1,
        clientRttUs: 2000,
        serverRttUs: 12_000,
        serverTimeUs: 188_000,
        waitUs: 202_000,
        responses: 2,
        timeouts: 0,
        failures: null,
        meanResponseTimeUs: 200_000,
        p50Us: 100_000,
        p90Us: 300_000,
        p99Us: 300_000,
        maxResponseTimeUs: 300_000,
        packets: frames.length,
        octets: frames.reduce((sum, { bytes }) => sum + Buffer.from(bytes).readUint16BE(16), 0),
        clientRetransmissions: 2,
        serverRetransmissions: 2,
        outOfOrder: 1,
        duplicates: 1,
        zeroWindows: 1,
      },
    ]);
  });

  test("of DNS has its errors and timeouts and no round trips, and other UDP has none", async () => {
    const { serversOf } = await serverRig();
    const other = [{ time: atSecond(0), bytes: udpFrame({ from: 1, to: 2, ports: [40_000, 123] }) }];
    const rows = await serversOf(lookUp(1, 1000, 0), lookUp(2, 2000, 3), lookUp(3, 6000, 2), lookUp(4), other, [
      ...[20, 40].flatMap((second) => lookUp(second, 3000, 0)),
    ]);
    expect(rows).toMatchObject([{ port: 53, protocol: 17, responses: 5, timeouts: 1, failures: 1, nameErrors: 1 }]);
    expect(rows[0]).toMatchObject({ connections: null, serverRttUs: null, serverTimeUs: null, waitUs: 3000 });
  });

  test("is sorted by the wait, searched, and found by its host", async () => {
    const { serversOf, list, walk } = await serverRig();
    const closed = new Connection({ ports: [40_000, 23] }).send(0, 0, "S").send(1, 100, "RA");
    await serversOf(closed, visit([20_000]), visit([500_000], { version: 6, server: 7, ports: [40_000, 80] }));
    const ports = async (selector) => (await list(selector)).map(({ port }) => port);
    expect(await ports()).toEqual([80, 443, 23]);
    expect(await ports({ sort: "port" })).toEqual([23, 80, 443]);
    expect(await ports({ host: "2001:db8::7" })).toEqual([80]);
    expect(await ports({ search: "10.0.0.0/8" })).toEqual([443, 23]);
    expect(await ports({ search: "refused" })).toEqual([23]);
    expect(await walk("rmonProbeServerOwnTime")).toEqual({
      "1.4.10.0.0.2.6.23": 0,
      [WEB]: 10_000,
      "1.16.32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.7.6.80": 490_000,
    });
  });

  test("agrees with a list of all connections", async () => {
    const delay = fc.integer({ min: 0, max: 2e6 });
    const plan = fc.record({
      server: fc.integer({ min: 2, max: 3 }),
      port: fc.constantFrom(80, 443),
      serverRttUs: delay,
      clientRttUs: delay,
      responses: fc.array(delay, { minLength: 1, maxLength: 4 }),
    });
    const property = fc.asyncProperty(fc.array(plan, { minLength: 1, maxLength: 8 }), async (plans) => {
      const { serversOf } = await serverRig({ maxRows: 64 });
      const rows = await serversOf(
        ...plans.map(({ responses, port, ...rest }, i) => visit(responses, { ...rest, ports: [40_000 + i, port] })),
      );
      expect(rows).toHaveLength(new Set(plans.map(({ server, port }) => `${server} ${port}`)).size);
      for (const row of rows) {
        const own = plans.filter(({ server, port }) => row.server === `10.0.0.${server}` && row.port === port);
        const times = own.flatMap(({ responses }) => responses);
        const serverRttUs = mean(own.map((each) => each.serverRttUs));
        expect(row).toMatchObject({
          connections: own.length,
          responses: times.length,
          clientRttUs: mean(own.map((each) => each.clientRttUs)),
          serverRttUs,
          serverTimeUs: Math.max(mean(times) - serverRttUs, 0),
          maxResponseTimeUs: Math.max(...times),
        });
      }
    });
    await fc.assert(property, { numRuns: 10 });
  });
});

describe("the present", () => {
  test("has percentiles within 1/16 of those of the sorted times of two periods, and never beyond their range", () => {
    const time = fc.oneof(fc.nat(40), fc.nat(100_000), fc.nat(30e6));
    const period = fc.record({ step: fc.nat(3), times: fc.array(time, { size: "medium" }) });
    fc.assert(
      fc.property(fc.array(period), (periods) => {
        const tallies = new Tallies(2);
        const all = [];
        let now = 0;
        for (const { step, times } of periods) {
          now += step;
          for (const each of times) tallies.select(1, now).addResponse(each);
          all.push(...times.map((us) => ({ us, period: now })));
          const sorted = all.flatMap(({ us, period }) => (period >= now - 1 ? us : [])).sort((a, b) => a - b);
          const delays = delaysOf(tallies.read(1, now));
          expect(delays.maxResponseTimeUs).toBe(sorted.at(-1) ?? null);
          expect(delays.meanResponseTimeUs).toBe(sorted.length > 0 ? mean(sorted) : null);
          for (const percent of sorted.length > 0 ? [50, 90, 99] : []) {
            const exact = sorted.find((_, i) => 100 * (i + 1) >= percent * sorted.length);
            expect(delays[`p${percent}Us`]).toBeGreaterThanOrEqual(Math.max(exact - exact / 16, sorted[0]));
            expect(delays[`p${percent}Us`]).toBeLessThanOrEqual(Math.min(exact + exact / 16, sorted.at(-1)));
          }
        }
      }),
    );
  });

  const slowThenFast = () => [visit([900_000]), visit([20_000], { client: 3, time: atSecond(250) })];

  test("forgets a slow response after four minutes, while the counts stay", async () => {
    const { play, until, list } = await serverRig({ kind: "live" });
    const [slow, fast] = slowThenFast();
    await play(slow);
    await until(119);
    expect(await list()).toMatchObject([{ verdict: "server" }]);
    await until(250);
    expect(await list()).toMatchObject([{ verdict: "unknown", waitUs: null, responses: 1 }]);
    await play(fast);
    await until(260);
    expect(await list()).toMatchObject([{ verdict: "ok", maxResponseTimeUs: 20_000, responses: 2, connections: 2 }]);
  });

  test("has a response at once, and its split with the connection's first record", async () => {
    const { play, until, list } = await serverRig({ kind: "live" });
    await play(new Connection().open().exchange(900_000));
    expect(await list()).toMatchObject([{ waitUs: 900_000, explanation: expect.stringContaining("a minute old") }]);
    await until(70);
    expect(await list()).toMatchObject([{ verdict: "server", serverTimeUs: 890_000 }]);
  });

  test("of a file is the whole file", async () => {
    const { serversOf } = await serverRig({ kind: "file" });
    expect(await serversOf(...slowThenFast())).toMatchObject([{ meanResponseTimeUs: 460_000 }]);
  });

  test("of a pipe stops at its end", async () => {
    const { serversOf, source, dataClock, list } = await serverRig();
    await serversOf(visit([900_000]));
    source.setLinkStatus("down");
    await dataClock.advanceTo(3600e3);
    expect(await list()).toMatchObject([{ verdict: "server" }]);
  });

  test("takes the round trips of a connection that has been in use for long", async () => {
    const { play, list } = await serverRig();
    const pooled = new Connection().open(10_000, 1000);
    for (let i = 0; i < 40; i++) pooled.send(0, 10e6, "A").exchange(210_000);
    await play(pooled);
    expect(await list()).toMatchObject([{ connections: 1, clientRttUs: 1000, serverTimeUs: 200_000 }]);
  });
});

describe("the table", () => {
  test("keeps its real servers through a scan, and still learns a new one", async () => {
    const { serversOf, get, walk } = await serverRig({ maxRows: 64 });
    const real = Array.from({ length: 40 }, (_, i) => visit([20_000], { server: 10 + i, time: atSecond(i / 10) }));
    const scan = Array.from({ length: 1000 }, (_, i) => {
      const probe = new Connection({ ports: [40_000, 1 + i], time: atSecond(10 + i / 10) }).send(0, 0, "S");
      if (i % 3 === 0) return probe;
      return i % 3 === 1 ? probe.send(1, 100, "RA") : probe.send(1, 100, "SA").send(0, 100, "A").send(0, 10, "R");
    });
    const rows = await serversOf(...real, ...scan, visit([20_000], { server: 99, time: atSecond(60) }));
    expect(rows.filter(({ responses }) => responses === 1)).toHaveLength(41);
    expect(rows.map(({ connections }) => connections)).toEqual(Array(64).fill(1));
    expect(Number(await get("rmonProbeDelayEvictions.1"))).toBe(1041 - 64);
    expect(Object.keys(await walk("rmonProbeServerWait"))).toHaveLength(64);
  });

  test("evicts the real server that has been idle longest, and gives its row no old times", async () => {
    const { serversOf } = await serverRig({ maxRows: 2 });
    const visits = [2, 3, 2, 4].map((server, i) => visit([server * 10_000], { server, time: atSecond(10 * i) }));
    expect(await serversOf(...visits)).toMatchObject([
      { server: "10.0.0.4", responses: 1, p50Us: 40_000 },
      { server: "10.0.0.2", responses: 2, p50Us: 20_000 },
    ]);
  });

  test("comes with --collect response-times, and takes memory and a flow table while its row is active", async () => {
    const { walk, setRow, memory } = await rig({ collect: ["response-times"] });
    const without = (await rig({ collect: [] })).memory.reserved;
    expect(await walk("rmonProbeDelayServerLimit")).toEqual({ 1: 32_768 });
    expect(await walk("rmonProbeFlowActive")).toEqual({ 1: 0 });
    expect(memory.reserved).toBeGreaterThan(without);
    await setRow("rmonProbeServerControl", 1, { Status: "destroy" });
    expect(await walk("rmonProbeDelayServerLimit")).toEqual({});
    expect(await walk("rmonProbeFlowActive")).toEqual({ 1: 0 });
    await setRow("artControl", 1, { Status: "destroy" });
    expect(await walk("rmonProbeFlowActive")).toEqual({});
    expect(memory.reserved).toBe(without);
  });
});

describe("the outputs", () => {
  test("an alarm on a server's own time rises, and falls when the server is quiet", async () => {
    const { play, until, setRow, walk } = await serverRig({ kind: "live" });
    await play(visit([20_000]));
    for (const index of [1, 2]) await setRow("event", index, { Type: "log", Status: "valid" });
    await setRow("alarm", 1, {
      Interval: 10,
      Variable: `1.3.6.1.4.1.8072.9999.9999.16.1.44.1.13.${WEB}`,
      SampleType: "absoluteValue",
      StartupAlarm: "risingAlarm",
      RisingThreshold: 200_000,
      FallingThreshold: 50_000,
      RisingEventIndex: 1,
      FallingEventIndex: 2,
      Status: "valid",
    });
    await until(25);
    expect(await walk("logTime")).toEqual({});
    await play(visit([800_000], { client: 3, time: atSecond(25) }));
    await until(35);
    expect(await walk("alarmValue")).toEqual({ 1: 400_000 });
    await until(260);
    expect(Object.keys(await walk("logTime"))).toEqual(["1.1", "2.1"]);
  });

  test("a source has the delays of all its TCP servers, and those of DNS apart", async () => {
    const { serversOf, features, sources, get } = await serverRig({ sourceCount: 2 });
    await serversOf(visit([20_000]), visit([60_000], { server: 3, serverRttUs: 30_000 }), lookUp(1, 700, 0));
    const described = (source) => Object.assign({}, ...features.outputs.map((each) => each.describeSource?.(source)));
    expect(described(sources[0]).responseTimes).toMatchObject({
      clientRttUs: 1000,
      serverRttUs: 20_000,
      p50Us: 20_000,
      p90Us: 60_000,
      p99Us: 60_000,
      dns: { p50Us: 700 },
    });
    expect(described(sources[1]).responseTimes).toBeNull();
    expect([await get("rmonProbeDelayP90.1"), await get("rmonProbeDelayDnsP90.1")]).toEqual([60_000, 700]);
  });

  test("both formats of the metrics have cumulative histograms, and counters for the busiest servers", async () => {
    const { serversOf, features } = await serverRig();
    await serversOf(visit([25_000, 25_001, 2e6]), visit([100], { server: 3 }), lookUp(1, 700, 0));
    const metrics = new Metrics(features, { metricsTop: 1, metricsLimit: 1 });
    const text = await metrics.render();
    const { by, one, all } = parseMetrics(text);
    expect(text).toContain("# TYPE rmon_tcp_response_seconds histogram\n");
    const buckets = { 0.0001: 1, 0.01: 1, 0.025: 2, 0.05: 3, 1: 3, 2.5: 4, "+Inf": 4 };
    expect(by("rmon_tcp_response_seconds_bucket", "le")).toMatchObject(buckets);
    expect([one("rmon_tcp_response_seconds_sum"), one("rmon_tcp_response_seconds_count")]).toEqual([2.050101, 4]);
    expect(one("rmon_dns_response_seconds_sum")).toBe(0.0007);
    expect(by("rmon_tcp_round_trip_seconds_sum", "side")).toEqual({ client: 0.002, server: 0.02 });
    expect(by("rmon_server_response_seconds_total", "server", { port: 443 })).toEqual({ "10.0.0.2": 2.050001 });
    expect(one("rmon_omitted_rows", { table: "servers" })).toBe(2);

    const [{ body }] = await inSlices(new Encoder({}).encode(await metrics.freshSnapshot(), 0));
    const written = decodeWrite(body).map(({ labels: { __name__, ...labels }, value }) => ({
      name: __name__,
      labels,
      value,
    }));
    const ofTcp = (series) => series.filter(({ name }) => name.startsWith("rmon_tcp_"));
    expect(ofTcp(written)).toEqual(ofTcp(all));
  });

  test("the report ranks the servers, and explains those that are not fine", async () => {
    const { serversOf, features } = await serverRig();
    await serversOf(visit([20_000]), visit([210_000], { server: 3 }));
    const report = await makeReport(features, { file: "office", durationSeconds: 1 }, 10);
    expect(JSON.parse(reportJson(report)).servers).toMatchObject({ count: 2, top: [{ verdict: "server" }, {}] });
    expect(reportText(report)).toContain(`Slowest servers (2 of 2)
  server        protocol  verdict  responses      wait  client side  server side  server's time
  10.0.0.3:443  tcp       server           1  211.0 ms      1.00 ms      10.0 ms       200.0 ms
  10.0.0.2:443  tcp       ok               1   21.0 ms      1.00 ms      10.0 ms        10.0 ms
  10.0.0.3:443: The server is slow: it takes 200.0 ms to respond (one response), and the network adds 11.0 ms.
`);
    expect(reportText(report)).not.toContain("Other servers");
  });

  const refusal = (server, client) => new Connection({ server, client }).send(0, 0, "S").send(1, 100, "RA");
  const silence = (server) => new Connection({ server }).send(0, 0, "S").send(0, 1e6, "S", 0, { seq: 1000 });
  const mixed = () => [
    visit([20_000], { server: 2 }),
    visit([210_000], { server: 3 }),
    visit([160_000], { server: 4, serverRttUs: 150_000 }),
    visit([900_000], { server: 5 }),
    silence(6),
    refusal(7, 10),
    refusal(7, 11),
  ];

  test("by verdict the worst come first: those that failed most often, and then the slowest", async () => {
    const { serversOf, list } = await serverRig();
    await serversOf(...mixed());
    expect((await list({ sort: "-verdict" })).map(({ server, verdict }) => `${server} ${verdict}`)).toEqual([
      "10.0.0.7 refused",
      "10.0.0.6 unanswered",
      "10.0.0.5 server",
      "10.0.0.3 server",
      "10.0.0.4 serverNetwork",
      "10.0.0.2 ok",
    ]);
  });

  test("the report names the failing servers that have no wait to rank them by, once each", async () => {
    const { serversOf, features } = await serverRig();
    await serversOf(...mixed());
    const reportOf = (top) => makeReport(features, { file: "office", durationSeconds: 1 }, top);
    const short = await reportOf(3);
    expect(JSON.parse(reportJson(short)).failingServers).toMatchObject([{ refused: 2 }, { unanswered: 1 }]);
    expect(reportText(short)).toContain(`Other servers that refuse or do not answer
  10.0.0.7:443: The server, or a firewall, refused 2 of 2 connections.
  10.0.0.6:443: 1 of 1 attempt to connect got no answer`);
    expect(reportText(await reportOf(10)).match(/refused 2 of 2/g)).toHaveLength(1);
  });
});
