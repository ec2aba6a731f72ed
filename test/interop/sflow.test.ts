import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ethernetFrame, ipPacket, ipv4Address } from "../../src/codec/frame-builder.ts";
import { IpProtocol } from "../../src/codec/layers.ts";
import { pcap, station } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { onPort, onVlan } from "../support/sflow.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { loopbackSocket } from "../support/udp.ts";

/** 100 octets with the FCS. */
function udpFrame(port, tags = []) {
  const [from, to] = ["192.0.2.1", "192.0.2.2"].map((ip) => ({ ip: ipv4Address(ip), port }));
  const payload = ipPacket(IpProtocol.Udp, from, to, Buffer.alloc(54 - 4 * tags.length));
  return ethernetFrame({ source: station(1), destination: station(2), tags, type: 0x0800, payload });
}

/** `totals` are of the samples, keyed by input interface, VLAN and port. */
async function sfacctd({ prefix }, address) {
  const output = join(scratchFolder(), "flows");
  const config = `sfacctd_ip: ${address}
    sfacctd_pipe_size: 8000000
    plugins: print
    aggregate: in_iface, vlan, dst_port
    print_output: json
    print_output_file: ${output}
    print_output_file_append: true
    print_refresh_time: 1\n`;
  const daemon = startDaemon([...prefix, "sfacctd", "-f", scratchFile(config.replace(/^ +/gm, ""))], "SIGINT");
  await expect.poll(() => daemon.log).toMatch(/waiting for sFlow data/);
  const totals = (what = "packets") => {
    const sums = {};
    for (const line of existsSync(output) ? readFileSync(output, "utf8").split("\n").slice(0, -1) : []) {
      const flow = JSON.parse(line);
      const key = `${flow.iface_in} ${flow.vlan ?? flow.vlan_in} ${flow.port_dst}`;
      sums[key] = (sums[key] ?? 0) + flow[what];
    }
    return sums;
  };
  const complaints = () => daemon.log.split("\n").filter((line) => /^(WARN|ERROR)|discard|expecting/i.test(line));
  return { totals, complaints };
}

describeWith(["namespaces", "snmp", "sfacctd", "tcpreplay"], "sfacctd", () => {
  test("gets exact totals at 1 in 1 from a live port, over IPv6", async () => {
    const network = namespace();
    network.addCable();
    network.shell("echo 0 > /proc/sys/net/ipv6/conf/lo/disable_ipv6");
    const { totals, complaints } = await sfacctd(network, "::1");
    await startProbe(["-i", "mirror", "--sflow", "[::1]", "--sflow-rate", "1"], network);
    await network.send(pcap([...Array(700).fill(udpFrame(53)), ...Array(301).fill(udpFrame(123, [{ tci: 7 }]))]));
    await expect.poll(totals).toEqual({ "1 0 53": 700, "1 7 123": 301 });
    expect([totals("bytes"), complaints()]).toEqual([{ "1 0 53": 70_000, "1 7 123": 30_100 }, []]);
  });

  test("is within the sampling error at 1 in 100, for traffic that repeats every 100 frames", async () => {
    const network = namespace();
    const { totals, complaints } = await sfacctd(network, "127.0.0.1");
    const [rare, common] = [udpFrame(53), udpFrame(123)];
    const file = scratchFile(pcap(Array.from({ length: 200_000 }, (_, i) => (i % 100 < 10 ? rare : common))));
    const probe = await startProbe(["-r", file, "--sflow", "127.0.0.1", "--sflow-rate", "100"], network);
    const samples = await snmpTools(probe).get("rmonProbeSflowFlowSamples.0");
    await expect.poll(() => totals()["1 0 53"] + totals()["1 0 123"]).toBe(samples);
    for (const [key, frames] of Object.entries({ "1 0 53": 20_000, "1 0 123": 180_000 })) {
      expect(Math.abs(100 * totals()[key] - frames)).toBeLessThan(4 * Math.sqrt(100 * frames));
    }
    expect(complaints()).toEqual([]);
  });
});

