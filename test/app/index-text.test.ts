import { expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { parseObject } from "../../src/app/config/object-names.ts";
import { runCommand } from "../support/command.ts";
import { configFile } from "../support/config.ts";

const HOST_OUT_OCTETS = "1.3.6.1.2.1.16.4.2.1.7";
const MATRIX_SD_PKTS = "1.3.6.1.2.1.16.6.2.1.4";
const dotted = (text) => parseObject(text).join(".");

test.each([
  ...["00:11:22:33:44:55", "00-11-22-33-44-55", "0:11:22:33:44:55", "00 11 22 33 44 55", "00.11.22.33.44.55"],
  ...["0011.2233.4455", "0011-2233-4455", "001122-334455", "001122334455", "0x001122334455", "6.0.17.34.51.68.85"],
])("%s is a MAC address in an index", (mac) => {
  const arcs = "6.0.17.34.51.68.85";
  expect(dotted(`hostOutOctets.1.${mac}`)).toBe(`${HOST_OUT_OCTETS}.1.${arcs}`);
  expect(dotted(`.${HOST_OUT_OCTETS}.1.${mac}`)).toBe(`${HOST_OUT_OCTETS}.1.${arcs}`);
  expect(dotted(`matrixSDPkts.1000.${mac}.${mac}`)).toBe(`${MATRIX_SD_PKTS}.1000.${arcs}.${arcs}`);
  expect(dotted(`hostHighCapacityOutOctets.1.${mac}`)).toMatch(new RegExp(`\\.1\\.${arcs}$`));
});

test("digits that could be sub-identifiers are a MAC address only where the table has one", () => {
  expect(dotted("hostOutOctets.1.1000.2000.3000")).toBe(`${HOST_OUT_OCTETS}.1.6.16.0.32.0.48.0`);
  expect(dotted("1.3.6.1.4.1.1000.2000.3000")).toBe("1.3.6.1.4.1.1000.2000.3000");
  expect(dotted("1.3.6.1.4.1.9.AABB.ccdd.eeff")).toBe("1.3.6.1.4.1.9.6.170.187.204.221.238.255");
});

const alarm = (variable) => ({ index: 1, variable, interval: 1, sampleType: "deltaValue" });

test.each([
  ["hostOutOctets.1", /hostTable .* hostIndex \(1 to 65535\), then hostAddress \(such as 00:11/],
  ["hostOutOctets.00:11:22:33:44:55", /hostTable/],
  ["hostOutOctets.1.0.17.34.51.68.85", /hostTable/],
  ["hostOutOctets.1.10.11.22.33.44.55", /hostTable/],
  ["hostOutOctets.1.5.1.2.3.4.5", /hostTable/],
  ["hostOutOctets.1.6.1.2.3.4.5.256", /hostTable/],
  ["hostOutOctets.1.00:11:22:33:44:55.0", /hostTable/],
  ["matrixSDPkts.1.0011.2233.4455", /matrixSDTable/],
  ["nlHostInPkts.1.0.2.10.0.0.1", /nlHostAddress \(its length, then its octets/],
  ["etherStatsPkts.0", /etherStatsIndex \(1 to 65535\)/],
  ["etherStatsPkts.1.1", /etherStatsTable/],
  ["sysUpTime.1", /scalar is \.0/],
])("%s is refused wherever a variable is named", (variable, message) => {
  for (const config of [
    { rows: { alarm: [alarm(variable)] } },
    { rows: { hcAlarm: [alarm(variable)] } },
    { values: { "usrHistoryObjectVariable.1.1": variable } },
  ]) {
    expect(() => readConfig(configFile(config))).toThrow(message);
  }
});

test("the client refuses such an index before it sends anything", () => {
  const { status, stderr } = runCommand(["alarm", "add", "127.0.0.1:9", "hostOutPkts.1.11.22", "--rising", "1"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("no row of hostTable can have this index")]);
});
