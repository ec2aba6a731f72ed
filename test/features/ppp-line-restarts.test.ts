import { expect, test } from "vitest";
import { dialling, line } from "../support/ppp.ts";
import { restarts } from "../support/restarts.ts";

const CONFIG = {
  rows: { rmonProbePppLine: [{ index: 10000, source: "source1", client: "02:00:00:01:00:01" }] },
  values: { "pppLinkConfigInitialMRU.10000": 1400 },
};

test.each(["reclaimed", "resumed"])("a line that was paused and %s has its configured values again", async (fate) => {
  const start = restarts();
  const { setRow, reclaim } = await start(CONFIG);
  await setRow("rmonProbePppLine", 10000, { Status: "notInService" });
  await (fate === "reclaimed" ? reclaim() : setRow("rmonProbePppLine", 10000, { Status: "active" }));
  const { get, warnings } = await start(CONFIG);
  expect([await get("pppLinkConfigInitialMRU.10000"), warnings]).toEqual([1400, []]);
});

test("a delta alarm takes no change across a link that was made anew", async () => {
  const { feed, setRow, pass, get } = await restarts()(CONFIG);
  feed(dialling(line(1)));
  expect(await get("ifInOctets.10000")).toBeGreaterThan(0);
  await setRow("alarm", 1, { Variable: "ifInOctets.10000", Interval: 2, SampleType: "deltaValue", Status: "valid" });
  await pass(2);
  for (const Status of ["notInService", "active"]) await setRow("rmonProbePppLine", 10000, { Status });
  await pass(1);
  expect([await get("ifInOctets.10000"), await get("alarmValue.1")]).toEqual([0, 0]);
});