describeWith(["namespaces", "snmp"], "a collector that cannot be reached", () => {
  test("costs no frame, and is named once", async () => {
    const network = namespace();
    const file = scratchFile(pcap(Array(5000).fill(udpFrame(53))));
    const probe = await startProbe(["-r", file, "--sflow", "192.0.2.9", "--sflow-rate", "1"], network);
    const { get } = snmpTools(probe);
    expect(await get("etherStatsPkts.1")).toBe(5000);
    expect(await get("rmonProbeSflowFailedDatagrams.0")).toBeGreaterThan(500);
    expect(probe.log.match(/cannot send sFlow to 192.0.2.9:6343: network is unreachable/g)).toHaveLength(1);
    expect(probe.log).toMatch(/agent address is 127.0.0.1, where 192.0.2.9:6343 cannot ask/);
  });

  test("is told an address on which a wildcard agent answers", async () => {
    const network = namespace();
    network.addCable();
    network.shell("ip address add 192.0.2.5/24 dev mirror");
    const probe = await startProbe(["-r", "-", "--community", "c"], { ...network, listen: "0.0.0.0:0" });
    expect(await snmpTools(probe, { host: "192.0.2.5" }).get("sFlowAgentAddress.0")).toBe("C0 00 02 05");
  });
});

describeWith(["snmp", "tshark"], "tshark", () => {
  test("reads every kind of record that a manager has asked for, without a complaint", async () => {
    const socket = await loopbackSocket();
    const datagrams = [];
    socket.on("message", (datagram) => datagrams.push(datagram));
    const probe = await startProbe(["-r", "-", "--sflow-agent", "2001:db8::5"]);
    const { run, get } = snmpTools(probe);
    const { stderr } = await run(
      "snmpset",
      ...["sFlowRcvrOwner.1", "s", "nms", "sFlowRcvrTimeout.1", "i", 600, "sFlowRcvrAddress.1", "x", "7f000001"],
      ...["sFlowRcvrPort.1", "i", socket.address().port, `sFlowFsMaximumHeaderSize.${onPort(1)}`, "i", 200],
      ...[`sFlowFsReceiver.${onPort(1)}`, "i", 1, `sFlowFsPacketSamplingRate.${onPort(1)}`, "i", 1],
      ...[onPort(1), onVlan(7)].flatMap((row) => [`sFlowCpReceiver.${row}`, "i", 1, `sFlowCpInterval.${row}`, "i", 60]),
    );
    expect(stderr).toBe("");
    await probe.feed(pcap([...officeFrames(99), udpFrame(9, [{ tci: 7 }])]));
    await expect.poll(() => get("rmonProbeSflowFlowSamples.0")).toBe(100);
    await probe.stop();

    const [from, to] = ["192.0.2.5", "192.0.2.9"].map((ip) => ({ ip: ipv4Address(ip), port: 6343 }));
    const ends = { source: station(5), destination: station(9), type: 0x0800 };
    const wire = pcap(
      datagrams.map((each) => ethernetFrame({ ...ends, payload: ipPacket(IpProtocol.Udp, from, to, each) })),
    );
    const fields = [
      "_ws.expert.message",
      "sflow.flow_sample.sample_pool",
      "sflow_245.counters_record_format",
      "sflow_245.agent.v6",
    ];
    // The sampled headers are cut short, and are not ours to answer for.
    const options = [
      "-o",
      "sflow.enable_dissection:FALSE",
      "-T",
      "fields",
      ...fields.flatMap((field) => ["-e", field]),
    ];
    const { stdout } = await execute(["tshark", "-r", scratchFile(wire), ...options]);
    const column = (place) =>
      stdout
        .split("\n")
        .flatMap((line) => line.split("\t")[place]?.split(",") ?? [])
        .filter(Boolean);
    expect(column(0)).toEqual([]);
    expect(column(1).map(Number)).toEqual(Array.from({ length: 100 }, (_, i) => i + 1));
    expect([new Set(column(2)), new Set(column(3))]).toEqual([new Set(["1", "2", "5"]), new Set(["2001:db8::5"])]);
  });
});

test.each([
  ["--sflow", "collector.example", /collector's IP address and port/],
  ["--sflow", "0.0.0.0:6343", /collector's IP address and port/],
  ["--sflow-agent", "192.0.2.5:161", /without a port/],
  ["--sflow-datagram-size", "100", /from 256 to 65507/],
])("%s %s is refused with the fix", (flag, value, fix) => {
  const { status, stderr } = runCommand(["run", "-r", "-", flag, value]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(fix)]);
});
