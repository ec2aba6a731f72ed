// The built probe, provisioned with snmpset and fed through a pipe.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";
import { cell, erfCellRecord } from "../../src/features/atm/demo/cells.ts";
import { connecting } from "../../src/features/ppp/demo/ppp-frames.ts";
import { reportOf, runCommand, startProbe } from "../support/command.ts";
import { ALICE, CIRCUIT, dialling, line, loopback, named, onCircuit } from "../support/ppp.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const START = 1_700_000_000_000_000;
const CHAP = "PPP-SEC-MIB::pppSecurityChapMD5Protocol";
const records = (frames) => Buffer.concat(frames.map((frame) => pcapRecord(frame, START)));

async function piped(...options) {
  const probe = await startProbe(["-r", "-", ...options]);
  const snmp = snmpTools(probe);
  let hasHeader = false;
  let time = START;
  return {
    probe,
    snmp,
    set: async (values) => expect(await snmp.set(values)).toBe("noError"),
    findings: (...expected) =>
      expect
        .poll(async () => Object.values(await snmp.walk("rmonProbeFindingAttribute")), { timeout: 15_000 })
        .toEqual(expected),
    async dial(changes, number = 1) {
      if (!hasHeader) await probe.feed(pcapHeader());
      hasHeader = true;
      await probe.feed(records(dialling(line(number), changes)));
    },
    cells(cells, gap = 10_000) {
      const stamped = cells.map(([bytes, direction], i) => erfCellRecord(bytes, direction, time + i * gap));
      time += cells.length * gap;
      return probe.feed(Buffer.concat(stamped));
    },
  };
}

describeWith(["snmp"], "a finding is raised and then cleared for", () => {
  const PVC = "1.1.8.35";
  const GOLD = `1.${named("gold")}`;
  const inGold = { [`cdslVcClassEncapsulation.${GOLD}`]: "aal5mux", [`cdslAtmPvcClass.${PVC}`]: "gold" };

  test("PAP where CHAP was intended, with one notification", async () => {
    const { set, dial, findings, snmp } = await piped();
    await set({ "pppSecurityConfigProtocol.0.1": CHAP });
    await dial({ authentication: "pap" });
    await dial({ authentication: "pap" });
    await findings("authentication");
    await dial({ authentication: "chap" });
    await findings();
    const logged = Object.values(await snmp.walk("nlmLogNotificationID"));
    expect(logged.filter((name) => name === "rmonProbeNewFinding")).toHaveLength(1);
  });

  test("a wrong secret, which is never logged", async () => {
    const { set, dial, findings, probe } = await piped();
    await set({
      "pppSecuritySecretsProtocol.0.1": CHAP,
      "pppSecuritySecretsIdentity.0.1": "alice",
      "pppSecuritySecretsSecret.0.1": ALICE.password,
    });
    await dial({ password: "mistyped", isRefused: true });
    await findings("secret");
    await dial();
    await findings();
    expect(probe.log).not.toContain(ALICE.password);
  });

  test("an MRU that departs from a derived template", async () => {
    const { set, dial, findings } = await piped();
    const name = named("dsl");
    await set({
      [`cdtTemplateStatus.${name}`]: "createAndGo",
      [`cdtTemplateType.${name}`]: "ppp",
      [`cdtIfMtu.${name}`]: 1492,
    });
    await set({ [`rmonProbeTemplateBindingStatus.1.${name}`]: "createAndGo" });
    await dial({ mru: 1400 });
    await findings("mtu");
    await dial({ mru: 1492 });
    await findings();
  });

  test("an address outside its pool", async () => {
    const { set, cells, findings } = await piped();
    await set({
      ...inGold,
      [`cdslVcClassVirtualTemplate.${GOLD}`]: 1,
      "cdslVTPeerIpAddressMethod.1.1": "ipAddressPool",
      "cdslVTPeerIpAddrPool.1.1": "home",
      [`cdslLocalIpAddrRangeRowStatus.1.100.64.1.1.100.64.1.99.${named("home")}`]: "createAndGo",
    });
    await cells(onCircuit(connecting({ ...ALICE, address: "10.9.9.9" })));
    await findings("address");
    await cells(onCircuit(connecting(ALICE)));
    await findings();
  });

  test("a PVC over its peak rate", async () => {
    const { set, cells, findings } = await piped();
    await set({ ...inGold, [`cdslVcClassQosType.${GOLD}`]: "ubr", [`cdslVcClassUbrPCR.${GOLD}`]: 424 });
    await cells(Array(500).fill([cell(CIRCUIT), 0]), 500);
    await findings("peakRate");
    await findings();
  }, 30_000);

  test("a PVC that stops answering OAM loopback", async () => {
    const { set, cells, findings } = await piped();
    await set({ ...inGold, [`cdslVcClassOamPvcManaged.${GOLD}`]: "true" });
    const answered = Array(3)
      .fill([loopback(true), loopback(false)])
      .flat();
    await cells([...answered, ...Array(6).fill(loopback(true))]);
    await findings("oamLoopback");
    await cells(answered);
    await findings();
  });
});

