import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { erfRecord, frame, pack, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { loopbackSocket } from "../support/udp.ts";

const GOOD = pcap([frame(1, 2)]);
const ABSURD = pack(true, [8, 0], [4, 2 ** 32 - 1], [4, 2 ** 32 - 1]);
const starting = (magic) => Buffer.concat([Buffer.from(magic, "latin1")], 200);

function expectOneLine({ status, stdout, stderr }, expectedStatus, ...parts) {
  expect(stderr).toMatch(/^rmon-probe: [^\n]+\n$/);
  for (const part of parts) expect(stderr).toContain(part);
  expect([status, stdout]).toEqual([expectedStatus, ""]);
}

test.each([
  ["snoop", starting("snoop"), "a snoop capture; convert it with: editcap -F pcapng /"],
  ["NetMon", starting("GMBU"), "a NetMon capture; convert it with: editcap"],
  ["Sniffer", starting("TRSNIFF data    "), "a Sniffer capture; convert it with: editcap"],
  ["zstd", starting("\x28\xb5\x2f\xfd"), "zstdcat /"],
  ["text", Buffer.from("These words are no capture file.\n".repeat(9)), "not a pcap, pcapng or ERF capture"],
  ["empty", Buffer.alloc(0), "it is empty"],
  ["header-less", GOOD.subarray(0, 10), "cut off inside its header"],
  ["radiotap", pcap([frame(1, 2)], 127), "link type 127"],
  ["packet over SONET", erfRecord(frame(1, 2), { type: 1 }), "ERF type 1"],
  ["absurd", Buffer.concat([GOOD, ABSURD]), "octet 100 has the absurd length 4294967295"],
  ["badly compressed", gzipSync(GOOD).fill(255, 12, 30), "gzip compression is damaged"],
])("refuses a file in one line: %s", (_, contents, cause) => {
  const path = scratchFile(contents);
  expectOneLine(runCommand(["run", "-r", path, "--listen", "127.0.0.1:0"]), 1, path, cause);
});

test.each([
  [1, ["report", "no-such.pcap"], "no-such.pcap: no such file or directory (check the path)"],
  [1, ["report", import.meta.dirname], "it is a folder with no capture file"],
  [1, ["report", "two\nlines\x1b[2J"], "two\\u{a}lines\\u{1b}[2J"],
  [1, ["run", "-i", "no-such-port", "--listen", "127.0.0.1:0"], "no-such-port: no such interface (ip link lists them)"],
  [2, ["run"], "give -i INTERFACE or -r FILE"],
  [2, ["run", "--colect", "stats"], "unknown option '--colect' (did you mean --collect?)"],
  [2, ["demo", "--frobnicate"], "unknown option '--frobnicate' (see --help)"],
  [2, ["demo", "--collect", "stats,host"], "Did you mean hosts? choose from stats,"],
  [2, ["demo", "--listen", "1161"], "such as 0.0.0.0:161"],
  [2, ["demo", "--max-rows", "0"], "from 1 to"],
  [2, ["demo", "--speed", "fast"], "above 0"],
  [2, ["demo", "--listen", "0.0.0.0:1161"], "no default community (give --community)"],
  [2, ["run", "-r", "-", "-r", "-"], "given twice"],
  [2, ["run", "-r", "-", "--loop"], "a pipe is read only once"],
  [2, ["capture", "127.0.0.1:9", "--mac", "192.168.100.200"], "Give a MAC address"],
  [2, ["check-config", "a.yaml", "--config", "b.yaml"], "not both"],
  [2, ["show", "127.0.0.1:9", "sysName.0"], "did you mean system?"],
  [2, ["walk"], "unknown command 'walk'"],
])("exits with %i for %j", (status, options, cause) => {
  expectOneLine(runCommand(options, { input: "" }), status, cause);
});

test("a report that cannot be written is a failure", () => {
  const prefix = ["sh", "-c", '"$@" > /dev/full', "sh"];
  expectOneLine(runCommand(["report", scratchFile(GOOD)], { prefix }), 1, "standard output: no space left");
});

test("a port in use is named, with the fix", async () => {
  const socket = await loopbackSocket();
  const listen = `127.0.0.1:${socket.address().port}`;
  expectOneLine(runCommand(["demo", "--listen", listen]), 1, `${listen}: address already in use`, "--listen");
});

test("a pipe that turns out to be no capture ends the probe, without waiting for more", async () => {
  const probe = await startProbe(["-r", "-"]);
  await probe.feed(Buffer.concat([pcap([]), ABSURD]));
  expect([await probe.closed, probe.log]).toEqual([1, expect.stringMatching(/^rmon-probe: .*absurd length.*\n$/)]);
});

test.each(["SIGINT", "SIGTERM"])("%s stops a probe on a silent pipe cleanly", async (signal) => {
  const probe = await startProbe(["-r", "-"]);
  expect([await probe.stop(signal), probe.log]).toEqual([0, ""]);
});

test("logs can be JSON", async () => {
  const probe = await startProbe(["-r", scratchFile(GOOD.subarray(0, -1)), "--log-format", "json"]);
  await probe.stop();
  expect(JSON.parse(probe.log)).toMatchObject({ level: "warn", msg: expect.stringContaining("is cut off") });
});
