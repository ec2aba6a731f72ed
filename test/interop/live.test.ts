import { expect, test } from "vitest";
import { BROADCAST } from "../../src/codec/frame-builder.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const frames = (count) => pcap(Array(count).fill(frame(1, 2)));
const TAGGED = [
  frame(1, 2, 64, [{ tci: 0 }]),
  frame(1, 2, 1518, [{ tci: 0xa00a }]),
  frame(3, 4, 1522, [{ tpid: 0x88a8, tci: 100 }, { tci: 200 }]),
  frame(5, 6, 1518),
  frame(5, 6, 9000),
  frame(7, BROADCAST, 42),
];

async function mirror({ options = [], prepare = "", prefix = [] } = {}) {
  const network = namespace();
  network.addCable();
  network.shell(prepare);
  const probe = await startProbe(["-i", "mirror", ...options], { prefix: [...network.prefix, ...prefix] });
  const snmp = snmpTools(probe);
  const expectFrames = (count) => expect.poll(() => snmp.get("etherStatsPkts.1")).toBe(count);
  return { ...network, ...snmp, probe, expectFrames };
}

const without = (capability) => ["setpriv", `--bounding-set=-${capability}`];

describeWith(["namespaces", "snmp", "tcpreplay", "ethtool"], "a mirror port", () => {
  test.each([
    ["VLAN tags included", [...TAGGED, ...officeFrames(5000)]],
    ["with an FCS on each frame", officeFrames(5000, { withFcs: true })],
  ])("gives the same tables as the file, %s", async (_, entries) => {
    const capture = pcap(entries);
    const live = await mirror();
    await live.send(capture);
    await live.expectFrames(entries.length);
    const file = snmpTools(await startProbe(["-r", scratchFile(capture)]));
    for (const group of ["statistics", "hosts", "matrix"]) {
      const counts = async (tools) =>
        (await tools.walkAll(`RMON-MIB::${group}`)).filter(([name]) => !/CreateTime/.test(name));
      expect(await counts(live)).toEqual(await counts(file));
    }
  });

  test("filters a frame with its tag back in place, VLAN 0 and 802.1ad too", async () => {
    const { send, get, expectFrames } = await mirror({
      options: ["--filter", "ether[12:4] = 0x81000000 or ether[12:4] = 0x88a80064"],
    });
    await send(pcap(TAGGED));
    await expectFrames(2);
    await expect.poll(() => get("rmonProbeSourceFiltered.1")).toBe(4);
  });

  test.each([
    ["its own end goes down", "ip link set mirror down", "ip link set mirror up", "down"],
    ["the far end goes down", "ip link set mirror-far down", "ip link set mirror-far up", "down"],
    ["the interface is made anew", "ip link delete mirror", undefined, "notPresent"],
  ])("goes on counting after %s", async (_, cut, fix, statusBetween) => {
    const { send, shell, addCable, get, walk, expectFrames } = await mirror();
    await send(frames(3));
    shell(cut);
    await expect.poll(() => get("ifOperStatus.1")).toBe(statusBetween);
    if (fix) shell(fix);
    else addCable();
    await expect.poll(() => get("ifOperStatus.1")).toBe("up");
    await send(frames(4));
    await expectFrames(7);
    expect(Object.values(await walk("matrixSDPkts"))).toEqual([7]);
    expect(await get("ifLastChange.1")).toBeGreaterThan(0);
    expect(shell("ip -d link show mirror")).toContain("promiscuity 1");
  });

  test("starts on a link that is down, and says how to bring it up", async () => {
    const { probe, shell, get, send, expectFrames } = await mirror({ prepare: "ip link set mirror down" });
    expect([await get("ifAdminStatus.1"), await get("ifOperStatus.1")]).toEqual(["down", "down"]);
    expect(probe.log).toContain("ip link set mirror up");
    shell("ip link set mirror up");
    await expect.poll(() => get("ifHighSpeed.1")).toBe(10_000);
    await send(frames(2));
    await expectFrames(2);
  });

  test("keeps several ports apart, and counts what the machine sends once", async () => {
    const { send, walk } = await mirror({
      options: ["-i", "other"],
      prepare: "ip link add other up type veth peer name other-far; ip link set other-far up",
    });
    await send(frames(3), "mirror");
    await send(frames(5), "other-far");
    await expect.poll(() => walk("etherStatsPkts")).toEqual({ 1: 3, 2: 5 });
    expect(await walk("ifName")).toEqual({ 1: "mirror", 2: "other" });
  });

  test("counts a frame on loopback once", async () => {
    const network = namespace();
    const { get } = snmpTools(
      await startProbe(["-i", "lo", "--filter", "ether proto 0x88b5"], { prefix: network.prefix }),
    );
    await network.send(frames(5), "lo");
    await expect.poll(() => get("etherStatsPkts.1")).toBeGreaterThanOrEqual(5);
    expect(await get("etherStatsPkts.1")).toBe(5);
  });

  test("a new row gets every frame after its SET, and none from before", async () => {
    const { send, set, walk } = await mirror();
    await send(frames(10));
    await set({ "etherStatsDataSource.2": "ifIndex.1", "etherStatsStatus.2": "valid" });
    await send(frames(1));
    await expect.poll(() => walk("etherStatsPkts")).toEqual({ 1: 11, 2: 1 });
  });

  test("rows that one SET makes under load start at the same frame", async () => {
    const { send, set, get, walk, expectFrames } = await mirror();
    const sending = send(frames(1000), "mirror-far", "--loop=200");
    await expect.poll(() => get("etherStatsPkts.1"), { interval: 1 }).toBeGreaterThan(0);
    const rows = ["etherStats", "matrixControl"].flatMap((table) => [
      [`${table}DataSource.2`, "ifIndex.1"],
      [`${table}Status.2`, "valid"],
    ]);
    await set(Object.fromEntries(rows));
    await sending;
    await send(frames(1));
    await expectFrames(200_001);
    expect(Object.values(await walk("matrixSDPkts"))).toEqual([200_001, await get("etherStatsPkts.2")]);
  });

  test("frames counted and frames lost add up to frames sent", async () => {
    const { probe, send, get } = await mirror({ options: ["--buffer-size", "1"] });
    probe.child.kill("SIGSTOP");
    await send(frames(1000), "mirror-far", "--loop=30").finally(() => probe.child.kill("SIGCONT"));
    await expect
      .poll(async () => (await get("etherStatsPkts.1")) + (await get("rmonProbeSourceLostInKernel.1")))
      .toBe(30_000);
    expect(await get("ifInDiscards.1")).toBeGreaterThan(20_000);
    expect([await get("etherStatsDropEvents.1"), await get("rmonProbeSourceLostInNic.1")]).toEqual([1, 0]);
  });

  test("switches GRO off while it runs, and leaves the port as it found it", async () => {
    const { probe, shell } = await mirror({ prepare: "ethtool -K mirror gro on" });
    expect(shell("ethtool -k mirror")).toContain("generic-receive-offload: off");
    expect(await probe.stop()).toBe(0);
    expect(shell("ethtool -k mirror")).toContain("generic-receive-offload: on");
    expect(shell("ip -d link show mirror")).toContain("promiscuity 0");
  });

  test("says what it means if GRO cannot be switched off", async () => {
    const { probe } = await mirror({ prepare: "ethtool -K mirror gro on", prefix: without("net_admin") });
    await expect.poll(() => probe.log).toMatch(/needs CAP_NET_ADMIN.*too low \(run: ethtool -K mirror gro off\)/);
  });

  test("names the missing permission", () => {
    const { status, stderr } = runCommand(["run", "-i", "lo"], {
      prefix: [...namespace().prefix, ...without("net_raw")],
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^rmon-probe: cannot open lo: permission denied .*CAP_NET_RAW.*\n$/),
    ]);
  });

  test("says when the mirror copies only one direction", async () => {
    const { probe, send, get } = await mirror();
    await send(frames(50));
    await expect
      .poll(() => probe.log, { interval: 500 })
      .toMatch(/warn +mirror: conversations are seen in one direction only \(set/);
    expect(await get("rmonProbeSourceHealth.1")).toBe("oneDirection");
  });
});
