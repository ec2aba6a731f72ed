import { expect, test } from "vitest";
import { rankingLines } from "../../src/cli/top-text.ts";
import { formatIp } from "../../src/codec/ip-address.ts";
import { measureOf } from "../../src/manager/top/measures.ts";
import { watchTop } from "../../src/manager/top/top.ts";
import { oid } from "../../src/snmp/wire/oid.ts";
import { frame } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { ipOf } from "../support/ip.ts";
import { udpFrame } from "../support/tcp.ts";
import { otherAgent, RMON1, supervision } from "./other-agent.ts";

/** So many octets from a station, in frames that claim to be of a million. */
const millions = (from, count) => Array(count).fill(frameOf(frame(from, 9), { length: 999_996 }));
const talker = (number, count, isAtLeast = false) => ({ label: `02:00:00:00:00:0${number}`, count, isAtLeast });

/** One ranking, over a second in which `traffic` passes. That is just before the request that `isEnd` picks. */
async function rank({ quirk = () => {}, earlier = [], community, request = {}, ...options }, traffic, isEnd) {
  const agent = await otherAgent({
    ...options,
    async quirk(asked) {
      if (isEnd(asked)) {
        agent.probe.feed(traffic);
        await agent.probe.dataClock.advanceTo(agent.probe.dataClock.now() + 1000);
      }
      return quirk(asked);
    },
  });
  agent.probe.feed(earlier);
  const controlRows = await agent.probe.walk("hlHostControlOwner");
  const run = supervision();
  const rankings = [];
  const view = { start() {}, show: async (ranking) => rankings.push(ranking) < 1 };
  await watchTop(
    await agent.connect({ community }),
    { of: "mac", by: "out-octets", size: 2, seconds: 1, ...request },
    view,
    run,
  );
  expect(await agent.rows()).toEqual([]);
  expect(await agent.probe.walk("hlHostControlOwner")).toEqual(controlRows);
  return { hosts: rankings[0].talkers.map(({ address, ...rest }) => rest), warnings: run.warnings };
}

function nth(number, name) {
  let seen = 0;
  return ({ names, sets }) => names.includes(name) && !(name in sets) && ++seen === number;
}

const TRAFFIC = [...millions(1, 3), ...millions(2, 5000), ...millions(3, 1)];

test("a report has 64-bit counts, and a host table is made if there is none", async () => {
  const { hosts } = await rank({ collect: ["stats"] }, TRAFFIC, nth(2, "hostTopNTimeRemaining.1"));
  expect(hosts).toEqual([talker(2, 5e9), talker(1, 3e6)]);
});

test("an agent with RMON1 alone ranks in 32 bits, and a count that sticks is marked", async () => {
  const { hosts, warnings } = await rank(RMON1, TRAFFIC, nth(2, "hostTopNTimeRemaining.1"));
  expect(hosts).toEqual([talker(2, 2 ** 31 - 1, true), talker(1, 3e6)]);
  expect(warnings).toEqual([]);
});

test("read access is enough, and a 32-bit counter that wraps has grown", async () => {
  const options = { access: RMON1.access, community: "public", earlier: [...millions(1, 4290), ...millions(3, 50)] };
  const { hosts, warnings } = await rank(options, [...millions(1, 10), ...millions(2, 4)], nth(2, "hostOutOctets.1"));
  expect(hosts).toEqual([talker(1, 10e6), talker(2, 4e6)]);
  expect(warnings).toEqual([expect.stringContaining("read-only")]);
});

/** Frames of 100 octets with their FCS. */
const datagrams = (from, count, version = 4) =>
  Array(count).fill(
    frameOf(udpFrame({ from, to: 9, version, ports: [1, 2], data: Buffer.alloc(version === 4 ? 54 : 34) })),
  );
const counts = (hosts) => hosts.map(({ label, count }) => `${label} ${count}`);
const viewWithout = (...parts) => ({
  communities: RMON1.access.communities,
  views: { rmon1: { include: [[1]], exclude: parts.map(oid) } },
});
const [PRIVATE_MIBS, NL_HOST_HC] = ["1.3.6.1.4", "1.3.6.1.2.1.16.14.3"];

test.each([
  ["64-bit", {}, "nlHostHighCapacityOutOctets.1"],
  ["32-bit", { access: viewWithout(PRIVATE_MIBS, NL_HOST_HC) }, "nlHostOutOctets.1"],
])("IP addresses are ranked by the growth of RMON2's %s counters, with read access", async (_, options, column) => {
  const setting = { ...options, collect: ["ip-hosts"], community: "public", request: { of: "ip" } };
  const traffic = [...datagrams(1, 2), ...datagrams(2, 5, 6), ...datagrams(3, 1)];
  const { hosts, warnings } = await rank({ ...setting, earlier: datagrams(3, 50) }, traffic, nth(2, column));
  expect(counts(hosts)).toEqual([`${formatIp(ipOf(2, 6))} 500`, `${formatIp(ipOf(1, 4))} 200`]);
  expect(warnings).toEqual([]);
});

test("a table of IP hosts is made if there is none", async () => {
  const setting = { collect: ["stats"], request: { of: "ip", by: "in-frames" } };
  const { hosts } = await rank(setting, datagrams(1, 3), nth(2, "nlHostInPkts.1"));
  expect(counts(hosts)).toEqual([`${formatIp(ipOf(9, 4))} 3`]);
});

test.each([
  ["ip", { community: "public" }, /lists no IP hosts on .*RMON2/],
  ["application", {}, /counts no applications on .*`usage`/],
  ["service", { access: viewWithout(PRIVATE_MIBS, "1.3.6.1.2.1.1.2") }, /has no table of services.*--of ip/],
])("an agent that cannot rank by %s is told apart from one with no traffic", async (of, options, message) => {
  await expect(rank({ ...options, request: { of, by: measureOf(of) } }, [], () => false)).rejects.toThrow(message);
});

test("a narrow terminal loses the vendor and the end of a name before any number", () => {
  const host = { label: "00:1b:54:00:00:01", name: "a-very-long-name.example.net", vendor: "Cisco", count: 1000 };
  const lineAt = (width) => rankingLines({ seconds: 1, talkers: [host] }, "mac", "out-octets", width)[2];
  expect([0, 70, 60, 45].map(lineAt)).toEqual([
    "  00:1b:54:00:00:01  a-very-long-name.example.net  Cisco    1,000  8.0 kbit/s",
    "  00:1b:54:00:00:01  a-very-long-name.example.net   1,000  8.0 kbit/s",
    "  00:1b:54:00:00:01  a-very-long-nam...   1,000  8.0 kbit/s",
    "  00:1b:54:00:00:01   1,000  8.0 kbit/s  ####",
  ]);
});

test("a long service name is cut, so that the counts stay on the screen", () => {
  const talkers = ["x".repeat(96), "YouTube"].map((label) => ({ label, count: 1000, isAtLeast: false }));
  const linesAt = (width) => rankingLines({ seconds: 1, talkers }, "service", "octets", width).slice(2);
  expect(linesAt(79).map(({ length }) => length)).toEqual([79, 79]);
  expect(linesAt(79)[0]).toMatch(/^ {2}x+\.\.\. +1,000 +8\S* kbit\/s$/);
  expect(linesAt(0)[0]).toContain(talkers[0].label);
});
