import { expect, onTestFinished, test, vi } from "vitest";
import { plainValues } from "../../src/manager/plain-values.ts";
import { TABLES } from "../../src/manager/tables.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { oidOf } from "../support/manager.ts";
import { otherAgent } from "./other-agent.ts";

async function rewriter(name, options = {}) {
  const { index, columns } = TABLES.get(name);
  return plainValues(await (await otherAgent(options)).connect(), name, [...index, ...columns]);
}

test("a time stamp is a local time, also from before sysUpTime wrapped, and 0 is none", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date(2026, 2, 1, 12, 0, 0) });
  onTestFinished(() => void vi.useRealTimers());
  // Every answer is a sysUpTime of one minute, so this is no rmon-probe.
  const quirk = ({ names }) => [{ oid: oidOf(names[0]), value: { tag: Tag.TimeTicks, value: 6000 } }];
  const rewrite = await rewriter("logTable", { quirk });
  expect([1000, 6100, 2 ** 32 - 6000, 0].map((logTime) => rewrite({ logTime }).logTime)).toEqual([
    "2026-03-01 11:59:10",
    "2026-03-01 12:00:01",
    "2026-03-01 11:58:00",
    "",
  ]);
});

test("where the probe's clock stands still, a time stamp counts from its start", async () => {
  expect((await rewriter("logTable"))({ logTime: 12_345, logIndex: 7 })).toEqual({
    logTime: "+00:02:03.45",
    logIndex: 7,
  });
});

test("sysUpTime is a duration", async () => {
  expect((await rewriter("system"))({ sysUpTime: 2 ** 32 - 1 })).toEqual({ sysUpTime: "497d 02:27:52.95" });
});
