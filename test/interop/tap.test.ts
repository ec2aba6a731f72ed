import { execFileSync } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { halfWords } from "../../src/codec/frame-builder.ts";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap, station } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { greFrame } from "../support/gre-frame.ts";
import { ipFrame } from "../support/ip.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const frames = (count, from = 1, to = 2) => pcap(Array(count).fill(frame(from, to)));

function cables() {
  const network = namespace();
  for (const name of ["a", "b", "c", "d"]) network.addCable(`tap${name}`);
  return network;
}

async function tap(options = ["-i", "tapa,tapb"], prepare = "") {
  const network = cables();
  network.shell(prepare);
  const probe = await startProbe(options, network);
  const snmp = snmpTools(probe);
  const expectValue = (name, value) => expect.poll(() => snmp.get(name)).toBe(value);
  const diagnoses = () => {
    const script = `fetch("${probe.url}api/v1/probe").then((reply) => reply.text()).then(console.log)`;
    return JSON.parse(network.shell(`${process.execPath} -e '${script}'`)).sources.map((each) => each.diagnoses[0]);
  };
  return { ...network, ...snmp, probe, expectValue, diagnoses };
}

describeWith(["namespaces", "snmp", "tcpreplay", "ethtool", "tcpdump"], "a tap's two ports", () => {
  test.each([1, 3])("are one source, without the frames of other interfaces, with %i workers", async (workers) => {
    const { send, walk, get, expectValue } = await tap(["-i", "tapa,tapb", "--workers", String(workers)]);
    const hosts = Array.from({ length: 50 }, (_, i) => i + 10);
    await send(frames(7), "tapc-far");
    await send(
      pcap(hosts.map((to) => ipFrame({ from: 1, to, tags: [{ tci: 5 }], data: Buffer.alloc(100) }))),
      "tapa-far",
    );
    await send(pcap(hosts.map((from) => ipFrame({ from, to: 1 }))), "tapb-far");
    await expectValue("etherStatsPkts.1", 100);
    expect(await get("etherStatsOctets.1")).toBe(50 * (14 + 4 + 20 + 8 + 100 + 4) + 50 * 64);
    expect(await walk("ifName")).toEqual({ 1: "tapa,tapb" });
    expect(await get("ifHighSpeed.1")).toBe(20_000);
  });

  test("keep the order in which their frames arrived", async () => {
    const { send, shell, walk, expectValue } = await tap();
    // The frames of odd stations go round by the other port, within microseconds of their neighbours.
    shell(`tc qdisc add dev tapa-far clsact
      tc filter add dev tapa-far egress u32 match u8 1 1 at -3 action mirred egress redirect dev tapb-far`);
    const stations = Array.from({ length: 20 }, (_, i) => i + 10);
    await send(pcap(stations.map((each) => frame(each, each))), "tapa-far");
    await expectValue("etherStatsPkts.1", 20);
    expect(shell("cat /sys/class/net/tapb/statistics/rx_packets")).toBe("10\n");
    expect(Object.values(await walk("hostCreationOrder"))).toEqual(stations.map((_, i) => i + 1));
  });

  test("can be named in the config file, with the speed of the tapped link", async () => {
    const config = scratchFile(Buffer.from("sources:\n  - interface: tapa,tapb\n    linkSpeed: 100M\n"));
    const { get } = await tap(["--config", config]);
    expect([await get("ifName.1"), await get("ifHighSpeed.1")]).toEqual(["tapa,tapb", 200]);
  });

  test.each([1, 2])("go on while one goes and comes back, with %i workers", async (workers) => {
    const { probe, send, shell, addCable, get, expectValue, diagnoses } = await tap([
      "-i",
      "tapa,tapb",
      `--workers=${workers}`,
    ]);
    shell("ip link delete tapb");
    await expectValue("ifHighSpeed.1", 10_000);
    expect(await get("ifOperStatus.1")).toBe("up");
    expect(diagnoses()).toMatchObject([{ code: "notPresent", title: "There is no interface tapb" }]);
    await send(frames(3), "tapa-far");
    shell("ip link set tapa down");
    await expectValue("ifOperStatus.1", "down");
    addCable("tapb");
    await expectValue("ifOperStatus.1", "up");
    await expect.poll(() => shell("ip -d link show tapb")).toContain(`promiscuity ${workers}`);
    await send(frames(4), "tapb-far");
    await expectValue("etherStatsPkts.1", 7);
    expect(probe.log).toMatch(/tapb: the interface has gone.*tapa: the link is down.*tapb: the link is up/s);
  });

  test("go on, and still ignore other interfaces, when their worker is replaced", async () => {
    const [network, folder] = [cables(), scratchFolder()];
    const saboteur = [`SABOTAGE=${folder}`, `NODE_OPTIONS=--require ${installedPath("test/support/sabotage.cjs")}`];
    const { get } = snmpTools(
      await startProbe(["-i", "tapa,tapb"], { prefix: [...network.prefix, "env", ...saboteur] }),
    );
    writeFileSync(join(folder, "draft"), "die idle");
    renameSync(join(folder, "draft"), join(folder, "capture"));
    await expect.poll(() => get("rmonProbeSourceRestarts.1")).toBe(1);
    for (const [port, count] of [
      ["c", 9],
      ["a", 2],
      ["b", 3],
    ])
      await network.send(frames(count), `tap${port}-far`);
    await expect.poll(() => get("etherStatsPkts.1")).toBe(5);
  });

  test("are both left as they were found", async () => {
    const { probe, shell } = await tap(undefined, "ethtool -K tapa gro on; ethtool -K tapb gro on");
    const states = () => shell("for i in tapa tapb; do ethtool -k $i; ip -d link show $i; done");
    const found = () => states().match(/(?<=generic-receive-offload: |promiscuity )\w+/g);
    expect(found()).toEqual(["off", "1", "off", "1"]);
    await probe.stop();
    expect(found()).toEqual(["on", "0", "on", "0"]);
  });

  test("each send LLDP from their own address, with socket priority 7", async () => {
    const network = cables();
    const shim = join(scratchFolder(), "show-priority.so");
    execFileSync("cc", ["-shared", "-fPIC", "-o", shim, installedPath("test/support/show-priority.c")]);
    const listeners = ["tapa", "tapb"].map((port) => ({
      address: network.shell(`cat /sys/class/net/${port}/address`).trim(),
      daemon: startDaemon([...network.prefix, "tcpdump", "-lenp", "-i", `${port}-far`]),
    }));
    for (const { daemon } of listeners) await expect.poll(() => daemon.log).toContain("listening");
    const config = scratchFile(Buffer.from("values:\n  lldpPortConfigAdminStatus.1: txAndRx\n"));
    const prefix = [...network.prefix, "env", `LD_PRELOAD=${shim}`];
    const probe = await startProbe(["-i", "tapa,tapb", "--config", config], { prefix });
    await expect.poll(() => probe.log.match(/(?<=sent with priority )\d+/g)).toEqual(["7", "7"]);
    for (const { address, daemon } of listeners) {
      await expect.poll(() => daemon.log).toContain(`${address} > 01:80:c2:00:00:0e`);
    }
  });

  test("work if given apart, and the advice is to join them; other ports are judged alone", async () => {
    const { probe, send, walk, diagnoses } = await tap(["-i", "tapb", "-i", "tapa", "-i", "tapc", "-i", "tapd"]);
    // ERSPAN, without --decap, of a host behind a gateway that answers from another address.
    const erspan = (inner) => greFrame(halfWords(0, 0x88be), inner);
    const request = erspan(ipFrame({ from: 5, to: 6, source: station(5), destination: station(6) }));
    const reply = erspan(ipFrame({ from: 6, to: 5, source: station(7), destination: station(5) }));
    await Promise.all([
      send(frames(30, 1, 2), "tapa-far"),
      send(frames(30, 2, 1), "tapb-far"),
      send(frames(30, 3, 4), "tapc-far"),
      send(pcap([...Array(30).fill(request), reply]), "tapd-far"),
    ]);
    await expect.poll(() => probe.log, { interval: 250 }).toMatch(/tapc: .*one direction only.*-i tapc,OTHER/);
    expect(await walk("rmonProbeSourceHealth")).toEqual({
      1: "working",
      2: "working",
      3: "oneDirection",
      4: "working",
    });
    expect(probe.log).toMatch(/tapa: it sees one direction, and tapb the other.*-i tapa,tapb/);
    expect(diagnoses().map(({ code }) => code)).toEqual(["halfOfTap", "halfOfTap", "oneDirection", "working"]);
  });

  test.each([
    ["tapa,nope", /cannot open nope: no such interface/],
    ["tapa,lo", /lo is no Ethernet port/],
    ["any", /-i eth0,eth1.*tcpdump -i any -U -w - \| rmon-probe run -r -/],
  ])("-i %s says what to do instead", (name, message) => {
    const { status, stderr } = runCommand(["run", "--listen", "127.0.0.1:0", "-i", name], cables());
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});
