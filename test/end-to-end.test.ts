// The built command, from a capture file to each of its outputs, with nothing but Node.
import { promisify } from "node:util";
import netSnmp from "net-snmp";
import { expect, onTestFinished, test } from "vitest";
import { frame, pcap } from "./support/captures.ts";
import { reportOf, startProbe } from "./support/command.ts";
import { oidOf } from "./support/manager.ts";
import { scratchFile, scratchFolder } from "./support/scratch.ts";

const capture = () => scratchFile(pcap([frame(1, 2, 96), frame(2, 1, 996), frame(1, 2, 60)]));
/** Each frame counts with its FCS. */
const TOTALS = { frames: 3, octets: 100 + 1000 + 64 };

function manager({ port }) {
  const session = netSnmp.createSession("127.0.0.1", "private", { port, version: netSnmp.Version2c, timeout: 10_000 });
  onTestFinished(() => session.close());
  const call = (method, varbinds) => promisify(session[method]).call(session, varbinds);
  const dotted = (name) => oidOf(name).join(".");
  return {
    get: async (...names) => (await call("get", names.map(dotted))).map(({ value }) => value),
    setText: (name, value) => call("set", [{ oid: dotted(name), type: netSnmp.ObjectType.OctetString, value }]),
  };
}

test("SNMP, the API, the metrics and the report give a file's counts, and the page is served", async () => {
  const file = capture();
  const probe = await startProbe(["-r", file]);
  const page = async (path) => (await fetch(new URL(path, probe.url))).text();

  const counts = await manager(probe).get("etherStatsPkts.1", "etherStatsOctets.1", "hostControlTableSize.1");
  expect(counts).toEqual([TOTALS.frames, TOTALS.octets, 2]);
  expect(JSON.parse(await page("api/v1/probe")).sources).toMatchObject([{ totals: TOTALS }]);
  expect(await page("metrics")).toMatch(new RegExp(`^rmon_bytes_total\\{.*\\} ${TOTALS.octets}$`, "m"));
  expect(await page("")).toMatch(/<title>.*rmon-probe/);
  expect(reportOf(file).totals).toMatchObject(TOTALS);
  expect([await probe.stop(), probe.log]).toEqual([0, ""]);
});

test("what a manager sets outlasts a restart", async () => {
  const options = ["-r", capture(), "--state-dir", scratchFolder()];
  const first = await startProbe(options);
  await manager(first).setText("etherStatsOwner.1", "night shift");
  await first.stop();
  expect(String(await manager(await startProbe(options)).get("etherStatsOwner.1"))).toBe("night shift");
});
