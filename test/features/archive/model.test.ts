import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY_US, floorTo, HOUR_US, MINUTE_US } from "../../../src/features/archive/store/tables.ts";
import { Random } from "../../../src/random.ts";
import { asker, flow, MIDNIGHT_US, openWriter, sorted, sumsOf } from "../../support/archive.ts";
import { scratchFolder } from "../../support/scratch.ts";

const LIMITS = { recordsUs: DAY_US, minutesUs: 3 * DAY_US, hoursUs: 6 * DAY_US };
const HOSTS = ["10.0.0.1", "10.0.0.2", "10.0.1.1", "2001:db8::1"];

/** Time goes on, and some flows come that began up to `lateHours` before. Then the writer does one thing. */
const step = fc.record({
  hours: fc.constantFrom(0, 1, 9, 30, 50),
  lateHours: fc.constantFrom(1, 2, 30, 100),
  next: fc.constantFrom("nothing", "upkeep", "upkeep", "restart"),
});

function someFlows(random, nowUs, lateHours) {
  return Array.from({ length: 25 }, (_, at) => {
    const start = at === 0 ? nowUs : nowUs - random.below(lateHours * HOUR_US);
    return flow(floorTo(start, random.pick([1, 1, MINUTE_US, HOUR_US])), {
      source: 1 + random.below(2),
      client: random.pick(HOSTS),
      server: random.pick(HOSTS),
      application: random.pick(["tls", "dns", null]),
      service: random.pick(["YouTube", null]),
      clientOctets: random.below(1e10),
      isFirst: random.below(2),
    });
  });
}

/** What each level can answer exactly: how far back, to which step, and by which keys under which filters. */
function levelsFor(random) {
  const host = random.pick(HOSTS);
  const hasHost = ({ client, server }) => client === host || server === host;
  const ofRollUps = [
    ...[["application"], ["source", "service"], ["host"], ["source"]].map((by) => [by, {}, () => true]),
    [["source"], { host: { kind: "address", text: host } }, hasHost],
    [["service"], { service: "youtube", source: 2 }, ({ service, source }) => service && source === 2],
  ];
  const ofRecords = [
    [["conversation", "application"], {}, () => true],
    [
      ["host"],
      { host: { kind: "address", text: host }, application: "tls" },
      (each) => hasHost(each) && each.application === "tls",
    ],
    [["server"], { client: { kind: "network", text: "10.0.0.0/24" } }, ({ client }) => client.startsWith("10.0.0.")],
  ];
  return [
    [LIMITS.recordsUs, 1, ofRecords],
    [LIMITS.minutesUs, MINUTE_US, ofRollUps],
    [LIMITS.hoursUs, HOUR_US, ofRollUps],
  ];
}

test("sums are those of a list of all flows, whatever has been converted, merged, rolled up, deleted or restarted", async () => {
  const seen = new Set();
  const history = fc.array(step, { minLength: 10, maxLength: 14 });
  const property = fc.asyncProperty(history, fc.nat(), async (steps, seed) => {
    const [folder, random, all] = [scratchFolder(), new Random(seed), []];
    const ask = asker(folder);
    let open = await openWriter(folder, LIMITS);
    let nowUs = MIDNIGHT_US;
    const totalOf = async (fromUs, toUs) =>
      (await ask("sums", { by: ["source"], fromUs, toUs })).rows.reduce((sum, { octets }) => sum + octets, 0);
    try {
      for (const { hours, lateHours, next } of steps) {
        nowUs += hours * HOUR_US;
        const flows = someFlows(random, nowUs, lateHours);
        all.push(...flows);
        await open.add({ flows });
        if (next === "upkeep") await open.writer.settle();
        if (next === "restart") {
          await open.writer.close();
          open = await openWriter(folder, LIMITS);
        }
        for (const [ageUs, stepUs, questions] of levelsFor(random)) {
          const ends = [0, 1].map(() => floorTo(nowUs + HOUR_US - random.below(ageUs - HOUR_US), stepUs));
          const [fromUs, toUs] = ends.sort((a, b) => a - b);
          const [by, filters, passes] = random.pick(questions);
          const { rows, leftOut, notes } = await ask("sums", { by, filters, fromUs, toUs });
          const expected = all.filter((each) => each.start >= fromUs && each.start < toUs && passes(each));
          expect([sorted(rows), leftOut]).toEqual([sumsOf(expected, by), null]);
          seen.add(/by the (\w+)/.exec(notes[0])?.[1] ?? "record");
        }
        expect(open.warnings).toEqual([]);
      }
      const cut = nowUs - random.below(LIMITS.hoursUs);
      expect((await totalOf(0, floorTo(cut, MINUTE_US))) + (await totalOf(floorTo(cut, MINUTE_US)))).toBe(
        await totalOf(),
      );
      await open.writer.settle();
      const { levels } = await ask("coverage");
      const oldest = (level) => nowUs - 1000 * Date.parse(level?.from ?? new Date(nowUs / 1000));
      expect(oldest(levels.records)).toBeLessThanOrEqual(LIMITS.recordsUs + DAY_US);
      expect(oldest(levels.minutes)).toBeLessThanOrEqual(LIMITS.minutesUs + DAY_US);
      expect(oldest(levels.hours)).toBeLessThanOrEqual(LIMITS.hoursUs + 7 * DAY_US);
    } finally {
      await open.writer.close();
    }
  });
  await fc.assert(property, { numRuns: 3, endOnFailure: true });
  expect([...seen].sort()).toEqual(["hour", "minute", "record"]);
}, 300_000);
