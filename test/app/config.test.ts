import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { configJsonSchema } from "../../src/app/config/schema.ts";
import { settingsFrom } from "../../src/app/config/settings.ts";
import { installedPath } from "../../src/installation.ts";
import { runCommand } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";

const SAMPLE = `# Büro
sources:
  - { interface: eth1, linkSpeed: 2.5G }
  - file: captures/a.pcap
maxRows: 10_000
collect: [stats, hosts]
snmp:
  listen: "[::1]:161"
  community: 0123
trapTo: [192.0.2.9]
rows:
  filter:
    - { index: 3, channelIndex: 1, pktDataOffset: 12, pktData: 0800 }
  channel:
    - { index: 1, ifIndex: eth1, dataControl: on }
  alarm:
    - index: 7
      variable: RMON-MIB::hostOutPkts.1.00:11:22:33:44:ff
      interval: 10
      sampleType: deltaValue
  snmpNotifyFilter:
    - { snmpNotifyFilterProfileName: ab, subtree: linkDown }
values:
  sysLocation: Büro 4
`;

const SOURCES = [{ name: "eth1", ifIndex: 5 }];

function read(contents) {
  const config = readConfig(scratchFile(contents, "probe.yaml"));
  return {
    options: config.options,
    settings: Object.fromEntries(config.settings.map((each) => [each.key, each.resolve(SOURCES)])),
  };
}

test("reads options, and rows by the names of their objects", () => {
  const row = (columns) => ({ active: true, columns });
  expect(read(SAMPLE)).toEqual({
    options: {
      maxRows: 10_000,
      collect: ["stats", "hosts"],
      listen: [{ address: "::1", port: 161 }],
      community: "0123",
      trapTo: [{ address: "192.0.2.9", port: 162 }],
    },
    settings: {
      "filterTable.3": row({ filterChannelIndex: 1, filterPktDataOffset: 12, filterPktData: { hex: "0800" } }),
      "channelTable.1": row({ channelIfIndex: 5, channelDataControl: 1 }),
      "alarmTable.7": row({
        alarmInterval: 10,
        alarmSampleType: 2,
        alarmVariable: "1.3.6.1.2.1.16.4.2.1.5.1.6.0.17.34.51.68.255",
      }),
      "snmpNotifyFilterTable.2.97.98.1.3.6.1.6.3.1.1.5.3": row({}),
      "sysLocation.0": { value: "Büro 4" },
    },
  });
});

const WINDOWS = SAMPLE.replaceAll("\n", "\r\n");
test.each([
  ["a byte-order mark and CRLF", `\ufeff${WINDOWS}`],
  ["UTF-16", Buffer.from(`\ufeff${WINDOWS}`, "utf16le")],
  ["UTF-16, big-endian", Buffer.from(`\ufeff${WINDOWS}`, "utf16le").swap16()],
  ["the fence and spaces of a web page", `\`\`\`yaml\n${SAMPLE.replace(/(?<=^|:) /gm, "\u00a0")}\`\`\`\n`],
  ["UTF-16 without its mark", Buffer.from(WINDOWS, "utf16le")],
])("reads the same with %s", (_, contents) => {
  expect(read(contents)).toEqual(read(SAMPLE));
});

test("an empty file is a valid one", () => {
  expect(read("# nothing yet\n")).toEqual({ options: {}, settings: {} });
});

test("a section whose entries are all commented out is as good as left out", () => {
  const text = "sources:\nsnmp:\nnotify:\nvalues:\n  # sysLocation: rack 4\nrows:\n  alarm:\n    # - { index: 1 }\n";
  expect(read(text)).toEqual({ options: {}, settings: {} });
});

test("flags win, and paths are relative to the file", () => {
  const path = scratchFile(`${SAMPLE}stateDir: state\n`);
  const config = readConfig(path);
  expect(settingsFrom({ maxRows: 5 }, [], config)).toMatchObject({
    maxRows: 5,
    collect: ["stats", "hosts"],
    stateDir: join(dirname(path), "state"),
    sources: [{ name: "eth1", linkSpeed: 2.5e9 }, { path: join(dirname(path), "captures/a.pcap") }],
  });
  expect(settingsFrom({ linkSpeed: 1e6 }, [], config).sources[0].linkSpeed).toBe(1e6);
  expect(settingsFrom({}, [{ file: "b" }], config).sources).toMatchObject([{ path: "b" }]);
});

test.each([
  ["maxRows", "max-rows", ":5: max-rows: no such key; did you mean maxRows?"],
  ["maxRows: 10_000", "community: x", ":5: community: no such key; community belongs under snmp"],
  ["maxRows: 10_000", "maxRows: 10,000", ":5: maxRows: give a whole number from 1 to"],
  ["maxRows: 10_000", "maxRows:", ":5: maxRows: give a whole number"],
  ["maxRows: 10_000", "collect: stats", ":6: Map keys must be unique (remove one"],
  ["  community", "\tcommunity", ":9: Tabs are not allowed as indentation (indent with spaces)"],
  ["2.5G", "fast", ":3: sources.linkSpeed: give bits per second"],
  ["- file: captures/a.pcap", "- loop: true", ":4: sources: give one of interface, file and cells"],
  ["  alarm:", "  alarms:", ":16: rows.alarms: no such key; did you mean alarm?"],
  ["interval: 10", "alarmInterval: 10", ":19: rows.alarm.alarmInterval: no such key; did you mean interval?"],
  ["      interval: 10\n", "", ":17: rows.alarm.interval: this is missing; add it"],
  ["deltaValue", "delta", ":20: rows.alarm.sampleType: did you mean deltaValue? choose from"],
  [
    "hostOutPkts",
    "hostOutPckts",
    ":18: rows.alarm.variable: the probe has no object hostOutPckts; did you mean hostOutPkts?",
  ],
  ["hostOutPkts", "hostAddress", ":18: rows.alarm.variable: name an object that is a number"],
  [".1.00:11:22:33:44:ff", "", ":18: rows.alarm.variable: add the index"],
  ["0800", "080", ":13: rows.filter.pktData: give pairs of hexadecimal digits"],
  ["ifIndex: eth1", "ifIndex: eth2", ":15: rows.channel.ifIndex: there is no source eth2; did you mean eth1?"],
  [
    "  channel:",
    "    - { index: 3, channelIndex: 2 }\n  channel:",
    ":14: rows.filter: filterTable.3 is declared twice",
  ],
  ["sysLocation", "sysDescr", ":24: values.sysDescr: name an object that a manager can set"],
  ["Büro 4", "x".repeat(256), ":24: values.sysLocation: the value must be 0 to 255 octets long"],
])("with %s changed to %j, check-config names the line, the key and the fix", (from, to, message) => {
  const path = scratchFile(SAMPLE.replace(from, to), "probe.yaml");
  const { status, stdout, stderr } = runCommand(["check-config", path]);
  expect(stderr).toContain(`rmon-probe: ${path}${message}`);
  expect([status, stdout]).toEqual([1, ""]);
});

test("a legacy code page is refused, not guessed", () => {
  expect(() => read(Buffer.from(SAMPLE, "latin1"))).toThrow(
    ":1: a character here is in a legacy code page (save the file as UTF-8)",
  );
});

test("config.schema.json is what the code gives (if not, run npm run schema)", () => {
  expect(readFileSync(installedPath("config.schema.json"), "utf8")).toBe(configJsonSchema());
});
