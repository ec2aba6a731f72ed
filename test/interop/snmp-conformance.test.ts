import { expect, test } from "vitest";
import { pcapHeader } from "../../src/codec/pcap-writer.ts";
import { runClient, startClient } from "../manager/client-process.ts";
import { records } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { configFile, user } from "../support/config.ts";
import { ipFrame } from "../support/ip.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const OPS = user("sha256", "aes128");

async function pipedProbe(config = {}) {
  const probe = await startProbe([
    "-r",
    "-",
    "--fcs",
    "absent",
    "--config",
    configFile({ snmp: { users: [OPS] }, ...config }),
  ]);
  await probe.feed(pcapHeader());
  return probe;
}

describeWith(["snmp"], "net-snmp", () => {
  test("snmpbulkwalk ends with tooBig at a value that exceeds its message size", async () => {
    const filter = [1, 600].map((length, place) => ({
      index: place + 1,
      channelIndex: 1,
      pktData: "ab".repeat(length),
    }));
    const probe = await pipedProbe({ rows: { filter } });
    // Without a limit, a walk that loops would outlive the test.
    const small = snmpTools(
      { ...probe, prefix: ["timeout", "20"] },
      { user: OPS, extra: ["--sendMessageMaxSize=484"] },
    );
    const { status, stdout, stderr } = await small.run("snmpbulkwalk", "filterPktData");
    expect([status, stdout]).toEqual([2, 'filterPktData.1 "AB "\n']);
    expect(stderr).toContain("tooBig");
    expect(await small.run("snmpbulkget", "-Cr0", "filterPktData.1")).toMatchObject({ status: 0, stdout: "" });
    expect(Object.keys(await snmpTools(probe, { user: OPS }).walk("filterPktData"))).toEqual(["1", "2"]);
  });

  test("its traps and informs count in snmpUnknownPDUHandlers, in every version", async () => {
    const probe = await pipedProbe();
    const extra = ["-t0.2"];
    await snmpTools(probe, { version: "1" }).run("snmptrap", "1.3.6.1.4.1.8072", "127.0.0.1", 0, 0, 0);
    await snmpTools(probe).run("snmptrap", 0, "coldStart");
    await snmpTools(probe, { extra }).run("snmpinform", 0, "coldStart");
    await snmpTools(probe, { user: OPS }).run("snmpinform", 0, "coldStart");
    expect(await snmpTools(probe).get("snmpUnknownPDUHandlers.0")).toBe(4);
  });

  test("snmpset is held to a DisplayString's ASCII, and the config file is not", async () => {
    const probe = await pipedProbe({
      values: { sysLocation: "Zürich" },
      rows: { event: [{ index: 1, description: "Störung" }] },
    });
    const snmp = snmpTools(probe, { extra: ["-Ox"] });
    expect(await snmp.set({ "sysLocation.0": "Genève" })).toBe("wrongValue");
    expect((await snmp.run("snmpget", "-Ih", "--noDisplayHint=1", "sysLocation.0")).stdout).toContain(
      "5A C3 BC 72 69 63 68",
    );
    expect(await snmp.get("eventStatus.1")).toBe("valid");
  });

  test("snmpset makes a row of pppSecurityConfigTable with all four columns", async () => {
    const snmp = snmpTools(await pipedProbe());
    const columns = { Link: 0, Preference: 7, Protocol: "pppSecurityPapProtocol", Status: "valid" };
    const values = Object.entries(columns).map(([column, value]) => [`pppSecurityConfig${column}.0.7`, value]);
    expect(await snmp.set(Object.fromEntries(values))).toBe("noError");
    expect(await snmp.walk("pppSecurityConfigStatus")).toEqual({ "0.7": "valid" });
  });

  test("snmpget shows an alarm's description spelled in ASCII", async () => {
    const probe = await pipedProbe();
    const target = [`127.0.0.1:${probe.port}`, "-c", "private"];
    const added = await runClient([
      "alarm",
      "add",
      ...target,
      "etherStatsPkts.1",
      "--rising",
      "5",
      "--description",
      "Zürich",
    ]);
    expect(added.status, added.stderr).toBe(0);
    expect(await snmpTools(probe).walk("eventDescription")).toEqual({ 1: "Z\\u{fc}rich" });
  });

  test.each([
    [[], 8],
    [["--port", "53"], 20],
  ])("a capture of three frames with %j leaves no rows, and at most %i lines in the log", async (conditions, most) => {
    const probe = await pipedProbe();
    const options = ["-c", "private", "--count", "3", "-w", scratchFile(""), ...conditions];
    const client = startClient(["capture", `127.0.0.1:${probe.port}`, ...options]);
    await expect.poll(() => client.stderr).toContain("capturing on");
    await probe.feed(records([1, 2, 3].map(() => ipFrame({ ports: [50_000, 53] }))));
    const { status, stderr } = await client.ended;
    expect(status, stderr).toBe(0);
    expect(await snmpTools(probe).walkAll("filter")).toEqual([]);
    await probe.stop();
    expect(probe.log.match(/SET by/g).length).toBeLessThanOrEqual(most);
  });
});
