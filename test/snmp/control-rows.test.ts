import fc from "fast-check";
import { expect, test } from "vitest";
import { frame } from "../support/captures.ts";
import { rig } from "../support/rig.ts";

const [VALID, CREATE_REQUEST, UNDER_CREATION, INVALID] = [1, 2, 3, 4];
const GONE = "NoSuchInstance";

// RFC 2819's table of transitions.
test.each([
  [VALID, VALID, "NoError", VALID],
  [VALID, CREATE_REQUEST, "InconsistentValue at 1", VALID],
  [VALID, UNDER_CREATION, "NoError", UNDER_CREATION],
  [VALID, INVALID, "NoError", GONE],
  [UNDER_CREATION, VALID, "NoError", VALID],
  [UNDER_CREATION, CREATE_REQUEST, "InconsistentValue at 1", UNDER_CREATION],
  [UNDER_CREATION, UNDER_CREATION, "NoError", UNDER_CREATION],
  [UNDER_CREATION, INVALID, "NoError", GONE],
  [INVALID, VALID, "InconsistentValue at 1", GONE],
  [INVALID, CREATE_REQUEST, "NoError", UNDER_CREATION],
  [INVALID, UNDER_CREATION, "InconsistentValue at 1", GONE],
  [INVALID, INVALID, "NoError", GONE],
])("EntryStatus %i set to %i gives %s and leaves %s", async (from, to, answer, result) => {
  const { set, get } = await rig();
  await set({ "etherStatsStatus.1": from });
  expect([await set({ "etherStatsStatus.1": to }), await get("etherStatsStatus.1")]).toEqual([answer, result]);
});

test("a row cannot be valid before it has a data source", async () => {
  const { set } = await rig();
  await set({ "hostControlStatus.2": CREATE_REQUEST });
  expect(await set({ "hostControlOwner.2": "me", "hostControlStatus.2": VALID })).toBe("InconsistentValue at 2");
});

test("a valid row keeps its data source, but not its owner", async () => {
  const { set, get } = await rig({ sourceCount: 2 });
  expect(await set({ "etherStatsOwner.1": "me", "etherStatsDataSource.1": 2 })).toBe("InconsistentValue at 2");
  expect(await set({ "etherStatsOwner.1": [0xc3, 0xa9, 0], "etherStatsDataSource.1": 1 })).toBe("NoError");
  expect([...(await get("etherStatsOwner.1"))]).toEqual([0xc3, 0xa9, 0]);
  expect(await set({ "etherStatsDataSource.1": 2, "etherStatsStatus.1": UNDER_CREATION })).toBe("NoError");
});

const wholeRequest = [
  ["hostTopNStatus.7", VALID],
  ["hostTopNHostIndex.7", 5],
  ["hostTopNRateBase.7", 2],
  ["hostControlStatus.5", CREATE_REQUEST],
  ["hostControlStatus.5", VALID],
  ["hostControlDataSource.5", 1],
  ["matrixControlStatus.1", INVALID],
  ["sysContact.0", "me"],
];
const inAnyOrder = (varbinds) => fc.shuffledSubarray(varbinds, { minLength: varbinds.length });
const outcome = ({ get }) =>
  Promise.all(["hostTopNStatus.7", "hostControlStatus.5", "matrixControlStatus.1", "sysContact.0"].map(get));

test("one request creates, fills and starts rows that depend on each other, in any order", async () => {
  await fc.assert(
    fc.asyncProperty(inAnyOrder(wholeRequest), async (varbinds) => {
      const probe = await rig();
      expect(await probe.set(varbinds)).toBe("NoError");
      expect(await outcome(probe)).toEqual([VALID, VALID, GONE, Buffer.from("me")]);
    }),
    { numRuns: 20 },
  );
});

test("a request that fails at any stage changes nothing, in any order", async () => {
  const spoilers = [
    ["etherStatsStatus.3", 9],
    ["etherStatsStatus.1", CREATE_REQUEST],
    ["etherStatsStatus.3", VALID],
  ];
  const requests = fc.constantFrom(...spoilers).chain((spoiler) => inAnyOrder([...wholeRequest, spoiler]));
  const probe = await rig();
  await fc.assert(
    fc.asyncProperty(requests, async (varbinds) => {
      const position = 1 + varbinds.findIndex((varbind) => spoilers.includes(varbind));
      expect(await probe.set(varbinds)).toMatch(new RegExp(` at ${position}$`));
      expect(await outcome(probe)).toEqual([GONE, GONE, VALID, Buffer.from("")]);
    }),
  );
});

test("each row counts from its own activation, and anew after a pause", async () => {
  const { set, feed, walk } = await rig();
  const counts = () => Promise.all(["etherStatsPkts", "hostControlTableSize", "matrixControlTableSize"].map(walk));
  const setAll = (column, index, value) =>
    set(["etherStats", "hostControl", "matrixControl"].map((table) => [`${table}${column}.${index}`, value]));
  feed([frame(1, 2)]);
  await setAll("Status", 2, CREATE_REQUEST);
  await setAll("DataSource", 2, 1);
  feed([frame(3, 4)]);
  await setAll("Status", 2, VALID);
  feed([frame(5, 6)]);
  expect(await counts()).toEqual([
    { 1: 3, 2: 1 },
    { 1: 6, 2: 2 },
    { 1: 3, 2: 1 },
  ]);

  await setAll("Status", 1, UNDER_CREATION);
  expect(Object.keys(await walk("matrixSDPkts"))).toHaveLength(1);
  await setAll("Status", 1, VALID);
  await setAll("Status", 2, VALID);
  expect(await counts()).toEqual([
    { 1: 0, 2: 1 },
    { 1: 0, 2: 2 },
    { 1: 0, 2: 1 },
  ]);
});

test("a row left underCreation is reclaimed, counting from the last SET on it", async () => {
  const { set, walk, protocolClock, dataClock } = await rig({ reclaimAfterMs: 1000 });
  await set({
    "etherStatsStatus.2": CREATE_REQUEST,
    "etherStatsStatus.3": CREATE_REQUEST,
    "etherStatsStatus.4": CREATE_REQUEST,
  });
  await dataClock.advanceTo(1e9);
  await protocolClock.advanceTo(999);
  await set({ "etherStatsOwner.3": "slow", "etherStatsDataSource.4": 1, "etherStatsStatus.4": VALID });
  await protocolClock.advanceTo(1000);
  expect(await walk("etherStatsStatus")).toEqual({ 1: VALID, 3: UNDER_CREATION, 4: VALID });
  await protocolClock.advanceTo(1999);
  expect(await walk("etherStatsStatus")).toEqual({ 1: VALID, 4: VALID });
});

test("a row past the limit gets resourceUnavailable, unless the request makes room", async () => {
  const { set, get } = await rig({ maxControlRows: 2 });
  const two = { "hostControlStatus.2": CREATE_REQUEST, "hostControlStatus.3": CREATE_REQUEST };
  expect(await set(two)).toBe("ResourceUnavailable at 2");
  expect(await get("rmonProbeAgentRefusedRows.0")).toBe(1);
  expect(await set({ ...two, "hostControlStatus.1": INVALID })).toBe("NoError");
});
