import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { pcap } from "../support/captures.ts";
import { reportOf, runCommand, startProbe } from "../support/command.ts";
import { childOf, IP_UDP, ipFrame } from "../support/ip.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

describeWith(["tshark"], "tshark", () => {
  test("finds the same IP conversations and VLANs in the demo's traffic", () => {
    const file = scratchFile(pcap(officeFrames(10_000)));
    const fields = ["ip.src", "ip.dst", "ipv6.src", "ipv6.dst", "vlan.id"].flatMap((field) => ["-e", field]);
    const lines = execFileSync("tshark", ["-nr", file, "-Tfields", "-Eoccurrence=f", ...fields], {
      encoding: "utf8",
      stdio: "pipe",
    });
    const frames = new Map();
    for (const cells of lines.split("\n").map((line) => line.split("\t"))) {
      for (const key of [cells.slice(0, 4).filter(Boolean).join(" "), cells[4]].filter(Boolean))
        frames.set(key, (frames.get(key) ?? 0) + 1);
    }
    const { ipConversations, vlans } = reportOf(file, "--top", "10000");
    expect(Math.min(ipConversations.count, vlans.count)).toBeGreaterThan(0);
    expect(
      new Map([
        ...ipConversations.top.map((each) => [`${each.source} ${each.destination}`, each.frames]),
        ...vlans.top.map((each) => [String(each.vlan), each.frames]),
      ]),
    ).toEqual(frames);
  });
});

describeWith(["snmp"], "probeResetControl", () => {
  test.each([true, false])(
    "a warm boot keeps what was set, and a cold one forgets it (state folder: %s)",
    async (isSaved) => {
      const file = scratchFile(pcap([0, 1, 2].map((seconds) => [ipFrame({ ports: [9999, 50_000] }), seconds])));
      const probe = await startProbe([
        "-r",
        file,
        "--protocol",
        "game=udp/9999",
        ...(isSaved ? ["--state-dir", scratchFolder()] : []),
      ]);
      const { get, set, walk } = snmpTools(probe);
      const boot = async (kind, count) => {
        expect(await set({ "probeResetControl.0": kind })).toBe("noError");
        await expect.poll(() => probe.output.match(/^ready/gm).length, { timeout: 10_000 }).toBe(count);
      };
      const history = {
        "usrHistoryControlStatus.1": "createAndGo",
        "usrHistoryControlObjects.1": 1,
        "usrHistoryControlInterval.1": 1,
        "usrHistoryObjectVariable.1.1": `protocolDistStatsPkts.1.${childOf(IP_UDP, 9999)}`,
      };
      expect(await set(history)).toBe("noError");
      await boot("warmBoot", 2);
      expect(await walk("usrHistoryAbsValue")).toEqual({ "1.1.1": 1, "1.2.1": 2 });
      await boot("coldBoot", 3);
      expect([await walk("usrHistoryControlStatus"), await get("etherStatsPkts.1")]).toEqual([{}, 3]);
    },
  );

  test("changes to the protocols that the probe knows outlast it", async () => {
    const probe = await startProbe(["-r", scratchFile(pcap([ipFrame()])), "--protocol", "mine=ether/0x88cc"]);
    const { set, get } = snmpTools(probe);
    const [ip, arp, lldp] = ["8.0", "8.6", "136.204"].map((type) => `8.1.0.0.1.0.0.${type}.2.0.0`);
    await set({ [`protocolDirStatus.${arp}`]: "destroy", [`protocolDirHostConfig.${ip}`]: "supportedOff" });
    await set({ "probeResetControl.0": "warmBoot" });
    await expect.poll(() => probe.output.match(/^ready/gm).length, { timeout: 10_000 }).toBe(2);
    const names = [
      `protocolDirStatus.${arp}`,
      `protocolDirDescr.${lldp}`,
      "hlHostControlNlInserts.1",
      "hlMatrixControlNlInserts.1",
    ];
    expect(await Promise.all(names.map(get))).toEqual([expect.stringMatching(/^No Such/), "mine", 0, 2]);
  });

  test("leaves no timer of the old probe to remove a saved row", async () => {
    const options = ["-r", scratchFile(pcap([ipFrame()])), "--state-dir", scratchFolder(), "--reclaim-after", "3"];
    const probe = await startProbe(options);
    const { set } = snmpTools(probe);
    await set({ "protocolDistControlStatus.7": "createAndWait", "protocolDistControlDataSource.7": "ifIndex.1" });
    const reclaimTime = sleep(3200);
    await set({ "probeResetControl.0": "warmBoot" });
    await expect.poll(() => probe.output.match(/^ready/gm).length, { timeout: 10_000 }).toBe(2);
    await set({ "protocolDistControlStatus.7": "active" });
    await reclaimTime;
    await probe.stop();
    expect(await snmpTools(await startProbe(options)).get("protocolDistControlStatus.7")).toBe("active");
  });

  test("is refused for a pipe, which cannot be read again", async () => {
    expect(await snmpTools(await startProbe(["-r", "-"])).set({ "probeResetControl.0": "warmBoot" })).toBe(
      "inconsistentValue",
    );
  });
});

describeWith(["snmp"], "the config file", () => {
  test("sets up a protocol and a user history of it", async () => {
    const file = scratchFile(pcap([0, 1, 2].map((seconds) => [ipFrame({ ports: [9999, 50_000] }), seconds])));
    const config = {
      protocol: ["game=udp/9999"],
      rows: { usrHistoryControl: [{ index: 1, objects: 1, interval: 1 }] },
      values: { "usrHistoryObjectVariable.1.1": `protocolDistStatsPkts.1.${childOf(IP_UDP, 9999)}` },
    };
    const { walk } = snmpTools(await startProbe(["-r", file, "--config", scratchFile(JSON.stringify(config))]));
    expect(await walk("usrHistoryAbsValue")).toEqual({ "1.1.1": 1, "1.2.1": 2 });
  });

  test("cannot ask for a restart", () => {
    const { status, stderr } = runCommand(["check-config", scratchFile("values: { probeResetControl: warmBoot }")]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("probeResetControl")]);
  });
});
