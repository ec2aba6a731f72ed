import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { reportOf, runCommand, startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { END, hello, lldp, OPTIONAL_TLVS, tlv } from "../support/lldp.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const SENDING = `
sflowAgent: 192.0.2.5
values:
  sysName: probe-1
  lldpMessageTxInterval: 5
  lldpMessageTxHoldMultiplier: 10
  lldpPortConfigAdminStatus.1: txAndRx
  lldpPortConfigTLVsTxEnable.1: f0
  lldpConfigManAddrPortsTxEnable.1.4.192.0.2.5: 80
`;

function lldpd({ prefix }) {
  const folder = scratchFolder();
  // It drops its privileges.
  chmodSync(folder, 0o755);
  const socket = ["-u", join(folder, "socket")];
  const daemon = startDaemon([
    ...prefix,
    "lldpd",
    "-d",
    ...socket,
    "-O",
    "/dev/null",
    "-I",
    "mirror-far",
    "-S",
    "the far end",
  ]);
  const neighbours = async () => {
    const { status, stdout, stderr } = await execute([
      ...prefix,
      "lldpcli",
      ...socket,
      "-f",
      "keyvalue",
      "show",
      "neighbors",
    ]);
    return status === 0 ? stdout.trim() : stderr;
  };
  return { stop: daemon.stop, neighbours };
}

describeWith(["namespaces", "snmp", "lldpd"], "lldpd and the probe", () => {
  async function cabled() {
    const network = namespace();
    network.addCable();
    network.shell("ip link set mirror address 02:00:00:00:00:05");
    const probe = await startProbe(["-i", "mirror", "--config", scratchFile(SENDING)], network);
    const { walk, get } = snmpTools(probe);
    const far = lldpd(network);
    const descriptions = async () => Object.values(await walk("lldpRemSysDesc"));
    await expect.poll(descriptions).toEqual(["the far end"]);
    return { ...network, probe, far, get, descriptions };
  }

  test("list each other, and lldpd forgets a probe that exits", async () => {
    const { probe, far, get } = await cabled();
    await expect.poll(far.neighbours).toMatch(/chassis.name=probe-1/);
    const lines = (await far.neighbours()).split("\n").map((line) => line.replace("lldp.mirror-far.", ""));
    const chassis = ["mac=02:00:00:00:00:05", "mgmt-ip=192.0.2.5", "Station.enabled=on"].map(
      (line) => `chassis.${line}`,
    );
    expect(lines).toEqual(
      expect.arrayContaining([...chassis, "port.ifname=mirror", "port.descr=mirror", "port.ttl=50"]),
    );
    expect([await get("lldpStatsRemTablesInserts.0"), await get("lldpStatsRxPortFramesDiscardedTotal.1")]).toEqual([
      1, 0,
    ]);
    await probe.stop();
    await expect.poll(far.neighbours).toBe("");
  });

  test("the probe forgets an lldpd that exits", async () => {
    const { far, get, descriptions } = await cabled();
    await far.stop();
    await expect.poll(descriptions).toEqual([]);
    expect([await get("lldpStatsRemTablesDeletes.0"), await get("lldpStatsRemTablesAgeouts.0")]).toEqual([1, 0]);
  });

  test("the probe keeps its neighbour while the link is down", async () => {
    const { shell, get, descriptions } = await cabled();
    shell("ip link set mirror-far down");
    await expect.poll(() => get("ifOperStatus.1")).toBe("down");
    expect(await descriptions()).toEqual(["the far end"]);
  });
});

const HISTORY = pcap([
  [hello(1, { ttl: 65_535 }, ...OPTIONAL_TLVS), 0],
  [hello(2, { ttl: 10 }, tlv(5, "\x1b[2Jevil\nline", [0xff, 0])), 1],
  [hello(3, { port: "\0\x01" }), 2],
  [hello(3, { port: "\0\x01", ttl: 0 }), 3],
  [lldp([END]), 4],
  [frame(1, 2), 500],
]);

test("report lists the neighbours and what became of them, and their strings stay text", () => {
  const path = scratchFile(HISTORY);
  expect(reportOf(path).lldp).toMatchObject({
    discardedFrames: 1,
    neighbours: [
      {
        status: "present",
        systemName: "core-1",
        portId: "ge1",
        capabilities: ["bridge"],
        managementAddresses: ["192.0.2.1"],
      },
      { status: "shutDown", chassisId: "02:00:00:00:00:03", portId: "00:01" },
      { status: "agedOut", systemName: "\x1b[2Jevil\nline\ufffd", lastHeardSeconds: 1 },
    ],
  });
  const { stdout } = runCommand(["report", path]);
  expect(stdout).toMatch(/\\u\{1b\}\[2Jevil\\u\{a\}line\ufffd +02:00:00:00:00:02 +ge1 +aged out\n/);
  expect(stdout).not.toContain("\x1b");
});

describeWith(["snmp"], "a file", () => {
  test("ages its neighbours by its own timestamps", async () => {
    const { get, walk } = snmpTools(await startProbe(["-r", scratchFile(HISTORY)]));
    expect(await walk("lldpRemSysName")).toEqual({ "0.1.1": "core-1" });
    expect([await get("lldpStatsRemTablesLastChangeTime.0"), await get("lldpStatsRemTablesAgeouts.0")]).toEqual([
      1100, 1,
    ]);
  });
});
