import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FairQueue } from "../../src/snmp/agent/fair-queue.ts";
import { Inbox } from "../../src/snmp/agent/inbox.ts";
import { AgentStatistics } from "../../src/snmp/agent/statistics.ts";
import { NotYet } from "../../src/snmp/tree/query.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { encodeRequest } from "../support/manager.ts";
import { rig } from "../support/rig.ts";

test("the queue keeps its limit and each sender's order, and a quiet address waits one round at most", () => {
  const arrivals = fc.array(fc.tuple(fc.constantFrom("a", "b", "c"), fc.nat(30)), { maxLength: 100, size: "max" });
  fc.assert(
    fc.property(arrivals, fc.nat(100), (flood, place) => {
      const queue = new FairQueue(10);
      const all = flood.toSpliced(place, 0, ["quiet", 1]).map(([address, port], serial) => ({ address, port, serial }));
      const dropped = all.filter((item) => queue.add(item.address, item.port, item)).length;
      const taken = Array.from({ length: queue.length }, () => queue.take());
      expect([taken.length, dropped, queue.take()]).toEqual([
        Math.min(all.length, 10),
        all.length - taken.length,
        undefined,
      ]);
      expect(taken.slice(0, 4).map(({ address }) => address)).toContain("quiet");
      const overtakes = (a, i) =>
        taken.slice(i).some((b) => a.address === b.address && a.port === b.port && a.serial > b.serial);
      expect(taken.filter(overtakes)).toEqual([]);
    }),
  );
});

function inboxWithCost(milliseconds) {
  const clock = { time: 0, now: () => clock.time };
  const [statistics, answered] = [new AgentStatistics(), []];
  const inbox = new Inbox(clock, statistics);
  const add = (port, count) => {
    for (let i = 0; i < count; i++) {
      inbox.add({ address: "127.0.0.1", port }, () => {
        answered.push(port);
        clock.time += milliseconds;
      });
    }
  };
  return { inbox, clock, statistics, answered, add };
}

test("a poller is answered ahead of a flood from its own address, and the event loop turns in between", async () => {
  const { inbox, add, answered, statistics } = inboxWithCost(0.5);
  add(1, 2000);
  add(2, 1);
  await nextTurn();
  inbox.close();
  expect([answered, statistics.busyDrops]).toEqual([[1, 2], 2001 - 512]);
});

test("after a lone request others are answered on the spot, but a flood for 4 ms at most", async () => {
  const { inbox, add, answered } = inboxWithCost(1);
  add(1, 1);
  await nextTurn();
  add(2, 100);
  inbox.close();
  expect(answered).toEqual([1, 2, 2, 2]);
});

test("while datagrams keep coming, reading them gets four fifths of the time", async () => {
  const { inbox, add, answered, clock } = inboxWithCost(1);
  while (clock.time < 100) {
    add(1, 32);
    await nextTurn();
    clock.time += 0.25;
  }
  inbox.close();
  expect(answered).toHaveLength(20);
});

test("SETs that wait do not shut out a read", async () => {
  const { agent } = await rig();
  const replies = [];
  for (let i = 0; i < 300; i++)
    agent.receive(encodeRequest(PduType.Set, [["sysName.0", "x"]]), "127.0.0.1:1", () => {});
  agent.receive(encodeRequest(PduType.Get, ["sysName.0"]), "127.0.0.1:2", (reply) => replies.push(reply));
  expect(replies).toHaveLength(1);
});

test("reads that wait for the same work each get their own answer", async () => {
  const { tree, request } = await rig();
  let isDone = false;
  const work = nextTurn().then(() => {
    isDone = true;
  });
  const get = ([row]) => {
    if (!isDone) throw new NotYet(work);
    return { tag: Tag.Integer, value: 10 * row };
  };
  tree.add({ name: "late", oid: [1, 9], tag: Tag.Integer, get });
  const replies = await Promise.all([1, 2, 3].map((row) => request(PduType.Get, [`1.9.${row}`])));
  expect(replies.map(({ varbinds }) => varbinds[0][1])).toEqual([10, 20, 30]);
});

test("one request cannot hold the thread: a slow GETBULK is shortened, and a slow GETNEXT is tooBig", async () => {
  const protocolClock = { time: 0, now: () => protocolClock.time };
  const { tree, request } = await rig({ protocolClock });
  const next = ([row = 0]) => {
    protocolClock.time += 100;
    return { index: [row + 1], value: { tag: Tag.Integer, value: 1 } };
  };
  tree.add({ name: "slow", oid: [1, 9], tag: Tag.Integer, next });
  expect((await request(PduType.GetBulk, ["1.9"], { repetitions: 50 })).varbinds).toHaveLength(3);
  expect([(await request(PduType.GetNext, Array(50).fill("1.9"))).status, protocolClock.time]).toEqual(["TooBig", 600]);
});