describeWith(["snmp"], "intent", () => {
  test("keeps its link's ifIndex, and all its rows, over a restart", async () => {
    const options = ["--state-dir", scratchFolder()];
    const first = await piped(...options);
    await first.dial({}, 1);
    await first.dial({}, 2);
    await expect.poll(() => first.snmp.get("rmonProbePppLinks.0")).toBe(2);
    const name = named("kept");
    await first.set({ "pppLinkConfigInitialMRU.10001": 1400, "cdslAtmPvcRowStatus.1.1.8.35": "createAndGo" });
    await first.set({
      [`cdtTemplateStatus.${name}`]: "createAndGo",
      [`cdtTemplateStorage.${name}`]: "nonVolatile",
      [`cdtTemplateType.${name}`]: "ppp",
      [`cdtIfMtu.${name}`]: 1300,
      [`rmonProbeTemplateBindingStatus.10001.${name}`]: "createAndGo",
      [`cdslLocalIpAddrRangeRowStatus.1.10.0.0.1.10.0.0.9.${name}`]: "createAndGo",
    });
    const cisco = await first.snmp.walkAll("1.3.6.1.4.1.9");
    await first.probe.stop();

    const second = await piped(...options);
    expect(await second.snmp.walk("ifOperStatus")).toEqual({ 1: "up", 10001: "down" });
    expect(await second.snmp.walkAll("1.3.6.1.4.1.9")).toEqual(cisco);
    await second.dial({}, 2);
    await second.findings("mru", "mtu");
    expect(second.probe.log).not.toContain("not in use");
  });

  test("of the demo finds its subscriber that uses PAP", async () => {
    const snmp = snmpTools(await startProbe([], { command: "demo" }));
    await expect.poll(() => snmp.walk("rmonProbeFindingObserved")).toEqual({ "10002.0.0.7": "pap" });
  });
});

test("report audits a file against a config file", () => {
  const [capture, config] = ["dsl.pcap", "probe.yaml"].map((name) => join(scratchFolder(), name));
  writeFileSync(
    capture,
    Buffer.concat([pcapHeader(), records(dialling(line(1, { vlans: [7] }), { authentication: "pap" }))]),
  );
  writeFileSync(
    config,
    `rows:
  rmonProbePppLine: [{ index: 20001, source: 1, vlan: 7, client: "02:00:00:01:00:01" }]
  pppSecurityConfig: [{ link: 0, preference: 1, protocol: pppSecurityChapMD5Protocol }]
  cdslLocalIpAddrRange:
    - { cdslNrpSlotIndex: 1, lowAddr: 10.0.0.1, highAddr: 10.0.0.9, cdslLocalIpAddrPoolName: home }
  cdtTemplate: [{ name: home, type: ppp, commonAddrPool: home, pppIpcpDnsPrimary: 192.0.2.53 }]
  rmonProbeTemplateBinding: [{ ifIndex: 1, template: home }]
values:
  pppLinkConfigInitialMRU.20001: 1500
`,
  );
  const { links, findings } = reportOf(capture, "--config", config).ppp;
  expect(links.top).toMatchObject([{ ifIndex: 20001, remote: { name: "alice", address: "100.64.1.10" } }]);
  expect(findings.map(({ attribute }) => attribute)).toEqual(["mru", "authentication", "address"]);
  const { stdout } = runCommand(["report", capture, "--config", config]);
  expect(stdout).toMatch(/authentication +chap +pap/);
  expect(stdout).not.toContain(ALICE.password);
});

test("a file is judged by its own times, although it is read ahead of the clock", () => {
  const at = (seconds, cells) =>
    cells.map(([bytes, direction]) => erfCellRecord(bytes, direction, START + 1e6 * seconds));
  const burst = Array(200).fill([cell(CIRCUIT), 0]);
  const records = [
    ...at(0, [...burst, loopback(true)]),
    ...at(8, [loopback(false)]),
    ...at(9, [loopback(true)]),
    ...at(20, onCircuit(connecting(ALICE))),
    ...at(30, burst),
  ];
  const config = `rows:
  cdslVcClass:
    - { cdslNrpSlotIndex: 1, name: slow, encapsulation: aal5mux, ubrPCR: 424, oamPvcManaged: "true", oamRetryDownCount: 2 }
  cdslAtmPvc:
    - { cdslNrpSlotIndex: 1, ifIndex: 1, vpi: 8, vci: 35, class: slow }`;
  const { links, findings } = reportOf(scratchFile(Buffer.concat(records)), "--config", scratchFile(config)).ppp;
  expect(findings).toMatchObject([
    { attribute: "peakRate", sinceSeconds: 30 },
    { attribute: "oamLoopback", sinceSeconds: 14 },
  ]);
  expect(links.top).toMatchObject([{ phase: "network", connections: 1 }]);
});
