// What makes a port's counts wrong without any fault of the mirror: a pause, the MTU, and offloads.
import { expect, test } from "vitest";
import { frame, pcap, station } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { ipFrame } from "../support/ip.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

async function watch(network, ...options) {
  const probe = await startProbe(["-i", "mirror", ...options], network);
  const snmp = snmpTools(probe);
  return { ...snmp, probe, expectValue: (name, value) => expect.poll(() => snmp.get(name)).toBe(value) };
}

/** The far end of "mirror" is eth0 in another namespace, at 192.0.2.2. */
function containerLink(farMtu = 1500) {
  const [host, container] = [namespace(), namespace()];
  host.shell(`ip link add mirror address 02:00:00:00:00:01 up type veth peer name eth0 mtu ${farMtu} netns ${container.prefix.at(-1)}
    ip address add 192.0.2.1/24 dev mirror`);
  container.shell(`ip link set eth0 up; ip address add 192.0.2.2/24 dev eth0
    ip neighbour add 192.0.2.1 lladdr 02:00:00:00:00:01 dev eth0`);
  return { host, container };
}

const node = ({ prefix }, script) => [...prefix, process.execPath, "-e", script];

describeWith(["namespaces", "snmp", "tcpreplay", "ethtool"], "a port", () => {
  test("bridges a pause of 10 s at 1,000 full-size frames a second, and dates the rows by the frames", async () => {
    const network = namespace();
    network.addCable();
    const { probe, get, walk } = await watch(network);
    const fullSize = (from) => ipFrame({ from, to: 100, source: station(from), data: Buffer.alloc(1472) });
    const capture = scratchFile(pcap([...Array(9999).fill(fullSize(1)), fullSize(2)]));
    probe.child.kill("SIGSTOP");
    await execute([...network.prefix, "tcpreplay", "-q", "--timer=nano", "--pps=1000", "-i", "mirror-far", capture]);
    probe.child.kill("SIGCONT");
    const counts = async () => ({ counted: await get("etherStatsPkts.1"), lost: await get("ifInDiscards.1") });
    await expect.poll(counts).toEqual({ counted: 10_000, lost: 0 });
    const [first, last] = Object.values(await walk("nlHostCreateTime"));
    expect(last - first).toBeGreaterThan(900);
  });

  test("counts jumbo frames beyond its MTU as lost, and names the MTU that they need", async () => {
    const { host, container } = containerLink(9000);
    const { probe, get, expectValue } = await watch(host, "--filter", "udp");
    const script = `const socket = dgram.createSocket("udp4");
      let left = 8;
      for (const size of [1, 8000, 8000, 1, 8000, 8000, 8000, 1]) {
        socket.send(Buffer.alloc(size), 9, "192.0.2.1", () => --left || socket.close());
      }`;
    await execute(node(container, script));
    await expectValue("rmonProbeSourceLostInNic.1", 5);
    await expectValue("etherStatsPkts.1", 3);
    await expect.poll(() => probe.log).toMatch(/longer than its MTU are lost.*ip link set mirror mtu 9000/);
    host.shell("ip link set mirror mtu 9000");
    await execute(node(container, script));
    await expectValue("etherStatsPkts.1", 11);
    expect(await get("ifInDiscards.1")).toBe(5);
  });

  test("does not take frames that no protocol wants for lost ones", async () => {
    const network = namespace();
    network.addCable();
    const { get, expectValue } = await watch(network);
    await network.send(pcap(Array(5).fill(frame(1, 2, 64, [{ tci: 7 }]))));
    // The change makes the probe read the driver's counters.
    network.shell("ip link set mirror mtu 1500");
    await expectValue("ifMtu.1", 1500);
    await expectValue("etherStatsPkts.1", 5);
    expect(await get("ifInDiscards.1")).toBe(0);
  });

  test("has GRO switched off again when another probe restores it, and restored by the last to stop", async () => {
    const network = namespace();
    network.addCable();
    network.shell("ethtool -K mirror gro on");
    const gro = () => /generic-receive-offload: (\w+)/.exec(network.shell("ethtool -k mirror"))[1];
    const first = await watch(network);
    const second = await watch(network);
    await first.probe.stop();
    await expect.poll(() => second.probe.log).toContain("mirror: switched off rx-gro");
    expect(gro()).toBe("off");
    network.shell("ethtool -K mirror gro on");
    await expect.poll(() => second.probe.log).toContain("switched off rx-gro again");
    expect(gro()).toBe("off");
    await second.probe.stop();
    expect(gro()).toBe("on");
  });

  test("to a container tells of the sender's merging, and the advice ends it", async () => {
    const { host, container } = containerLink();
    const { probe, get } = await watch(host);
    const sink = startDaemon(node(host, `net.createServer((s) => s.resume()).listen(9, () => console.log("up"))`));
    await expect.poll(() => sink.log).toContain("up");
    const upload = () => execute(node(container, `net.connect(9, "192.0.2.1").end(Buffer.alloc(1e6)).resume()`));
    const octetsPass = (count) => expect.poll(() => get("etherStatsOctets.1")).toBeGreaterThan(count);
    await upload();
    await expect.poll(() => probe.log).toMatch(/the sender's TSO or GSO merges frames.*GRO plays no part/);
    await octetsPass(1e6);
    container.shell(/run: (ethtool -K eth0 .*)\)/.exec(probe.log)[1]);
    const { set } = snmpTools(probe);
    await set({ "etherStatsDataSource.2": "ifIndex.1", "etherStatsStatus.2": "valid" });
    await upload();
    await expect.poll(() => get("etherStatsOctets.2")).toBeGreaterThan(1e6);
    expect(await get("etherStatsOversizePkts.1")).toBeGreaterThan(0);
    expect(await get("etherStatsOversizePkts.2")).toBe(0);
  });
});
