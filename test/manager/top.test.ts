import { expect, test } from "vitest";
import { watchTop } from "../../src/manager/top/top.ts";
import { frame } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { otherAgent, RMON1, supervision } from "./other-agent.ts";

/** So many octets from a station, in frames that claim to be of a million. */
const millions = (from, count) => Array(count).fill(frameOf(frame(from, 9), { length: 999_996 }));
const talker = (number, count, isAtLeast = false) => ({ address: `02:00:00:00:00:0${number}`, count, isAtLeast });

/** One ranking, over a second in which `traffic` passes. That is just before the request that `isEnd` picks. */
async function rank({ quirk = () => {}, earlier = [], community, ...options }, traffic, isEnd) {
  const agent = await otherAgent({
    ...options,
    async quirk(request) {
      if (isEnd(request)) {
        agent.probe.feed(traffic);
        await agent.probe.dataClock.advanceTo(agent.probe.dataClock.now() + 1000);
      }
      return quirk(request);
    },
  });
  agent.probe.feed(earlier);
  const run = supervision();
  const rankings = [];
  const view = { start() {}, show: async (ranking) => rankings.push(ranking) < 1 };
  await watchTop(await agent.connect({ community }), { by: "out-octets", size: 2, seconds: 1 }, view, run);
  expect(await agent.rows()).toEqual([]);
  return { hosts: rankings[0].hosts, warnings: run.warnings };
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
