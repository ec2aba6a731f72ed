import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { pcap } from "../support/captures.ts";
import { reportOf, runCommand } from "../support/command.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";

const run = (program, ...options) =>
  execFileSync(program, options, { encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 });
const linesOf = (text) => text.split("\n").filter(Boolean);

describeWith(["tshark"], "Wireshark's tools", () => {
  test("tshark finds the same conversations and CRC errors in the demo's traffic, and good IP checksums", () => {
    const file = scratchFile(pcap(officeFrames(20_000, { withFcs: true })));
    const checks = ["eth.fcs:Always", "eth.check_fcs:TRUE", "ip.check_checksum:TRUE"].flatMap((option) => [
      "-o",
      option,
    ]);
    const fields = ["eth.src", "eth.dst", "frame.len", "eth.fcs.status", "ip.checksum.status"].flatMap((field) => [
      "-e",
      field,
    ]);
    const rows = linesOf(
      run(
        "tshark",
        "-r",
        file,
        "--disable-protocol",
        "tcp",
        "--disable-protocol",
        "udp",
        ...checks,
        "-Tfields",
        ...fields,
      ),
    ).map((line) => line.split("\t"));
    const octets = new Map();
    for (const [from, to, length, isGood] of rows) {
      if (isGood === "1" || octets.has(`${from} ${to}`))
        octets.set(`${from} ${to}`, (octets.get(`${from} ${to}`) ?? 0) + Number(length));
    }
    const { totals, conversations } = reportOf(file, "--top", "10000");
    expect(new Map(conversations.top.map((each) => [`${each.source} ${each.destination}`, each.octets]))).toEqual(
      octets,
    );
    expect(totals.badFrames).toBe(rows.filter((row) => row[3] !== "1").length);
    expect(totals.badFrames).toBeGreaterThan(0);
    expect(rows.filter((row) => row[4] === "0")).toEqual([]);
  });

  test.each(["pcapng", "nsecpcap", "modpcap"])("a file that editcap made %s counts the same", (format) => {
    const file = scratchFile(pcap(officeFrames(500)));
    run("editcap", "-F", format, file, `${file}.converted`);
    expect({ ...reportOf(`${file}.converted`), file }).toEqual(reportOf(file));
  });

  test("the editcap command in a refusal works", () => {
    const file = scratchFile(pcap(officeFrames(10)));
    run("editcap", "-F", "snoop", file, `${file}.snoop`);
    const fix = /editcap .*/.exec(runCommand(["report", `${file}.snoop`]).stderr)[0];
    run("sh", "-c", `cd $(dirname ${file}); ${fix}; mv converted.pcapng ${file}`);
    expect(reportOf(file).totals.frames).toBe(10);
  });
});

describeWith(["tcpdump"], "--filter", () => {
  test.each([
    "tcp port 443",
    "vlan 20 and udp",
    "ip6 and greater 1000",
    "net 203.0.113.0/24 and not udp",
    "ether multicast or arp",
    "tcp and ip[2:2] - ((ip[0] & 0xf) << 2) - ((tcp[12] & 0xf0) >> 2) = 0",
    "(len * 3 + 1) / 7 % 5 = 2 or (ether[11] ^ 0x55 | 1) > -len & 0xff",
    "ether[1400:4] = 0",
  ])("selects what tcpdump does for %s", (expression) => {
    const file = scratchFile(pcap(officeFrames(8000)));
    const expected = linesOf(run("tcpdump", "-qnr", file, expression)).length;
    expect(expected).toBeGreaterThan(0);
    expect(reportOf(file, "--filter", expression).totals).toMatchObject({
      frames: expected,
      filtered: 8000 - expected,
    });
  });

  test("works on a link without an Ethernet header", () => {
    const packets = officeFrames(2000).flatMap(([bytes]) =>
      bytes.readUInt16BE(12) === 0x0800 ? [bytes.subarray(14)] : [],
    );
    const file = scratchFile(pcap(packets, 101));
    expect(reportOf(file, "--filter", "tcp port 443").totals.frames).toBe(
      linesOf(run("tcpdump", "-qnr", file, "tcp port 443")).length,
    );
  });

  test("gives libpcap's complaint about a wrong expression", () => {
    const { status, stderr } = runCommand(["demo", "--filter", "port port"]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^rmon-probe: cannot use --filter.*syntax error.*\n$/)]);
  });
});
