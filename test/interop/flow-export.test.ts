import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";
import { pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { collector } from "../support/flow-export.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { Connection, dnsFrame, merged, udpFrame } from "../support/tcp.ts";

const FORMATS = ["ipfix", "netflow"];
const LONG_AGO = "2011-05-06T07:08:09.250Z";
const START_US = 1000 * Date.parse(LONG_AGO);

const captureOf = (frames) =>
  Buffer.concat([pcapHeader(1), ...frames.map(({ bytes, time }) => pcapRecord(bytes, time, bytes.length))]);

/** For each client: a connection and a look-up. Some are over IPv6, some tagged, and some last for minutes. */
function traffic(clients) {
  const parts = Array.from({ length: clients }, (_, i) => {
    const [client, time] = [10 + i, START_US + 1000 * i];
    const ip = { version: i % 3 ? 4 : 6, tags: i % 5 ? [] : [{ tci: 7 }] };
    const connection = new Connection({ client, time, ...ip }).open(20_000, 3000).exchange(40_000, 10, (i % 200) + 1);
    if (i % 100 === 1) for (let n = 0; n < 8; n++) connection.exchange(20e6);
    const query = { time, bytes: dnsFrame({ client, id: 1, ...ip }) };
    const answer = { time: time + 5000, bytes: dnsFrame({ client, id: 1, code: 0, ...ip }) };
    return [...connection.close().frames, query, ...(i % 2 ? [answer] : [])];
  });
  return scratchFile(captureOf(merged(...parts)));
}

/** Rows are [source address, source port, destination address, destination port, packets, octets]. */
function totals(rows) {
  const sums = {};
  for (const row of rows.filter((each) => each[4] > 0)) {
    const key = row.slice(0, 4).join(" ");
    const [packets, octets] = sums[key] ?? [0, 0];
    sums[key] = [packets + Number(row[4]), octets + Number(row[5])];
  }
  return sums;
}

const jsonLines = (text) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

function printedByFlows(file) {
  return totals(
    jsonLines(runCommand(["flows", file, "--format", "json"]).stdout).flatMap((flow) => [
      [flow.client, flow.clientPort, flow.server, flow.serverPort, flow.clientPackets, flow.clientOctets],
      [flow.server, flow.serverPort, flow.client, flow.clientPort, flow.serverPackets, flow.serverOctets],
    ]),
  );
}

const office = () => scratchFile(pcap(officeFrames(3000).map(([bytes, time]) => [bytes, START_US / 1e6 + time])));

/** Rows are [packets, octets, ...texts]. */
const totalsByText = (rows) =>
  totals(rows.map(([packets, octets, ...texts]) => [texts.join("|"), "", "", "", packets, octets]));

function namedByFlows(file, fields = ["application", "serverName", "service", "clientName"]) {
  const flows = jsonLines(runCommand(["flows", file, "--format", "json"]).stdout);
  expect(flows.map(({ clientName, service }) => `${clientName} ${service}`)).toContain("reception-pc YouTube");
  return totalsByText(
    flows.map((flow) => [
      flow.clientPackets + flow.serverPackets,
      flow.clientOctets + flow.serverOctets,
      ...fields.map((field) => flow[field]),
    ]),
  );
}

async function nfcapd({ prefix, shell }) {
  const folder = scratchFolder();
  const daemon = startDaemon([...prefix, "nfcapd", "-w", folder, "-b", "127.0.0.1", "-p", "9995"]);
  await expect.poll(() => daemon.log).toMatch(/Startup/);
  return async (fields = "fmt:%sa,%sp,%da,%dp,%pkt,%byt,%ts") => {
    await expect.poll(() => shell("ss -Hlun sport = 9995")).toMatch(/^UNCONN +0 /);
    await daemon.stop();
    expect(daemon.log).toMatch(/Sequence Errors: 0, Bad Packets: 0/);
    expect(daemon.log).not.toMatch(/(Sequence Errors|Bad Packets): [1-9]/);
    const { stdout } = await execute(["env", "TZ=UTC", "nfdump", "-R", folder, "-qN6", "-o", fields]);
    return stdout
      .trim()
      .split("\n")
      .map((line) => line.split(",").map((field) => field.trim()));
  };
}

describeWith(["namespaces", "nfdump"], "nfcapd", () => {
  test.each(FORMATS)("gets by %s what `flows` prints, by the ready line, with the file's own times", async (format) => {
    const network = namespace();
    const [read, file] = [await nfcapd(network), traffic(1500)];
    const probe = await startProbe(["-r", file, `--${format}`, "127.0.0.1:9995"], network);
    await probe.stop("SIGKILL");
    const rows = await read();
    expect(totals(rows)).toEqual(printedByFlows(file));
    expect(rows.map((row) => row[6]).sort()[0]).toBe("2011-05-06 07:08:09.250");
  });

  test.each(FORMATS)("counts records with names exactly by %s", async (format) => {
    const network = namespace();
    const [read, file] = [await nfcapd(network), office()];
    await startProbe(["-r", file, `--${format}`, "127.0.0.1:9995"], network);
    const rows = await read("fmt:%sa,%sp,%da,%dp,%pkt,%byt,%nbnam");
    expect(totals(rows)).toEqual(printedByFlows(file));
    if (format === "ipfix") return;
    // nfdump prints the name and the description.
    const applications = rows.map(([, , , , packets, octets, name]) => [
      packets,
      octets,
      name.replace(/\/.*|<no info>/, ""),
    ]);
    expect(totalsByText(applications)).toEqual(namedByFlows(file, ["application"]));
  });
});

describeWith(["namespaces", "nfdump", "snmp", "tcpreplay"], "a live port", () => {
  test("has its open flows exported at SIGTERM, beside collectors that are away or have no route", async () => {
    const network = namespace();
    network.addCable();
    const read = await nfcapd(network);
    const collectors = ["--ipfix", "127.0.0.1:9995", "--ipfix", "127.0.0.1", "--netflow", "192.0.2.9"];
    const probe = await startProbe(["-i", "mirror", "--collect", "stats", ...collectors], network);
    const frames = Array.from({ length: 500 }, (_, i) => udpFrame({ from: 10 + i, to: 2, ports: [40_000, 123] }));
    const capture = captureOf(frames.map((bytes) => ({ bytes, time: START_US })));
    await network.send(capture);
    await expect.poll(() => snmpTools(probe).get("rmonProbeFlowActive.1")).toBe(500);
    expect(await probe.stop()).toBe(0);
    expect(totals(await read())).toEqual(printedByFlows(scratchFile(capture)));
    expect(probe.log.match(/cannot send [^;]+/g).sort()).toEqual([
      "cannot send IPFIX to 127.0.0.1:4739: connection refused",
      "cannot send NetFlow to 192.0.2.9:2055: network is unreachable",
    ]);
  });
});

async function nfacctd(aggregate, primitives = "") {
  const network = namespace();
  network.shell("echo 0 > /proc/sys/net/ipv6/conf/lo/disable_ipv6");
  const output = join(scratchFolder(), "flows");
  const fileOf = (text) => scratchFile(text.replace(/^ +/gm, ""));
  const config = `nfacctd_ip: ::1
    nfacctd_port: 2100
    nfacctd_disable_checks: false
    plugins: print
    aggregate_primitives: ${fileOf(primitives)}
    aggregate: ${aggregate}
    timestamps_since_epoch: true
    print_output: json
    print_output_file: ${output}
    print_output_file_append: true
    print_refresh_time: 1\n`;
  const daemon = startDaemon([...network.prefix, "nfacctd", "-f", fileOf(config)], "SIGINT");
  await expect.poll(() => daemon.log).toMatch(/waiting for NetFlow/);
  return {
    send: (file, format) => startProbe(["-r", file, `--${format}`, "[::1]:2100"], network),
    flows: () => jsonLines(existsSync(output) ? readFileSync(output, "utf8") : ""),
    complaints: () => daemon.log.split("\n").filter((line) => /^(WARN|ERROR)|discard|expecting/i.test(line)),
  };
}

describeWith(["namespaces", "nfacctd"], "nfacctd", () => {
  test.each(FORMATS)("gets by %s, over IPv6, what `flows` prints, with the file's own times", async (format) => {
    const { send, flows, complaints } = await nfacctd("src_host, src_port, dst_host, dst_port, timestamp_start");
    const file = traffic(500);
    await send(file, format);
    const row = (flow) => [flow.ip_src, flow.port_src, flow.ip_dst, flow.port_dst, flow.packets, flow.bytes];
    await expect.poll(() => totals(flows().map(row))).toEqual(printedByFlows(file));
    // Of NetFlow it reads FIRST_SWITCHED, and subtracts whole seconds from the header's time.
    const start = format === "ipfix" ? START_US / 1e6 : Math.ceil(START_US / 1e6);
    expect(Math.min(...flows().map((flow) => Number(flow.timestamp_start)))).toBe(start);
    expect(complaints()).toEqual([]);
  });

  test.each(FORMATS)("gets the names by %s, with the manual's primitives", async (format) => {
    const manual = readFileSync(new URL("../../docs/ipfix.md", import.meta.url), "utf8");
    const primitives = `${manual.match(/^name=.*/gm).join("\n")}\n`;
    const { send, flows, complaints } = await nfacctd(
      "app, server_name, service, client_name",
      format === "ipfix" ? primitives : primitives.replace("13745:101", "32869"),
    );
    const file = office();
    await send(file, format);
    const row = (flow) => [flow.packets, flow.bytes, flow.app, flow.server_name, flow.service, flow.client_name];
    await expect.poll(() => totalsByText(flows().map(row))).toEqual(namedByFlows(file));
    expect(complaints()).toEqual([]);
  });
});

/** Exports a file, and gives the records and what tshark makes of their datagrams. */
async function dissected(capture, format) {
  const listener = await collector();
  await startProbe(["-r", capture, `--${format}`, listener.address]);
  const records = await listener.records();
  const frames = listener.datagrams.map((data) => udpFrame({ from: 1, to: 2, ports: [40_000, 2055], data }));
  const file = scratchFile(captureOf(frames.map((bytes) => ({ bytes, time: START_US }))));
  const { stdout } = await execute(["tshark", "-r", file, "-d", "udp.port==2055,cflow", "-O", "cflow"]);
  expect(stdout).not.toMatch(/malformed|expert info|no template/i);
  const texts = (name) => [...stdout.matchAll(new RegExp(`^ +${name}: (.+)$`, "gm"))].map(([, text]) => text);
  return { records, texts, values: (name) => texts(name).map(Number) };
}

describeWith(["tshark"], "tshark", () => {
  test.each(FORMATS)("decodes %s with no complaint", async (format) => {
    const { records, values } = await dissected(traffic(30), format);
    expect(values("Octets")).toEqual(records.map(({ octets }) => octets));
    // tshark knows Cisco's elements only with their enterprise number.
    if (format === "ipfix") expect(values("Connection Delay Network to-Server Sum")).toEqual(Array(30).fill(20));
  });

  test.each(FORMATS)("reads the names in %s", async (format) => {
    const { records, texts, values } = await dissected(office(), format);
    expect(values("Octets")).toEqual(records.map(({ octets }) => octets));
    expect(texts("ApplicationName")).toContain("bittorrent");
    expect(texts("HTTP Request Host")).toContain("rr1.googlevideo.com");
    expect(texts("Application Group Name")).toContain("Microsoft Teams");
    if (format === "ipfix") expect(texts("client_hostname")).toContain("reception-pc");
  });
});
