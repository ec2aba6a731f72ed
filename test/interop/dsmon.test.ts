import { execFileSync } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { reportOf, runCommand, startProbe } from "../support/command.ts";
import { counted, marked } from "../support/dscp.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const CARRIERS = ["Ethernet", "a VLAN tag", "two VLAN tags", "SNAP", "MPLS", "PPPoE", "MAC-in-MAC"];

const FRAMES = Array.from({ length: 2000 }, (_, i) => {
  if (i % 17 === 0) return frame(1, 2);
  const fields = { version: i % 3 ? 4 : 6, ecn: i % 4, size: (37 * i) % 1200, from: i % 101 };
  return marked(i % 67 > 63 ? 46 : i % 67, { ...fields, carrier: CARRIERS[i % CARRIERS.length] });
});

/** Frames and octets, by the index of the default row's groups. */
function tsharkCounts(file) {
  const fields = ["frame.len", "ip.dsfield.dscp", "ipv6.tclass.dscp"].flatMap((field) => ["-e", field]);
  const lines = execFileSync("tshark", ["-nr", file, "-Tfields", ...fields], { encoding: "utf8", stdio: "pipe" });
  const [frames, octets] = [{}, {}];
  for (const [, length, dscp] of lines.matchAll(/^(\d+)\t+(\d+)/gm)) {
    frames[`1.${dscp}`] = (frames[`1.${dscp}`] ?? 0) + 1;
    octets[`1.${dscp}`] = (octets[`1.${dscp}`] ?? 0) + Number(length) + 4;
  }
  expect(Object.keys(frames)).toHaveLength(64);
  return [frames, octets];
}

const countsOf = async ({ walk }) => [
  counted(await walk("dsmonStatsInPkts")),
  counted(await walk("dsmonStatsInOctets")),
];

describeWith(["snmp", "tshark"], "counts by DSCP", () => {
  test("from snmpwalk and in `report` are those of tshark", async () => {
    const file = scratchFile(pcap(FRAMES));
    const [frames, octets] = tsharkCounts(file);
    const probe = await startProbe(["-r", file]);
    await expect.poll(() => countsOf(snmpTools(probe, { version: "1" }))).toEqual([frames, octets]);
    expect(await snmpTools(probe).walk("dsmonStatsInHCOctets")).toEqual(octets);
    const { top } = reportOf(file, "--top", "64").dscp;
    expect(Object.fromEntries(top.map((row) => [`1.${row.dscp}`, row.octets]))).toEqual(octets);
    expect(runCommand(["report", file]).stdout).toMatch(new RegExp(`^ +46 +EF +${frames["1.46"]} `, "m"));
  });
});

describeWith(["namespaces", "snmp", "tcpreplay", "tshark"], "counts by DSCP on a mirror port", () => {
  test("are those of tshark with three capture workers, and go on when one is restarted", async () => {
    const [network, orders] = [namespace(), scratchFolder()];
    network.addCable();
    const sabotage = [
      "env",
      `SABOTAGE=${orders}`,
      `NODE_OPTIONS=--require ${installedPath("test/support/sabotage.cjs")}`,
    ];
    const options = ["-i", "mirror", "--workers", "3", "--collect", "dscp"];
    const snmp = snmpTools(await startProbe(options, { prefix: [...network.prefix, ...sabotage] }));
    const once = tsharkCounts(scratchFile(pcap(FRAMES)));
    await network.send(pcap(FRAMES));
    await expect.poll(() => countsOf(snmp)).toEqual(once);

    // A thread must not find the file empty.
    writeFileSync(join(orders, "draft"), "die idle");
    renameSync(join(orders, "draft"), join(orders, "capture"));
    await expect.poll(() => snmp.get("rmonProbeSourceRestarts.1")).toBeGreaterThan(0);
    await network.send(pcap(FRAMES));
    const twice = once.map((counts) =>
      Object.fromEntries(Object.entries(counts).map(([at, count]) => [at, 2 * count])),
    );
    await expect.poll(() => countsOf(snmp)).toEqual(twice);
  });
});
