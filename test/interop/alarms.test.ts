import { expect, test } from "vitest";
import { frame, pcap, records, START } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { trapReceiver } from "../support/trap-receiver.ts";

const row = (prefix, index, columns) =>
  Object.fromEntries(Object.entries(columns).map(([column, value]) => [`${prefix}${column}.${index}`, value]));
const hex = (bytes) =>
  bytes
    .toString("hex")
    .toUpperCase()
    .replace(/(..)(?!$)/g, "$1 ");

describeWith(["snmp", "snmptrapd", "namespaces", "tcpreplay"], "on a mirror port, with snmpset and snmptrapd", () => {
  async function mirror() {
    const network = namespace();
    network.addCable();
    const traps = await trapReceiver(network);
    const probe = await startProbe(["-i", "mirror", "--trap-to", traps.address], network);
    return { ...network, ...snmpTools(probe), traps };
  }

  test("an alarm fires once, its trap arrives, both logs hold it, and its event starts a capture", async () => {
    const { set, get, walk, send, traps } = await mirror();
    const threshold = {
      Interval: 1,
      Variable: "etherStatsPkts.1",
      SampleType: "absoluteValue",
      RisingThreshold: 5,
      RisingEventIndex: 1,
    };
    const rows = {
      ...row("event", 1, { Type: "logandtrap", Community: "alarms", Status: "valid" }),
      ...row("alarm", 1, { ...threshold, Status: "valid" }),
      ...row("filter", 1, { ChannelIndex: 1, Status: "valid" }),
      ...row("channel", 1, { IfIndex: 1, TurnOnEventIndex: 1, Status: "valid" }),
      ...row("bufferControl", 1, { ChannelIndex: 1, CaptureSliceSize: 0, DownloadSliceSize: 2000, Status: "valid" }),
    };
    expect(await set(rows)).toBe("noError");
    await send(pcap(Array(6).fill(frame(1, 2))));
    await expect.poll(() => get("channelDataControl.1")).toBe("on");

    const frames = [frame(3, 4, 61), frame(5, 6, 1518, [{ tci: 0x2005 }]), ...officeFrames(20).map(([bytes]) => bytes)];
    await send(pcap(frames));
    await expect.poll(() => get("alarmValue.1")).toBe(28);
    expect(Object.values(await walk("captureBufferPacketData"))).toEqual(frames.map(hex));
    expect(traps.received("risingAlarm")).toEqual([
      expect.stringMatching(
        /^TRAP2, SNMP v2c, community alarms\|sysUpTime\S+ \d+; snmpTrapOID.0 risingAlarm; alarmIndex.1 1; alarmVariable.1 etherStatsPkts.1; alarmSampleType.1 absoluteValue; alarmValue.1 [56]; alarmRisingThreshold.1 5$/,
      ),
    ]);
    expect(await walk("logDescription")).toEqual({ 1.1: expect.stringContaining("risingAlarm 1: etherStatsPkts.1") });
    expect(await walk("nlmLogNotificationID")).toEqual({ 0.1: "coldStart", 0.2: "risingAlarm" });

    const sinceTurnOn = 10 * ((await get("sysUpTime.0")) - (await get("bufferControlTurnOnTime.1")));
    expect(await get("captureBufferPacketTime.1.1")).toSatisfy((time) => time > 900 && time < sinceTurnOn + 20);
  });

  test("a link flap is notified, unless that is disabled", async () => {
    const { set, get, shell, traps } = await mirror();
    for (const [setting, state] of [
      ["enabled", "down"],
      ["disabled", "up"],
      ["disabled", "down"],
      ["enabled", "up"],
    ]) {
      await set({ "ifLinkUpDownTrapEnable.1": setting });
      shell(`ip link set mirror-far ${state}`);
      await expect.poll(() => get("ifOperStatus.1")).toBe(state);
    }
    await expect
      .poll(() => traps.received().map((line) => line.replace(/.*snmpTrapOID.0 /, "")))
      .toEqual([
        "coldStart",
        "linkDown; ifIndex.1 1; ifAdminStatus.1 up; ifOperStatus.1 down",
        "linkUp; ifIndex.1 1; ifAdminStatus.1 up; ifOperStatus.1 up",
      ]);
  });
});

const ALARMS = `
rows:
  event: [{ index: 1, type: logandtrap }]
  alarm:
    - { index: 1, variable: etherStatsPkts.1, interval: 2, sampleType: deltaValue, risingThreshold: 30, fallingThreshold: 2, risingEventIndex: 1, fallingEventIndex: 1 }
  hcAlarm:
    - { index: 1, variable: ifHCInOctets.1, interval: 5, sampleType: absoluteValue, risingThreshAbsValueLo: 1000, risingEventIndex: 1 }
  channel: [{ index: 1, ifIndex: 1, acceptType: acceptFailed, eventIndex: 1, turnOnEventIndex: 1 }]
  bufferControl: [{ index: 1, channelIndex: 1, maxOctetsRequested: 2000, fullAction: wrapWhenFull }]
  historyControl: [{ index: 9, dataSource: 1, interval: 1, bucketsRequested: 20 }]
`;

const burst = (start, count) => Array.from({ length: count }, (_, i) => [frame(1, 2 + i), start + i / 100]);

