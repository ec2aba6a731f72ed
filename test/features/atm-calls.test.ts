import fc from "fast-check";
import { expect, test } from "vitest";
import { MessageType as Type } from "../../src/codec/atm/q2931.ts";
import { atmLink, partyIndex } from "../support/atm.ts";
import { rig } from "../support/rig.ts";

// A call's script, in the order in which it is played. Any message can be lost before it reaches the probe, or be
// sent twice: by SSCOP with its old sequence number, or by Q.2931 with a new one.
const fate = fc.constantFrom("once", "once", "once", "once", "lost", "retransmitted", "repeated");
const script = fc.record({
  origin: fc.nat(1),
  from: fc.integer({ min: 1, max: 3 }),
  to: fc.integer({ min: 1, max: 3 }),
  isBestEffortOrAbr: fc.boolean(),
  outcome: fc.constantFrom("released", "released", "rejected", "open"),
  isReleasedByCallee: fc.boolean(),
  cells: fc.tuple(fc.nat(5), fc.nat(5)),
  fates: fc.tuple(fate, fate, fate, fate),
});

function stepsOf(call, number) {
  const [setup, connect, release, complete] = call.fates;
  const step = (type, fate, isReply) => ({ call, number, type, fate, isReply });
  if (call.outcome === "rejected") return [step(Type.Setup, setup, false), step(Type.ReleaseComplete, complete, true)];
  const ending = [
    step(Type.Release, release, call.isReleasedByCallee),
    step(Type.ReleaseComplete, complete, !call.isReleasedByCallee),
  ];
  return [
    step(Type.Setup, setup, false),
    step(Type.Connect, connect, true),
    { call, number },
    ...(call.outcome === "open" ? [] : ending),
  ];
}

/** docs/atm.md, for calls that each have a reference and a circuit of their own. Returns counts by object name. */
function model(played, endTime, signallingCells) {
  const counts = new Map([["atmStatsCells.1.2", signallingCells]]);
  const add = (name, amount) => counts.set(name, (counts.get(name) ?? 0) + amount);
  for (const call of new Set(played.map((step) => step.call))) {
    const seen = (...types) =>
      played.find((step) => step.call === call && types.includes(step.type) && step.fate !== "lost");
    const serviceClass = call.isBestEffortOrAbr ? 2 : 1;
    const count = (what, from, to, amount) => {
      add(`atmStats${what}.1.${serviceClass}`, amount);
      add(`atmHostOut${what}.1.${partyIndex(from)}.${serviceClass}`, amount);
      add(`atmHostIn${what}.1.${partyIndex(to)}.${serviceClass}`, amount);
      add(`atmMatrixSD${what}.1.${partyIndex(from)}.${partyIndex(to)}.${serviceClass}`, amount);
    };
    const setup = seen(Type.Setup);
    if (setup) count("NumCallAttempts", call.from, call.to, 1);
    if (setup && seen(Type.Connect)) {
      count("NumCalls", call.from, call.to, 1);
      count(
        "ConnTime",
        call.from,
        call.to,
        Math.round(((seen(Type.Release, Type.ReleaseComplete)?.time ?? endTime) - setup.time) / 1000),
      );
      count("Cells", call.from, call.to, call.cells[0]);
      count("Cells", call.to, call.from, call.cells[1]);
    } else if (call.outcome !== "rejected") add("atmStatsCells.1.2", call.cells[0] + call.cells[1]);
  }
  return new Map([...counts].filter(([, amount]) => amount > 0));
}

const COLUMNS = ["atmStats", "atmHostIn", "atmHostOut", "atmMatrixSD"].flatMap((table) =>
  ["Cells", "NumCallAttempts", "NumCalls", "ConnTime"].map((column) => table + column),
);

test("interleaved calls with lost and repeated messages agree with a simple model", async () => {
  const turns = fc.infiniteStream(fc.tuple(fc.nat(), fc.nat(1800)));
  await fc.assert(
    fc.asyncProperty(fc.array(script, { minLength: 1, maxLength: 10 }), turns, async (calls, turns) => {
      const { sources, dataClock, walk } = await rig({ sourceCount: 0, atmCount: 1 });
      const link = atmLink(sources[0]);
      const waiting = calls.map((call, number) => stepsOf({ ...call }, number));
      const played = [];
      let signallingCells = 0;
      while (waiting.some((steps) => steps.length > 0)) {
        const [choice, pause] = turns.next().value;
        const ready = waiting.filter((steps) => steps.length > 0);
        const step = ready[choice % ready.length].shift();
        await dataClock.advanceTo(dataClock.now() + pause);
        played.push({ ...step, time: dataClock.now() });
        const { call, number, type, fate, isReply } = step;
        const vci = 32 + number;
        if (!type) for (const [way, count] of call.cells.entries()) link.data(vci, count, call.origin ^ way);
        if (!type || fate === "lost") continue;
        // Both sides count their references from 1, so the same one is often in use twice.
        const reference = 1 + calls.slice(0, number).filter(({ origin }) => origin === call.origin).length;
        const fields = {
          origin: call.origin,
          isReply,
          ...(type === Type.Setup && call),
          vci: type === Type.Connect ? vci : undefined,
        };
        const cells = link.signal(type, reference, fields);
        if (fate === "repeated") link.signal(type, reference, fields);
        if (fate === "retransmitted") link.send(cells, call.origin ^ isReply);
        signallingCells += cells.length * (fate === "once" ? 1 : 2);
        if (choice % 3 === 0) await walk("atmStatsConnTime");
      }
      await dataClock.stop();
      const served = new Map();
      for (const column of COLUMNS) {
        for (const [index, value] of Object.entries(await walk(column)))
          if (value) served.set(`${column}.${index}`, value);
      }
      expect(served).toEqual(model(played, dataClock.now(), signallingCells));
    }),
    { numRuns: 60 },
  );
});
