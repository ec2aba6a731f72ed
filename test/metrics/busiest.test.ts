import fc from "fast-check";
import { expect, test } from "vitest";
import { Busiest } from "../../src/memory/busiest.ts";
import { createTable } from "../../src/memory/table-layout.ts";
import { TableReader } from "../../src/memory/table-reader.ts";
import { tableWriter } from "../../src/memory/table-writer.ts";

const MINUTE = 60_000;

function counting(limit = 100) {
  const shared = createTable({ keyWords: 1, counters: 1 }, limit);
  const key = new Int32Array(1);
  const writer = tableWriter(shared, key);
  const busiest = new Busiest(new TableReader(shared), [0]);
  return {
    add(host, amount) {
      key[0] = host;
      writer.add(writer.findOrAdd(0, -1), 0, amount);
    },
    choose(count, now) {
      const work = busiest.choose(count, now);
      for (;;) {
        const { done, value } = work.next();
        if (done) return value.map((row) => row.key(0));
      }
    },
  };
}

test("the choice is that of a model in which traffic halves every five minutes", () => {
  const traffic = fc.array(fc.tuple(fc.nat(30), fc.integer({ min: 1, max: 1e6 })), { maxLength: 40 });
  fc.assert(
    fc.property(fc.nat(6), fc.array(fc.tuple(traffic, fc.nat(2)), { maxLength: 8 }), (count, rounds) => {
      const { add, choose } = counting();
      const hosts = new Map();
      let chosen = [];
      let now = 0;
      for (const [amounts, halvings] of rounds) {
        now += 5 * MINUTE * halvings;
        for (const host of hosts.values()) host.recent /= 2 ** halvings;
        for (const [key, amount] of amounts) {
          add(key, amount);
          const { recent = 0, total = 0 } = hosts.get(key) ?? {};
          hosts.set(key, { key, recent: recent + amount, total: total + amount });
        }
        const score = ({ key, recent }) => recent * (chosen.includes(key) ? 1.25 : 1);
        const ranked = [...hosts.values()].sort((a, b) => score(b) - score(a) || b.total - a.total);
        chosen = ranked.slice(0, count).map(({ key }) => key);
        expect(choose(count, now)).toEqual(chosen);
      }
    }),
  );
});

test("today's talker takes the place of one that was far busier long ago", () => {
  const { add, choose } = counting();
  add(1, 1e9);
  expect(choose(1, 0)).toEqual([1]);
  add(2, 1000);
  expect(choose(1, 120 * MINUTE)).toEqual([2]);
});

test("hosts that are about as busy do not take turns", () => {
  const { add, choose } = counting();
  const choices = Array.from({ length: 20 }, (_, turn) => {
    add(1, turn % 2 ? 900 : 1100);
    add(2, turn % 2 ? 1150 : 900);
    return choose(1, turn * MINUTE)[0];
  });
  expect(new Set(choices)).toEqual(new Set([1]));
});

test("the counts of a file keep their order after they have faded to nothing", () => {
  const { add, choose } = counting();
  for (const [host, amount] of [10, 30, 20].entries()) add(host, amount);
  expect([0, 1e6 * MINUTE].map((now) => choose(2, now))).toEqual([
    [1, 2],
    [1, 2],
  ]);
});

test("a host that takes over an evicted row inherits nothing", () => {
  const { add, choose } = counting(2);
  add(1, 1000);
  add(2, 1000);
  choose(2, 0);
  add(3, 5);
  add(4, 7);
  add(3, 5);
  expect(choose(1, 1000 * MINUTE)).toEqual([3]);
});
