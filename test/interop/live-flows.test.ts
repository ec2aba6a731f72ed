// The flow table on live ports: with the kernel's own TCP, and with replayed frames.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { connections } from "../../bench/workloads/connections.ts";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";
import { installedPath } from "../../src/installation.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { Connection, merged } from "../support/tcp.ts";

/** A closed flow leaves the table within 5 s, and an idle one at its next visit, of which there is one in 5 s. */
const CLOSED = { timeout: 5000, interval: 200 };
const EVENTUALLY = { timeout: 20_000, interval: 200 };

const total = (rows, key) => rows.reduce((sum, row) => sum + row[key], 0);
const fileOf = (...parts) =>
  Buffer.concat([pcapHeader(), ...merged(...parts).map(({ bytes, time }) => pcapRecord(bytes, time))]);

async function outputOf(network, script, ...options) {
  const { status, stdout, stderr } = await execute([...network.prefix, process.execPath, "-e", script, ...options]);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

async function probeOn(network, port, options = [], environment = []) {
  const prefix = [...network.prefix, "env", ...environment];
  const probe = await startProbe(["-i", port, "--collect", "stats,flows", ...options], { prefix });
  const print = 'require("http").get(process.argv[1], (response) => response.pipe(process.stdout))';
  const list = async (name) => (await outputOf(network, print, `${probe.url}api/v1/sources/1/${name}?limit=1000`)).rows;
  return { ...snmpTools({ ...probe, prefix: network.prefix }), list };
}

async function mirrored(options, environment = []) {
  const network = namespace();
  network.addCable();
  return { ...network, ...(await probeOn(network, "mirror", options, environment)) };
}

const RESPONSE_OCTETS = 300_000;

const SERVER = `
  const server = require("net").createServer((socket) => {
    // A timer may fire up to a millisecond early.
    socket.once("data", () => setTimeout(() => socket.end(Buffer.alloc(${RESPONSE_OCTETS})), 201));
    socket.on("close", () => server.close());
  });
  server.listen(8080, "192.0.2.2", () => console.log("listening"));`;

const CLIENT = `
  const now = () => Math.ceil(1000 * performance.now());
  const [start, seen] = [now(), { octets: 0 }];
  const socket = require("net").connect(8080, "192.0.2.2", () => {
    Object.assign(seen, { port: socket.localPort, connectUs: now() - start });
    socket.write("request");
  });
  socket.on("data", (data) => {
    seen.waitUs ??= now() - start - seen.connectUs;
    seen.octets += data.length;
  });
  socket.on("close", () => console.log(JSON.stringify(seen)));`;

function kernelRetransmissions(network) {
  const [names, values] = network
    .shell("grep ^Tcp: /proc/net/snmp")
    .split("\n")
    .map((line) => line.split(" "));
  return Number(values[names.indexOf("RetransSegs")]);
}

describeWith(["namespaces", "snmp", "ethtool", "nftables"], "a real TCP transfer", () => {
  test("a server that waits 200 ms and a client that loses frames are reported as that", async () => {
    const [client, server] = [namespace(), namespace()];
    client.shell(`ip link add wire type veth peer name wire netns ${server.prefix.at(-1)}`);
    for (const [i, end] of [client, server].entries()) {
      // Without offloads, each frame is one of the segments that the kernel counts.
      end.shell(
        `ethtool -K wire tso off gso off gro off; ip addr add 192.0.2.${i + 1}/24 dev wire; ip link set wire up`,
      );
    }
    client.shell(`nft 'add table ip lossy; add chain ip lossy in { type filter hook input priority 0; };
      add rule ip lossy in tcp sport 8080 meta length > 1000 numgen inc mod 25 == 12 counter drop'`);
    const { get, list } = await probeOn(server, "wire");
    const [program, ...options] = [...server.prefix, process.execPath, "-e", SERVER];
    const serving = spawn(program, options);
    onTestFinished(() => serving.kill());
    await once(serving.stdout, "data");

    const seen = await outputOf(client, CLIENT);
    expect(seen.octets).toBe(RESPONSE_OCTETS);
    await expect.poll(() => list("recent-flows"), EVENTUALLY).toHaveLength(1);

    const dropped = Number(/counter packets (\d+)/.exec(client.shell("nft list ruleset"))[1]);
    const [byClient, byServer] = [client, server].map(kernelRetransmissions);
    expect(dropped).toBeGreaterThanOrEqual(8);
    expect(byServer).toBeGreaterThanOrEqual(dropped);
    const [flow] = await list("recent-flows");
    expect(flow).toMatchObject({
      client: "192.0.2.1",
      clientPort: seen.port,
      server: "192.0.2.2",
      serverPort: 8080,
      retransmissions: byClient + byServer,
      endReason: "fin",
    });
    expect(flow.meanResponseTimeUs).toBeGreaterThanOrEqual(200_000);
    expect(flow.meanResponseTimeUs).toBeLessThanOrEqual(seen.waitUs);
    expect(flow.rttUs).toBeGreaterThan(0);
    expect(flow.rttUs).toBeLessThanOrEqual(seen.connectUs);
    const counts = {
      Connections: 1,
      TwoSidedConnections: 1,
      ClientRetransmissions: byClient,
      ServerRetransmissions: byServer,
      OutOfOrder: 0,
      Duplicates: 0,
      Responses: 1,
      Timeouts: 0,
    };
    for (const [name, count] of Object.entries(counts)) expect(await get(`rmonProbeFlow${name}.1`), name).toBe(count);
  }, 60_000);
});

describeWith(["namespaces", "snmp", "tcpreplay"], "flows on a mirror port with two capture workers", () => {
  const TWO = ["--workers", "2"];

  test("the records add up to the IP frames and octets that were sent", async () => {
    const traffic = connections(300);
    const { send, get, list } = await mirrored([...TWO, "--flow-timeout", "2"]);
    await send(Buffer.concat(Array.from(traffic.chunks(), (chunk) => Buffer.from(chunk))));
    await expect.poll(() => get("etherStatsPkts.1")).toBe(traffic.frames);
    await expect.poll(() => get("rmonProbeFlowRecords.1"), EVENTUALLY).toBe(traffic.flows);
    const rows = await list("recent-flows");
    expect([total(rows, "packets"), total(rows, "octets")]).toEqual([traffic.frames, traffic.ipOctets]);
    expect(await get("rmonProbeFlowActive.1")).toBe(0);
    expect((await get("rmonProbeFlowResponses.1")) + (await get("rmonProbeFlowDnsResponses.1"))).toBe(
      traffic.responses,
    );
  }, 60_000);

  test("closed flows are among the recent ones within 5 s, though the port has fallen silent", async () => {
    const { send, list } = await mirrored(TWO);
    const reset = new Connection({ client: 3, version: 6 }).open().send(1, 100, "R");
    await send(fileOf(new Connection().open().exchange(1000).close(), reset, new Connection({ client: 4 }).open()));
    const reasons = async () => (await list("recent-flows")).map(({ endReason }) => endReason).sort();
    await expect.poll(reasons, CLOSED).toEqual(["fin", "reset"]);
    expect(await list("flows")).toMatchObject([{ packets: 3, isClosed: false }]);
  }, 60_000);

  test("flows go on where they were when a capture worker is replaced", async () => {
    const folder = scratchFolder();
    const preload = `NODE_OPTIONS=--require ${installedPath("test/support/sabotage.cjs")}`;
    const { send, get, list } = await mirrored(TWO, [`SABOTAGE=${folder}`, preload]);
    const all = Array.from({ length: 40 }, (_, i) =>
      new Connection({ client: 10 + i, ports: [40_000 + i, 443], version: i % 2 ? 6 : 4 }).open().exchange(1000),
    );
    await send(fileOf(...all.map(({ frames }) => frames.splice(0))));
    await expect.poll(() => get("rmonProbeFlowResponses.1")).toBe(40);
    // A thread must not find the file empty.
    writeFileSync(join(folder, "draft"), "die idle");
    renameSync(join(folder, "draft"), join(folder, "capture"));
    await expect.poll(() => get("rmonProbeSourceRestarts.1"), EVENTUALLY).toBe(1);

    await send(fileOf(...all.map((connection) => connection.exchange(1000).close())));
    await expect.poll(() => list("recent-flows"), EVENTUALLY).toHaveLength(40);
    const whole = { packets: 12, retransmissions: 0, rttUs: expect.any(Number), endReason: "fin" };
    expect(await list("recent-flows")).toMatchObject(all.map(() => whole));
    expect([await get("rmonProbeFlowStarted.1"), await get("rmonProbeFlowResponses.1")]).toEqual([40, 80]);
  }, 60_000);

  test("a SYN flood fills the table and leaves an established connection alone", async () => {
    const { send, get, list } = await mirrored([...TWO, "--max-rows", "128"]);
    const connection = new Connection({ ports: [40_000, 22] }).open().exchange(1000);
    await send(fileOf(connection.frames.splice(0)));
    const syns = Array.from({ length: 5000 }, (_, i) =>
      new Connection({ client: 10 + (i % 200), ports: [10_000 + i, 80] }).send(0, i, "S"),
    );
    await send(fileOf(...syns));
    await expect.poll(() => get("rmonProbeFlowEvicted.1")).toBe(5001 - 128);
    expect(await get("rmonProbeFlowActive.1")).toBe(128);

    await send(fileOf(connection.exchange(1000).close()));
    const ended = async () => (await list("recent-flows")).filter(({ serverPort }) => serverPort === 22);
    await expect.poll(ended, EVENTUALLY).toMatchObject([{ packets: 12, endReason: "fin" }]);
    expect(await get("rmonProbeFlowStarted.1")).toBe(5001);
  }, 60_000);
});
