import { homedir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { OPTIONS } from "../../src/app/config/options.ts";
import { settingsOf } from "../../src/library/start-options.ts";
import { filePath } from "../../src/text/paths.ts";
import { bitRate, duration, largeNumber, positiveSeconds, size } from "../../src/text/quantities.ts";
import { BadValue } from "../../src/text/value-types.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { scratchFile } from "../support/scratch.ts";

const TYPES = {
  MiB: size("MiB", 1, 2 ** 24),
  octets: size("octets", -1, 2 ** 31),
  seconds: duration("seconds", 0, 31_536_000),
  timeout: positiveSeconds(3600),
  count: largeNumber(-1e9, 1e9),
  rate: bitRate,
};

const cases = (table) => table.flatMap(([type, value, ...texts]) => texts.map((text) => [text, value, type]));

test.each(
  cases([
    ["MiB", 512, "512", "512M", "512m", "512MB", "512mb", "512MiB", "512 MiB", "512Mi", "0.5G", "524288K", "0x200"],
    ["MiB", 10_240, "10G", "10g", "10 GB", "10GiB", "10_240", "10737418240B"],
    ["MiB", 103, "0.1G"],
    ["MiB", 2 ** 20, "1T"],
    ["octets", 1024, "1024", "1k", "1KiB", "1024B", "1024 bytes", "1024 octets"],
    ["octets", -1, "-1"],
    ["seconds", 30, "30", "30s", "30S", "30 s", "30sec", "30 seconds", "0.5m", "30000ms"],
    ["seconds", 5400, "90m", "90min", "1.5h", "1h30m", "1h 30m", "1 hour 30 minutes"],
    ["seconds", 66, "1.1m"],
    ["seconds", 604_800, "7d", "1w"],
    ["seconds", 0, "0", "0s"],
    ["timeout", 0.5, "0.5", ".5", "500ms", "0.5s"],
    ["count", 1_100_000, "1100000", "1.1M", "1100k", "1100K"],
    ["count", -2000, "-2k"],
    ["rate", 1e9, "1000000000", "1G", "1g", "1Gb", "1gbit", "1Gbps", "1 Gbit/s", "1000Mb/s", "1000m", "1GbE", "1GE"],
    ["rate", 155_520_000, "155.52M"],
  ]),
)("%j is %d as %s", (text, value, type) => {
  expect(TYPES[type].parse(text)).toBe(value);
});

test.each(
  cases([
    ["MiB", undefined, "", "M", "512K", "0M", "-1M", "1.5", "1,5G", "17T", "512X", "30s", "1G1M"],
    ["seconds", undefined, "", "s", "1.5", "1500ms", "1M", "1h30", "2y", "400d", "-5s", "5s later"],
    ["timeout", undefined, "", "0", "0s", "-1", "2h", "Infinity"],
    ["count", undefined, "1.0005k", "5m", "2G"],
    ["rate", undefined, "", "0", "0G", "1GB", "1GB/s", "100MBps", "1Gi", "fast"],
  ]),
)("%j is refused (%s as %s)", (text, _, type) => {
  expect(() => TYPES[type].parse(text)).toThrow(BadValue);
});

const SAMPLES = {
  MiB: ["64MiB", 64],
  octets: ["0.25K", 256, "1K", 1024],
  seconds: ["2m", 120],
  rate: ["10g", 1e10],
  file: ["~/a", join(homedir(), "a")],
  dir: ["~/a", join(homedir(), "a")],
};

test.each(Object.entries(OPTIONS).filter(([, { value }]) => value in SAMPLES))(
  "the option %s takes its unit in the config file and in the library",
  async (key, { value, group, isList }) => {
    const [text, parsed] = SAMPLES[value].slice(value === "octets" && key !== "sflowHeaderSize" ? 2 : 0);
    const expected = isList ? [parsed] : parsed;
    const option = { [key]: text };
    expect(readConfig(configFile(group === "SNMP" ? { snmp: option } : option)).options[key]).toStrictEqual(expected);
    expect((await settingsOf({ sources: "demo", options: option }))[key]).toStrictEqual(expected);
  },
);

test("columns take the units that their MIB gives them", () => {
  const rows = {
    alarm: [{ index: 1, variable: "etherStatsOctets.1", interval: "5m", sampleType: 2, risingThreshold: "1.5M" }],
    bufferControl: [{ index: 1, channelIndex: 1, maxOctetsRequested: "2M" }],
    usrHistoryControl: [{ index: 1, objects: 1, interval: "1h" }],
    snmpTargetAddr: [{ name: "a", TDomain: "snmpUDPDomain", TAddress: "127.0.0.1:9", params: "p", timeout: "1.5s" }],
  };
  const { settings } = readConfig(configFile({ rows }));
  expect(Object.assign({}, ...settings.map((each) => each.resolve([]).columns))).toMatchObject({
    alarmInterval: 300,
    alarmRisingThreshold: 1_500_000,
    bufferControlMaxOctetsRequested: 2_097_152,
    usrHistoryControlInterval: 3600,
    snmpTargetAddrTimeout: 150,
  });
});

test("only a leading ~/ is the home folder, and what else a shell would expand is refused", () => {
  expect(["~", "~/a", "~a", "a/~/b"].map(filePath.parse)).toEqual([homedir(), join(homedir(), "a"), "~a", "a/~/b"]);
  for (const path of ["~ops/state", "$HOME/state"]) expect(() => filePath.parse(path)).toThrow(/not expanded/);
});

test("a config file, its sources, its secrets and a capture can be under ~/", () => {
  const capture = scratchFile(pcap([frame(1, 2)]));
  const home = (path) => path.replace(/^/, "~");
  const config = configFile({
    sources: [{ file: home(capture) }],
    snmp: { community: { file: home(scratchFile("a")) } },
  });
  const prefix = ["env", "HOME=/"];
  expect(runCommand(["check-config", home(config)], { prefix }).status).toBe(0);
  expect(JSON.parse(runCommand(["report", home(capture), "--json"], { prefix }).stdout).totals.frames).toBe(1);
});

test.each([
  ["top", "--interval", "1m", "--give-up", "5min"],
  ["capture", "--duration", "1.5s", "--snap", "1K", "--buffer", "8M", "--count", "10k"],
])("the client command %s takes units", (command, ...flags) => {
  // The flags are parsed in order, so the complaint about the last shows that the others were taken.
  const { stderr } = runCommand([command, "127.0.0.1:9", ...flags, "--timeout", "500ms", "--retries", "x"]);
  expect(stderr).toMatch(/^rmon-probe: option '--retries/);
});
