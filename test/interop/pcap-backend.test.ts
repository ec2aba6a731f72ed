import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BROADCAST } from "../../src/codec/frame-builder.ts";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const PCAP = ["--backend", "pcap"];
const frames = (count) => pcap(Array(count).fill(frame(1, 2)));

async function mirror({ options = [], prepare = "", installed } = {}) {
  const network = namespace();
  network.addCable();
  network.shell(prepare);
  const probe = await startProbe(["-i", "mirror", ...PCAP, ...options], { prefix: network.prefix, installed });
  const snmp = snmpTools(probe);
  const expectValue = (name, value) => expect.poll(() => snmp.get(name)).toBe(value);
  return { ...network, ...snmp, probe, expectValue };
}

/** A copy of the built package that has no addon and no means to make one, and lacks the named packages. */
function copyWithoutAddon(...absent) {
  const folder = scratchFolder();
  cpSync(installedPath("package.json"), join(folder, "package.json"));
  cpSync(installedPath("dist"), join(folder, "dist"), {
    recursive: true,
    filter: (path) => !/\.(node|map)$/.test(path),
  });
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync(installedPath("node_modules")).filter((each) => !absent.includes(each))) {
    symlinkSync(installedPath(`node_modules/${name}`), join(folder, "node_modules", name));
  }
  return [process.execPath, join(folder, "dist/rmon-probe.cjs")];
}

/** Empty for a process that has just ended. */
function commandOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, "utf8");
  } catch {
    return "";
  }
}

function readersOf({ child: { pid } }) {
  const childrenOf = (thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, "utf8").split(" ");
  const children = readdirSync(`/proc/${pid}/task`).flatMap(childrenOf).filter(Boolean).map(Number);
  return children.filter((child) => commandOf(child).includes("pcap-reader"));
}

describeWith(["namespaces", "snmp", "tcpreplay", "pcapHeaders"], "--backend pcap", () => {
  test("gives the same tables as the default backend on two ports, without the addon", async () => {
    const ports = ["-i", "other"];
    const libpcap = await mirror({
      options: ports,
      prepare: "ip link add other mtu 9000 up type veth peer name other-far mtu 9000; ip link set other-far up",
      installed: copyWithoutAddon(),
    });
    const native = snmpTools(await startProbe(["-i", "mirror", ...ports], { prefix: libpcap.prefix }));
    const odd = [
      frame(1, 2, 64, [{ tci: 0 }]),
      frame(3, 4, 1522, [{ tpid: 0x88a8, tci: 100 }, { tci: 200 }]),
      frame(5, 6, 9000),
      frame(7, BROADCAST, 42),
    ];
    await libpcap.send(pcap([...odd, ...officeFrames(3000)]));
    await libpcap.send(pcap(officeFrames(500, { withFcs: true })), "other-far");
    for (const { walk } of [libpcap, native])
      await expect.poll(() => walk("etherStatsPkts")).toEqual({ 1: 3004, 2: 500 });
    for (const group of [
      "RMON-MIB::statistics",
      "RMON-MIB::hosts",
      "matrixSDTable",
      "smonVlanIdStatsTable",
      "ifTable",
    ]) {
      const counts = async ({ walkAll }) => (await walkAll(group)).filter(([name]) => !/CreateTime/.test(name));
      expect(await counts(libpcap)).toEqual(await counts(native));
    }
  });

  test("starts on a link that is down, and goes on after a flap, a new interface and the death of its reader", async () => {
    const { probe, shell, addCable, send, expectValue } = await mirror({ prepare: "ip link set mirror down" });
    let sent = 0;
    const expectCounting = async () => {
      await expectValue("ifOperStatus.1", "up");
      await send(frames(3));
      sent += 3;
      await expectValue("etherStatsPkts.1", sent);
    };
    await expectValue("ifAdminStatus.1", "down");
    shell("ip link set mirror up");
    await expectCounting();

    shell("ip link set mirror down");
    await expectValue("ifOperStatus.1", "down");
    shell("ip link set mirror up");
    await expectCounting();

    shell("ip link delete mirror");
    await expectValue("ifOperStatus.1", "notPresent");
    addCable();
    await expectCounting();

    const [reader] = readersOf(probe);
    process.kill(reader, "SIGKILL");
    await expect
      .poll(() => probe.log)
      .toMatch(/cannot read mirror: its reader ended \(SIGKILL\); trying again\n.*is up/);
    await expectCounting();

    expect(await probe.stop()).toBe(0);
    expect(shell("ip -d link show mirror")).toContain("promiscuity 0");
  });

  test("reads all interfaces with -i any", async () => {
    const network = namespace();
    network.addCable();
    const { get } = snmpTools(await startProbe(["-i", "any", ...PCAP, "--filter", "ether proto 0x88b5"], network));
    await network.send(frames(3));
    // Each as it leaves one end of the cable, and as it reaches the other.
    await expect.poll(() => get("etherStatsPkts.1")).toBe(6);
  });

  test("frames counted and frames lost add up to frames sent", async () => {
    const { probe, send, get } = await mirror({ options: ["--buffer-size", "1"] });
    probe.child.kill("SIGSTOP");
    await send(frames(1000), "mirror-far", "--loop=30").finally(() => probe.child.kill("SIGCONT"));
    await expect
      .poll(async () => (await get("etherStatsPkts.1")) + (await get("rmonProbeSourceLostInKernel.1")))
      .toBe(30_000);
    expect(await get("ifInDiscards.1")).toBeGreaterThan(10_000);
    expect(await get("etherStatsDropEvents.1")).toBeGreaterThan(0);
  });

  test("a restart leaves one reader, and a probe that is killed leaves none", async () => {
    const { probe, set, shell } = await mirror();
    await set({ "probeResetControl.0": "warmBoot" });
    await expect.poll(() => probe.output.match(/^ready/gm).length).toBe(2);
    expect(readersOf(probe)).toHaveLength(1);
    await probe.stop("SIGKILL");
    await expect.poll(() => shell("ip -d link show mirror")).toContain("promiscuity 0");
  });

  test("says what to install when the package is absent", async () => {
    await expect(mirror({ installed: copyWithoutAddon("pcap") })).rejects.toThrow(
      /rmon-probe: --backend pcap needs the npm package pcap.*apt install libpcap-dev/,
    );
  });

  test.each([
    [["-i", "absent0"], [], 1, /cannot open absent0: .*tcpdump -D/],
    [["-i", "lo"], ["setpriv", "--bounding-set=-net_raw"], 1, /cannot open lo: .*permi.*run as root/i],
    [["-i", "lo", "--user", "nobody"], [], 2, /cannot capture after --user/],
  ])("refuses %j with the cause and the fix", (options, prefix, status, message) => {
    const result = runCommand(["run", ...options, ...PCAP], { prefix: [...namespace().prefix, ...prefix] });
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
  });
});
