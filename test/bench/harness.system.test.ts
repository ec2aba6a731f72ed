import { createSocket } from "node:dgram";
import { once } from "node:events";
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Bench } from "../../bench/bench.ts";
import { oidOf } from "../../bench/check.ts";
import { markdownTable } from "../../bench/figures.ts";
import { debian, need } from "../../bench/needs.ts";
import { inTurns, macTables, race, rmonTables } from "../../bench/race.ts";
import { median, medianInterval, percentile } from "../../bench/statistics.ts";
import { GETS_PER_SECOND, timeGets } from "../../bench/timed-gets.ts";
import { even } from "../../bench/workloads/even.ts";
import { flood } from "../../bench/workloads/flood.ts";
import { mixed } from "../../bench/workloads/mixed.ts";
import { startProbe } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";

const SHAPE = { name: "small", frames: 3000, hosts: 50, conversations: 300 };
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

function quietBench() {
  const folder = dirname(scratchFile(""));
  const bench = new Bench({ isQuick: true, probeFlags: [], scratchFolder: folder, workloadFolder: folder });
  return Object.assign(bench, { note() {} });
}

describe("the benchmark's arithmetic", () => {
  test("medians and percentiles go by rank", () => {
    expect([median([10, 2, 9]), median([10, 2, 9, 1])]).toEqual([9, 5.5]);
    expect([0, 0.5, 0.99, 1].map((fraction) => percentile(upTo(200), fraction))).toEqual([1, 100, 198, 200]);
  });

  test("the interval of a median has the ranks of the sign test's tables", () => {
    expect([5, 6, 20, 30].map((count) => medianInterval(upTo(count)))).toEqual([undefined, [1, 6], [6, 15], [10, 21]]);
  });

  test("the order of the sides alternates", async () => {
    const order = [];
    await inTurns(
      3,
      [..."ab"].map((side) => () => order.push(side)),
    );
    expect(order.join("")).toBe("abbaab");
  });

  test("a median is judged against a floor or a ceiling, and no number meets either", () => {
    const figure = { case: "c", measure: "m", values: [1, 9, 20], unit: "times", required: 8, goal: 12 };
    const table = markdownTable([{ ...figure, moreIsBetter: true }, figure, { ...figure, values: [Number.NaN] }]);
    expect(table.match(/met|missed/g)).toEqual(["met", "missed", "missed", "met", "missed", "missed"]);
  });
});

test("a missing peer is named with its package", () => {
  expect(() => need(debian("some-peer", "some-peerd"))).toThrow("needs some-peerd (apt install some-peer)");
});

test("GETs keep leaving while an agent stalls, and each is charged its wait", async () => {
  const probe = await startProbe(["-r", "-"]);
  const [front, back] = [createSocket("udp4").bind(0, "127.0.0.1"), createSocket("udp4")];
  onTestFinished(() => [front, back].map((socket) => socket.close()));
  await once(front, "listening");
  // Nothing is passed on until the last request has come, and then each goes when the one before is answered.
  const held = [];
  let clientPort = 0;
  const passOn = () => held.length > 0 && back.send(held.shift(), probe.port, "127.0.0.1");
  front.on("message", (request, from) => {
    clientPort = from.port;
    if (held.push(request) === GETS_PER_SECOND) passOn();
  });
  back.on("message", (reply) => front.send(reply, clientPort, "127.0.0.1", passOn));
  const [times] = await timeGets(front.address().port, [oidOf("etherStatsPkts.1")], 1);
  expect(times[0]).toBeGreaterThan(990);
  expect(times[0]).toBeLessThan(Number.POSITIVE_INFINITY);
  expect(times[GETS_PER_SECOND / 2]).toBeGreaterThan(490);
});

describeWith(["snmp"], "the benchmark's checks", () => {
  test("the probe counts what the generators expect", async () => {
    const bench = quietBench();
    const timings = await race(bench, 1, {
      even: rmonTables(bench, even(SHAPE)),
      mixed: rmonTables(bench, mixed({ ...SHAPE, name: "mixed" })),
      flood: macTables(bench, flood(3000, 500), ["--max-rows", "500"]),
    });
    expect(Object.values(timings).map(({ runs }) => runs.length)).toEqual([1, 1, 1]);
  });

  test("a run fails if one row has another count than expected", async () => {
    const [bench, traffic] = [quietBench(), even(SHAPE)];
    const matrixSDPkts = traffic.macColumns().matrixSDPkts.with(7, 11);
    const runner = macTables(bench, { ...traffic, macColumns: () => ({ matrixSDPkts }) });
    await expect(race(bench, 1, { runner })).rejects.toThrow("a value of matrixSDPkts: 10, and should be 11");
  });
});
