import { expect, test } from "vitest";
import { filter } from "../../src/features/rmon/filter/filter-mib.ts";
import { hostControl } from "../../src/features/rmon/hosts/hosts-mib.ts";
import { OwnRows } from "../../src/manager/own-rows.ts";
import { oid } from "../../src/snmp/wire/oid.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { oidOf } from "../support/manager.ts";
import { otherAgent } from "./other-agent.ts";

const FILTERS = [1, 2, 3].map((pktDataOffset) => ({ channelIndex: 1, pktDataOffset }));

async function agentWith(options) {
  const other = await otherAgent(options);
  return { ...other.probe, rows: new OwnRows(await other.connect({ timeoutMs: 1000, retries: 5 }), "test") };
}

test("rmon-probe gets several rows in one SET, and one more removes them", async () => {
  const { rows, walk, logged } = await agentWith();
  expect(await rows.addAll(filter, FILTERS)).toEqual([1, 2, 3]);
  expect([await walk("filterPktDataOffset"), await walk("filterStatus")]).toEqual([
    { 1: 1, 2: 2, 3: 3 },
    { 1: 1, 2: 1, 3: 1 },
  ]);
  await rows.remove();
  expect([await walk("filterStatus"), logged.length]).toEqual([{}, 2]);
});

test("another product gets each row in the three steps of RFC 2819", async () => {
  const product = [
    { oid: oidOf("sysObjectID.0"), value: { tag: Tag.ObjectIdentifier, value: oid("1.3.6.1.4.1.9.1.1") } },
  ];
  const { rows, logged } = await agentWith({
    quirk: ({ names }) => (names[0] === "sysObjectID.0" ? product : undefined),
  });
  await rows.addAll(filter, FILTERS);
  expect(logged.length).toBe(3 * FILTERS.length);
});

test("a row that another manager makes meanwhile is neither taken over nor removed", async () => {
  let isFirst = true;
  const agent = await agentWith({
    async quirk({ sets }) {
      if (!isFirst || Object.keys(sets).length === 0) return;
      isFirst = false;
      await agent.setRow("filter", 2, { ChannelIndex: 9, Owner: "other", Status: "valid" });
    },
  });
  expect(await agent.rows.addAll(filter, FILTERS)).toEqual([1, 3, 4]);
  await agent.rows.remove();
  expect(await agent.walk("filterChannelIndex")).toEqual({ 2: 9 });
});

test("a SET whose answer is lost leaves no second set of rows", async () => {
  let lost = 0;
  const { rows, walk } = await agentWith({
    quirk: ({ sets }) => (Object.keys(sets).length > 0 && lost++ === 0 ? "loseReply" : undefined),
  });
  await rows.addAll(filter, FILTERS);
  expect(await walk("filterPktDataOffset")).toEqual({ 1: 1, 2: 2, 3: 3 });
});

test("the index of a row that the next start brings back is not used", async () => {
  const { rows, setRow, protocolClock } = await agentWith({ reclaimAfterMs: 1000 });
  await setRow("hostControl", 1, { Status: "underCreation" });
  await protocolClock.advanceTo(protocolClock.now() + 1000);
  expect(await rows.add(hostControl, { dataSource: 1 })).toBe(2);
  expect(await rows.addAll(filter, FILTERS)).toEqual([1, 2, 3]);
});
