import fc from "fast-check";
import { expect, test } from "vitest";
import { SERVED_MODULES } from "../../src/features/catalogue.ts";
import { readableIndex, readableTables, readableValue } from "../../src/snmp/smi/readable.ts";
import { NO_SUCH_INSTANCE, Tag } from "../../src/snmp/wire/value.ts";

const TABLES = readableTables(SERVED_MODULES);
const FIELDS = [...TABLES.values()].flatMap(({ index, columns }) => [...index, ...columns]);
const octets = (given) => ({ tag: Tag.OctetString, value: Buffer.from(given) });

test.each([
  ["etherStatsStatus", { tag: Tag.Integer, value: 1 }, "valid"],
  ["etherStatsStatus", { tag: Tag.Integer, value: 9 }, 9],
  ["ifHCInOctets", { tag: Tag.Counter64, value: 2n ** 64n - 1n }, "18446744073709551615"],
  ["etherStatsDataSource", { tag: Tag.ObjectIdentifier, value: [1, 3, 6, 4294967295] }, "1.3.6.4294967295"],
  ["hostAddress", octets("ABCDEF"), "41:42:43:44:45:46"],
  ["nlMatrixTopNSourceAddress", octets([192, 0, 2, 1]), "192.0.2.1"],
  ["nlMatrixTopNSourceAddress", octets([0x20, 1, 0x0d, 0xb8, ...Array(11).fill(0), 1]), "2001:db8::1"],
  ["snmpTargetAddrTAddress", octets([192, 0, 2, 1, 0, 162]), "192.0.2.1:162"],
  ["etherStatsOwner", octets("Zoë <b>"), "Zoë <b>"],
  ["etherStatsOwner", octets("\x1b[2J"), "1b:5b:32:4a"],
  ["etherStatsOwner", octets([0xff, 0x41]), "ff:41"],
  ["lldpRemPortId", octets("Gi0/1"), "Gi0/1"],
  ["lldpRemSysCapEnabled", octets([0x28]), ["bridge", "router"]],
  ["probeDateTime", octets([7, 200, 5, 26, 13, 30, 15, 0, 0x2d, 4, 0]), "1992-05-26T13:30:15.0-04:00"],
  ["etherStatsPkts", octets("x"), "78"],
  ["etherStatsPkts", NO_SUCH_INSTANCE, undefined],
])("%s shows case %# as a person would write it", (name, value, expected) => {
  const field = FIELDS.find((each) => each.name === name);
  expect(readableValue(field, value)).toEqual(expected);
});

test.each([
  ["hostTable", [1, 6, 2, 0, 0, 0, 0, 255], { hostIndex: 1, hostAddress: "02:00:00:00:00:ff" }],
  ["ifXTable", [7], { ifIndex: 7 }],
  ["snmpTargetAddrTable", [110, 109, 115], { snmpTargetAddrName: "nms" }],
  ["system", [0], {}],
  [
    "alHostTable",
    [1, 500, 3, 4, 10, 0, 0, 1, 6],
    {
      hlHostControlIndex: 1,
      alHostTimeMark: 500,
      protocolDirLocalIndex: 3,
      nlHostAddress: "10.0.0.1",
      protocolDirLocalIndex2: 6,
    },
  ],
  ["hostTable", [1, 6, 2, 0], undefined],
  ["hostTable", [1, 1, 256], undefined],
  ["ifTable", [1, 1], undefined],
])("%s has index %j as named parts, if it can have it", (name, index, expected) => {
  expect(readableIndex(TABLES.get(name), index)).toEqual(expected);
});

test("whatever octets another agent sends for an object, they are shown without control characters", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 20 }), (given) => {
      expect(FIELDS.map((field) => readableValue(field, octets(given))).join()).not.toMatch(/[^\P{Cc}\t\r\n]/u);
    }),
    { numRuns: 30 },
  );
});
