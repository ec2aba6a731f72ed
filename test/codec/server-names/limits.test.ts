import { expect, test } from "vitest";
import { BURST, TOKENS_PER_TICK } from "../../../src/codec/server-names/budget.ts";
import { LIFE_TICKS } from "../../../src/codec/server-names/reassembly-pool.ts";
import { Payloads, PoolSize } from "../../../src/codec/server-names/server-name-finder.ts";
import { clientHello, cryptoFrame, initial, pieces, tlsRecords } from "../../support/hellos.ts";
import { nameFinder } from "../../support/name-finder.ts";

const NAME = "www.example.org";
const [HEAD, TAIL] = pieces(tlsRecords(clientHello(NAME)), [60]).map(({ data }) => data);
const INITIAL = initial([cryptoFrame({ data: clientHello(NAME) })]);

const times = (count, make) => Array.from({ length: count }, make);
const halfHellos = (probe, count) => times(count, () => probe.flow().send(HEAD));
const named = (flows) => flows.filter(({ name }) => name === NAME).length;
const initials = (probe, count) => named(times(count, () => probe.flow({ isTcp: false }).send(INITIAL)));

test.each([
  [{ isTcp: false }, Payloads.Udp],
  [{}, Payloads.Tcp],
  [{ hasHandshake: false }, Payloads.TcpWithoutHandshake],
])("a flow %j of something else takes no room, and is given up after %i payloads", (kind, limit) => {
  const probe = nameFinder({ hasBudget: true });
  halfHellos(probe, PoolSize.Port);
  const flow = probe.flow(kind);
  for (let i = 1; i < limit; i++) flow.send("something else", { side: i % 2 });
  expect(flow.name).toBeUndefined();
  expect([flow.send("more").name, probe.noRoom]).toEqual([null, 0]);
});

test("a hello whose gap is never filled is given up", () => {
  const flow = nameFinder().flow().send(HEAD, { offset: 0 }).send("later", { offset: 1000 });
  for (let i = 3; i < Payloads.WhileReassembling; i++) flow.send("later");
  expect(flow.name).toBeUndefined();
  expect(flow.send("later").name).toBeNull();
});

test("a flood of half hellos evicts the oldest, which are counted, and a new hello is still named", () => {
  const probe = nameFinder({ hasBudget: true });
  const flood = halfHellos(probe, PoolSize.Port + 100);
  expect(probe.noRoom).toBe(100);
  expect(probe.flow().send(HEAD).send(TAIL).name).toBe(NAME);
  const names = flood.map((flow) => flow.send(TAIL).name);
  expect(names).toEqual([...Array(101).fill(null), ...Array(PoolSize.Port - 1).fill(NAME)]);
  expect(probe.noRoom).toBe(101);
});

test("a name in the first segment needs no room", () => {
  const probe = nameFinder({ hasBudget: true });
  halfHellos(probe, PoolSize.Port);
  const head = tlsRecords(clientHello(NAME, { after: 2000 })).subarray(0, 1400);
  expect([probe.flow().send(head).name, probe.noRoom]).toEqual([NAME, 0]);
});

test("room comes back when a flow ends, is named, or has waited too long", () => {
  const probe = nameFinder({ hasBudget: true });
  probe.ticks = 2 ** 31 - 1;
  for (const flow of halfHellos(probe, PoolSize.Port)) flow.end();
  for (const flow of halfHellos(probe, PoolSize.Port)) flow.send(TAIL);
  const stale = halfHellos(probe, PoolSize.Port);
  probe.ticks = (probe.ticks + LIFE_TICKS) | 0;
  const fresh = halfHellos(probe, PoolSize.Port);
  for (const flow of stale) flow.end();
  expect([named(fresh.map((flow) => flow.send(TAIL))), probe.noRoom]).toEqual([PoolSize.Port, 0]);
});

test("a name is looked for in the first 16 KiB, and a longer search is counted", () => {
  const probe = nameFinder();
  const segmentsOf = (before) =>
    pieces(
      tlsRecords(clientHello(NAME, { before }), [9000]),
      times(11, (_, i) => 1400 * (i + 1)),
    );
  expect([probe.flow().sendPieces(segmentsOf(16_200)).name, probe.noRoom]).toEqual([NAME, 0]);
  expect([probe.flow().sendPieces(segmentsOf(16_400)).name, probe.noRoom]).toEqual([null, 1]);
});

test("a port decrypts a burst of Initials and then so many a tick, and counts the rest", () => {
  const probe = nameFinder({ hasBudget: true });
  probe.ticks = 2 ** 31 - 1;
  expect([initials(probe, BURST + 50), probe.noBudget]).toEqual([BURST, 50]);
  expect(probe.flow().send(HEAD).send(TAIL).name).toBe(NAME);
  probe.ticks = (probe.ticks + 2) | 0;
  expect([initials(probe, 2 * TOKENS_PER_TICK + 7), probe.noBudget]).toEqual([2 * TOKENS_PER_TICK, 57]);
});

test("a long request that comes an octet at a time is paid from the budget", () => {
  const probe = nameFinder({ hasBudget: true });
  const trickle = () => {
    const flow = probe.flow().send(`GET /${"a".repeat(5000)}`);
    for (let i = 0; i < 49; i++) flow.send("a");
    return flow.send(` HTTP/1.1\r\nHost: ${NAME}\r\n`);
  };
  expect([named(times(BURST / 50 + 3, trickle)), probe.noRoom]).toEqual([BURST / 50, 3]);
});

test("a file loses no name to either flood", () => {
  const probe = nameFinder();
  const flood = halfHellos(probe, 5 * PoolSize.Port);
  expect(initials(probe, BURST + 50)).toBe(BURST + 50);
  expect([named(flood.map((flow) => flow.send(TAIL))), probe.noRoom, probe.noBudget]).toEqual([flood.length, 0, 0]);
});
