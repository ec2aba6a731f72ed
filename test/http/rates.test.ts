import { expect, test } from "vitest";
import { frame } from "../support/captures.ts";
import { webRig } from "../support/web.ts";

/** Stations 1 to 200 have sent the more, the higher their number. */
async function busyRig(options = {}) {
  const probe = await webRig(options);
  probe.feed(Array.from({ length: 200 }, (_, i) => frame(i + 1, 0, 1000 + i)));
  const wait = async (ms) => {
    for (const clock of [probe.dataClock, probe.protocolClock]) await clock.advanceTo(clock.now() + ms);
  };
  const rates = async (query) => {
    const { rows } = await probe.api(`sources/1/conversations?limit=2&${query}`);
    return rows.map(({ source, bitsPerSecond }) => [Number.parseInt(source.slice(-2), 16), bitsPerSecond]);
  };
  return { ...probe, wait, rates };
}

test("a list is sorted by present rate over all its rows, not only those that were shown", async () => {
  const { feed, wait, rates } = await busyRig();
  expect(await rates("rates=1")).toEqual([
    [200, null],
    [199, null],
  ]);
  await wait(2000);
  feed([frame(3, 0, 96), frame(7, 0, 60)]);
  const expected = [
    [3, (8 * 100) / 2],
    [7, (8 * 64) / 2],
  ];
  expect(await rates("sort=-bitsPerSecond")).toEqual(expected);
  await wait(100);
  expect(await rates("sort=-bitsPerSecond")).toEqual(expected);
  await wait(61_000);
  expect((await rates("sort=-bitsPerSecond"))[0]).toEqual([200, null]);
});

test("a row that takes the place of an evicted one does not take its rate", async () => {
  const { feed, wait, rates } = await busyRig({ maxRows: 200 });
  await rates("rates=1");
  await wait(2000);
  feed([frame(250, 0, 1500)]);
  expect((await rates("rates=1"))[0]).toEqual([250, null]);
});

test("where picks rows by the whole of a field, or by its start", async () => {
  const { api, ask } = await busyRig();
  const matching = async (...where) =>
    (await api(`sources/1/conversations?${where.map((each) => `where=${each}`).join("&")}`)).matching;
  expect(await matching("octets=1004")).toBe(1);
  expect(await matching("octets=100")).toBe(0);
  expect(await matching("octets=100*")).toBe(6);
  expect(await matching("octets=100*", "octets!=1004")).toBe(5);
  expect(await matching("sourceVendor=")).toBe(200);
  for (const query of ["where=colour=red", "where=octets", "where=constructor=", "where=frames=1&".repeat(5)]) {
    const { status, json } = await ask(`api/v1/sources/1/conversations?${query}`);
    expect([status, json.error]).toEqual([400, expect.stringMatching(/^where: give/)]);
  }
});
