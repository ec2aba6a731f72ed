import { expect, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const FRAMES = officeFrames(20_000);
const ALL = ["--collect", "stats,history,hosts,matrix,protocols,addresses,vlans,applications"];

/** Which host was seen first depends on which worker was quicker, and times on when the frames came. */
async function counts(tools) {
  const tables = [
    "etherStats",
    "host",
    "matrixSD",
    "protocolDistStats",
    "nlHost",
    "nlMatrixSD",
    "alMatrixSD",
    "smonVlanIdStats",
  ];
  const values = await Promise.all(tables.map((name) => tools.walkAll(`${name}Table`)));
  return values.flat().filter(([name]) => !/Time\.|CreationOrder/.test(name));
}

async function mirror(prepare = "") {
  const network = namespace();
  network.addCable();
  network.shell(prepare);
  const probe = await startProbe(["-i", "mirror", "--workers", "3", ...ALL], network);
  const snmp = snmpTools(probe);
  const expectFrames = (count) => expect.poll(() => snmp.get("etherStatsPkts.1")).toBe(count);
  return { ...network, ...snmp, probe, expectFrames };
}

describeWith(["snmp"], "--workers", () => {
  test("a file gives the same tables and history with any number, also past the row limit", async () => {
    const file = scratchFile(pcap(FRAMES.map(([bytes], i) => [bytes, i / 100])));
    const served = async (workers) => {
      const probe = await startProbe(["-r", file, "--max-rows", "20", "--workers", workers, ...ALL]);
      const tools = snmpTools(probe, { extra: ["-Cr50"] });
      return [...(await counts(tools)), ...(await tools.walkAll("etherHistoryPkts"))];
    };
    const one = await served("1");
    expect(one.filter(([name]) => /^etherHistoryPkts/.test(name)).length).toBeGreaterThan(5);
    expect(await served("4")).toEqual(one);
  });
});

describeWith(["namespaces", "snmp", "tcpreplay"], "--workers on a mirror port", () => {
  test("the kernel shares the frames among them, and the counts are those of the file", async () => {
    const live = await mirror();
    await live.send(pcap(FRAMES));
    await live.expectFrames(FRAMES.length);
    expect(live.shell("ss -0 -e").match(/fanout\(id:\d+, ?type:0x6\)/g)).toHaveLength(3);
    const file = snmpTools(await startProbe(["-r", scratchFile(pcap(FRAMES)), ...ALL]));
    expect(await counts(live)).toEqual(await counts(file));
  });

  test("each has a ring of its own, and counts what that drops", async () => {
    const network = namespace();
    network.addCable();
    const probe = await startProbe(["-i", "mirror", "--workers", "3", "--buffer-size", "4"], network);
    const { get } = snmpTools(probe);
    probe.child.kill("SIGSTOP");
    await network.send(pcap(FRAMES), "mirror-far", "--loop=3").finally(() => probe.child.kill("SIGCONT"));
    await expect.poll(async () => (await get("etherStatsPkts.1")) + (await get("ifInDiscards.1"))).toBe(60_000);
    expect(await get("etherStatsDropEvents.1")).toBe(3);
  });

  test("a channel sees every frame, in order", async () => {
    const { send, set, get, walk, expectFrames } = await mirror();
    const channel = { "channelIfIndex.1": 1, "channelAcceptType.1": "acceptFailed", "channelDataControl.1": "on" };
    expect(await set({ ...channel, "channelStatus.1": "valid" })).toBe("noError");
    await set({ "bufferControlChannelIndex.1": 1, "bufferControlStatus.1": "valid" });
    const sent = FRAMES.slice(0, 300);
    await send(pcap(sent));
    await expectFrames(300);
    expect(await get("channelMatches.1")).toBe(300);
    const lengths = sent.map(([bytes]) => Math.max(bytes.length + 4, 64));
    await expect.poll(async () => Object.values(await walk("captureBufferPacketLength"))).toEqual(lengths);
  });

  test("they start on a link that is down, and follow an interface that is made anew", async () => {
    const { send, shell, addCable, get, expectFrames } = await mirror("ip link set mirror down");
    const whenShared = () => expect.poll(() => shell("ss -0 -e").match(/fanout/g)).toHaveLength(3);
    shell("ip link set mirror up");
    await whenShared();
    await send(pcap([frame(1, 2), ...FRAMES]));
    await expectFrames(20_001);
    shell("ip link delete mirror");
    await expect.poll(() => get("ifOperStatus.1")).toBe("notPresent");
    addCable();
    await whenShared();
    await send(pcap(FRAMES));
    await expectFrames(40_001);
  });
});
