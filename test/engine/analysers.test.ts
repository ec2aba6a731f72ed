// The analyser contract, tried with analysers of the test's own.
import { expect, test, vi } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { Layers } from "../../src/codec/layers.ts";
import { SourceAnalysers } from "../../src/engine/threads/source-analysers.ts";
import { frameOf, handFedSource, sourceCode } from "../support/hand-fed-source.ts";

/** A frame of 60 octets with these types in turn. Each but the last is a VLAN tag's. */
function typed(...types) {
  const bytes = Buffer.alloc(60, 2);
  for (const [i, type] of types.entries()) bytes.writeUInt16BE(type, 12 + 4 * i);
  return bytes;
}

function sourceWith(...kinds) {
  const clock = new VirtualClock();
  return { clock, source: handFedSource(1, clock, {}, {}, undefined, sourceCode(...kinds)) };
}

/** Notes all that happens to it in `calls`. Its configuration is its selector. */
function spy(name, calls, declared = {}) {
  const create = (selector) => ({
    selector,
    configure(next) {
      this.selector = next;
    },
    onFrame: (frame) => calls.push(frame.time),
    onCommand: (command) => calls.push(command),
  });
  return { name, input: "frames", cost: 1, create, ...declared };
}

test("a selector picks frames by their EtherType beneath two tags, or by a flag, and can be changed", async () => {
  const calls = [];
  const kind = spy("picky", calls);
  const { source } = sourceWith(kind);
  const frames = [
    frameOf(typed(0x88b5), { time: 0 }),
    frameOf(typed(0x0800), { time: 1 }),
    frameOf(typed(0x88a8, 0x8100, 0x88b5), { time: 2 }),
    frameOf(typed(0x8100, 0x8100, 0x8100, 0x88b5), { time: 3 }),
    frameOf(typed(0x0800), { time: 4, flags: FrameFlag.Serial }),
    frameOf(typed(0x88b5), { time: 5, captured: 13 }),
  ];
  const handle = source.analyser(kind);
  const seenWith = async (selector) => {
    await (selector ? handle.run(selector) : handle.stop());
    source.feed(frames);
    return calls.splice(0);
  };
  expect(await seenWith({ etherTypes: [0x88b5] })).toEqual([0, 2]);
  expect(await seenWith({ etherTypes: [], frameFlags: FrameFlag.Serial })).toEqual([4]);
  expect(await seenWith("none")).toEqual([]);
  expect(await seenWith("all")).toEqual([0, 1, 2, 3, 4, 5]);
  expect(await seenWith(undefined)).toEqual([]);
});

test("a frame is decoded once however many analysers need it, and not at all while none does", async () => {
  const decoding = { decodes: () => true };
  const records = { name: "records", input: "records", cost: 1, create: () => ({ onRecords() {} }), ...decoding };
  const kinds = [spy("plain", []), spy("one", [], decoding), spy("two", [], decoding), records];
  const { source } = sourceWith(...kinds);
  const decode = vi.spyOn(Layers.prototype, "decode");
  const counts = [];
  for (const kind of kinds) {
    await source.analyser(kind).run("all");
    decode.mockClear();
    source.feed([typed(0x0800)]);
    counts.push(decode.mock.calls.length);
  }
  decode.mockRestore();
  expect(counts).toEqual([0, 1, 1, 1]);
});

test("ticks come before their frames, and what is held back arrives before a barrier is passed", async () => {
  const create = (_, { events }) => {
    const held = [];
    return {
      selector: "all",
      onTick: (ticks) => held.push(ticks),
      onFrame: () => held.push(-1),
      flush(isBarrier) {
        for (const value of isBarrier ? held.splice(0) : []) {
          events.words[events.reserve(1)] = value;
          events.commit(value < 0 ? 1 : 2, 1);
        }
      },
    };
  };
  const kind = { name: "holding", input: "frames", cost: 1, create };
  const { source, clock } = sourceWith(kind);
  const heard = [[], []];
  for (const events of heard)
    await source.analyser(kind, (type, { words, start }) => events.push([type, words[start]])).run();
  for (const time of [0, 30, 35, 1000]) {
    await clock.advanceTo(time);
    source.feed([typed(0x0800)]);
  }
  await source.barrier();
  const frame = [1, -1];
  const each = [frame, [2, 3], frame, frame, [2, 100], frame];
  expect(heard).toEqual([each, each]);
});

test("a restarted worker is given the latest configurations and no command, and sharding waits for every analyser", async () => {
  const sent = [];
  const analysers = new SourceAnalysers(1, [0], (changes) => {
    sent.push(changes);
    analysers.barriers.acknowledge();
  });
  const [first, second] = ["first", "second"].map((name) =>
    analysers.handleFor(spy(name, [], { canShard: (selector) => selector === "none" })),
  );
  await Promise.all([first.run("none"), second.run("none")]);
  await Promise.all([first.run("all"), first.send("once")]);
  await second.stop();
  const { run, commands } = analysers.barriers.replay().current;
  expect([[...run.values()].map(({ name, config }) => [name, config]), commands]).toEqual([[["first", "all"]], []]);
  await first.stop();
  expect(sent.map(({ needs }) => needs.canShard)).toEqual([true, false, false, true]);
});