describeWith(["snmp", "snmptrapd"], "snmptrapd", () => {
  test("gets SNMPv1 traps and informs, as the config file asks, over IPv4 and IPv6", async () => {
    const [v1, informs] = [await trapReceiver(), await trapReceiver({ host: "[::1]" })];
    const notify = `notify: [{ address: "${v1.address}", type: v1Trap }, { address: "${informs.address}", type: inform, community: own }]`;
    const file = scratchFile(pcap([...burst(0, 40), ...burst(3, 1), ...burst(6, 1)]));
    const { get } = snmpTools(await startProbe(["-r", file, "--config", scratchFile(notify + ALARMS)]));
    await expect
      .poll(() => v1.received().map((line) => line.split("; ")[0]))
      .toEqual([
        "TRAP, SNMP v1, community public|snmpTraps 0 0 127.0.0.1|",
        "TRAP, SNMP v1, community public|rmon 6 risingAlarm 127.0.0.1|alarmIndex.1 1",
        "TRAP, SNMP v1, community public|rmon 6 fallingAlarm 127.0.0.1|alarmIndex.1 1",
        "TRAP, SNMP v1, community public|rmonProbeMIB 6 rmonProbeChannelMatch 127.0.0.1|channelIndex.1 1",
      ]);
    await expect.poll(() => get("rmonProbeNotifyDelivered.0")).toBe(4 + 5);
    expect(await get("rmonProbeNotifyFailed.0")).toBe(1);
    await expect
      .poll(() => informs.received("hcRisingAlarm"))
      .toEqual([
        expect.stringMatching(/^INFORM, SNMP v2c, community own\|sysUpTime\S+ 500; .*hcAlarmAbsValue.1 2624;/),
      ]);
  });

  test("gets what the target and notification tables select and their filter passes", async () => {
    const traps = await trapReceiver();
    const probe = await startProbe(["-r", "-"]);
    const { set, run, get } = snmpTools(probe);
    const go = { RowStatus: "createAndGo" };
    const params = { MPModel: 1, SecurityModel: 2, SecurityName: "picked", SecurityLevel: "noAuthNoPriv", ...go };
    const address = ["snmpTargetAddrTAddress.97", "x", `7f000001${traps.port.toString(16).padStart(4, "0")}`];
    await run("snmpset", "snmpTargetAddrRowStatus.97", "=", "createAndWait", ...address);
    const rows = {
      ...row("snmpTargetAddr", 97, {
        TDomain: "1.3.6.1.6.1.1",
        TagList: "noc night",
        Params: "p",
        RowStatus: "active",
      }),
      ...row("snmpTargetParams", 112, params),
      ...row("snmpNotify", 97, { Tag: "night", Type: "inform", ...go }),
      ...row("snmpNotify", 98, { Tag: "day", ...go }),
      ...row("snmpNotifyFilterProfile", 112, { Name: "f", ...go }),
      ...row("snmpNotifyFilter", "1.102.1.3.6.1.6.3.1.1.5.3", go),
      "snmpEnableAuthenTraps.0": "enabled",
    };
    expect(await set(rows)).toBe("noError");
    await snmpTools(probe, { community: "wrong" }).run("snmpget", "-t0.1", "sysName.0");
    probe.child.stdin.end(pcap([]));
    await expect
      .poll(() => traps.received())
      .toEqual([expect.stringMatching(/^INFORM, SNMP v2c, community picked\|.* linkDown;/)]);
    expect(await get("nlmLogNotificationID.0.2")).toBe("authenticationFailure");
  });
});

describeWith(["snmp"], "a file", () => {
  const FORTY_FOUR_YEARS = 44 * 365 * 86_400;
  const long = Array.from({ length: 40 }, (_, i) => burst(7 * i, i % 3 ? 600 : 5)).flat();

  test.each([
    ["in order", long],
    ["that go backwards", [...long.slice(0, 5000), ...burst(-100, 50), ...long.slice(3000)]],
    [
      "that jump 44 years",
      [...long.map(([bytes, time]) => [bytes, time - FORTY_FOUR_YEARS]), ...burst(0, 50), ...burst(9, 1)],
    ],
  ])("gives the same history, alarms and captures on every run, with timestamps %s", async (_, entries) => {
    const options = ["-r", scratchFile(pcap(entries)), "--config", scratchFile(ALARMS)];
    const results = [];
    for (let i = 0; i < 3; i++) {
      const probe = await startProbe(options);
      const { walkAll } = snmpTools(probe);
      const groups = [
        "history",
        "alarm",
        "filter",
        "capture",
        "event",
        "hcAlarmTable",
        "nlmLogTime",
        "nlmLogVariableInteger32Val",
      ];
      results.push((await Promise.all(groups.map(walkAll))).flat());
      await probe.stop();
    }
    expect(results[0].filter(([name]) => name.startsWith("logTime")).length).toBeGreaterThan(10);
    expect(results[0].filter(([name]) => name.startsWith("etherHistoryPkts.9"))).toHaveLength(20);
    expect(results.slice(1)).toEqual([results[0], results[0]]);
  });

  test("has its buckets aligned to its own hour, and each frame in the right one", async () => {
    const toHalfMinute = 30 - ((START / 1e6) % 30);
    const times = [
      0.123456,
      toHalfMinute - 1e-6,
      toHalfMinute,
      toHalfMinute + 29.999999,
      toHalfMinute + 30,
      toHalfMinute + 60,
    ];
    const file = scratchFile(Buffer.concat([pcap([]), records(times.map((time) => [frame(1, 2, 1000), time]))]));
    const { walk } = snmpTools(await startProbe(["-r", file, "--link-speed", "10k"]));
    expect(await walk("etherHistoryPkts")).toEqual({ 1.1: 2, 1.2: 1 });
    expect(await walk("etherHistoryUtilization")).toEqual({ 1.1: 546, 1.2: 273 });
    expect((await walk("etherHistoryIntervalStart"))[1.1]).toBe(Math.floor((toHalfMinute - 0.123456) * 100));
  });
});
