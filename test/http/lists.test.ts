import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inSlices } from "../../src/clock/slices.ts";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { plainColumn, textColumn } from "../../src/engine/dataset/column.ts";
import { rowsIn } from "../../src/engine/dataset/dataset.ts";
import { scanOf } from "../../src/engine/dataset/scan.ts";
import { toJson } from "../../src/outputs/api/json.ts";
import { MAX_WAITING_SCANS, Scans } from "../../src/outputs/api/scans.ts";

test("a scan gives what filtering and sorting the whole list would", async () => {
  const items = fc.array(fc.option(fc.nat(30), { nil: undefined }), { maxLength: 400, size: "max" });
  const search = fc.constantFrom(undefined, "1", "2", "x");
  await fc.assert(
    fc.asyncProperty(
      items,
      fc.boolean(),
      search,
      fc.integer({ min: 1, max: 50 }),
      async (values, down, search, count) => {
        const all = values.map((value, place) => (value === undefined ? undefined : { value, place }));
        const columns = { value: textColumn("", ({ value }) => value), place: plainColumn("", ({ place }) => place) };
        const selector = { sort: down ? "-value" : "value", search, count };
        const found = await inSlices(scanOf({ columns }, rowsIn(all), selector).work);
        const present = all.filter(Boolean);
        const matching = present.filter(({ value }) => String(value).includes(search ?? ""));
        const rows = matching.toSorted((a, b) => (down ? b.value - a.value : a.value - b.value)).slice(0, count);
        expect(found).toEqual({
          total: present.length,
          matching: matching.length,
          evicted: null,
          sourceOctets: null,
          rows,
        });
      },
    ),
  );
});

test("JSON is that of JSON.stringify, and a count keeps all its 64 bits", () => {
  fc.assert(fc.property(fc.jsonValue(), (value) => void expect(toJson(value)).toBe(JSON.stringify(value))));
  expect(toJson({ octets: [2n ** 64n - 1n] })).toBe('{"octets":[18446744073709551615]}');
});

describe("long scans", () => {
  /** Each lasts until the test lets it end, and takes 20 ms on the clock. */
  function scansRig() {
    const clock = { time: 0, now: () => clock.time };
    const scans = new Scans({ protocolClock: clock, dataClock: new VirtualClock() });
    const state = { started: [], mayEnd: false, clock };
    function* work(key) {
      state.started.push(key);
      while (!state.mayEnd) yield;
      clock.time += 20;
      return { rows: [key] };
    }
    state.run = (key, isWanted = () => true, extent = 1e6) => scans.run(key, { extent, work: work(key) }, isWanted);
    return state;
  }

  test("take turns, are shared, and are given again for a while", async () => {
    const rig = scansRig();
    const answers = ["a", "b", "a"].map((key) => rig.run(key));
    await nextTurn();
    expect(rig.started).toEqual(["a"]);
    rig.mayEnd = true;
    expect((await Promise.all(answers)).map(({ rows }) => rows[0])).toEqual(["a", "b", "a"]);
    await rig.run("a");
    expect(rig.started).toEqual(["a", "b"]);
    rig.clock.time += 100;
    await rig.run("a");
    expect(rig.started).toEqual(["a", "b", "a"]);
  });

  test("are refused past the limit, while a short list is still answered", async () => {
    const rig = scansRig();
    const waiting = Array.from({ length: MAX_WAITING_SCANS }, (_, i) => rig.run(`key ${i}`));
    await expect(rig.run("one more")).rejects.toMatchObject({ status: 503 });
    rig.mayEnd = true;
    expect(await rig.run("short", () => true, 10)).toMatchObject({ rows: ["short"] });
    await Promise.all(waiting);
    expect(await rig.run("one more")).toMatchObject({ rows: ["one more"] });
  });

  test("stop once the last viewer has gone", async () => {
    const rig = scansRig();
    const present = [true, true];
    const [first] = present.map((_, viewer) => rig.run("a", () => present[viewer]));
    const abandoned = rig.run("b", () => false);
    present[0] = false;
    expect(await Promise.race([first, nextTurn().then(() => nextTurn("running"))])).toBe("running");
    present[1] = false;
    expect([await first, await abandoned, rig.started]).toEqual([undefined, undefined, ["a"]]);
  });
});
