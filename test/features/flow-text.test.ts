import fc from "fast-check";
import { expect, test } from "vitest";
import { flowFields } from "../../src/features/flows/flow-fields.ts";
import { FlowRecord } from "../../src/features/flows/flow-record.ts";
import { FORMATS } from "../../src/features/flows/flow-text.ts";
import { TextBuffer } from "../../src/text/text-buffer.ts";
import { writeIPv6 } from "../../src/text/write-address.ts";
import { flowRig } from "../support/flows.ts";
import { Connection, play } from "../support/tcp.ts";

/** The record of a connection, with these labels. */
async function labelled(labels) {
  const probe = await flowRig();
  const records = [];
  probe.services.flows.subscribe({ onRecord: (record) => records.push(record.keep()) });
  await play(probe, new Connection({ dscp: 46, tags: [{ tci: 9 }] }).open().exchange(700).close().frames);
  probe.sources[0].end();
  const [kept] = records;
  return new FlowRecord(() => ({ ...kept.labels, ...labels })).moveTo(kept.words, 0, 1);
}

function lineOf(format, record) {
  const out = new TextBuffer(1);
  FORMATS[format].write(out, record);
  return out.toString();
}

test("a line of CSV has the fields of the record, in the order of the header", async () => {
  const record = await labelled({ serverName: "a.example", service: "An Example", clientName: "x".repeat(900) });
  const fields = flowFields(record);
  expect(FORMATS.csv.header + lineOf("csv", record)).toBe(`${Object.keys(fields)}\n${Object.values(fields)}\n`);
});

test("a name stays text in each format", async () => {
  const record = await labelled({ service: '=SUM(1,"é")', clientName: "-a\u009b2J" });
  expect(lineOf("csv", record)).toContain(`,"'=SUM(1,""é"")",'-a\\u{9b}2J,fin\n`);
  expect(JSON.parse(lineOf("json", record))).toEqual(flowFields(record));
  expect(lineOf("json", record) + lineOf("table", record)).not.toContain("\u009b");
});

test("a whole number is written as String writes it", () => {
  const edges = fc.tuple(fc.nat(15), fc.nat(2)).map(([power, offset]) => 10 ** power - 1 + offset);
  fc.assert(
    fc.property(fc.oneof(fc.maxSafeNat(), edges), (value) => {
      const out = new TextBuffer(16);
      out.number(value);
      expect(out.toString()).toBe(String(value));
    }),
    { numRuns: 1000 },
  );
});

test("an IPv6 address is written to a buffer as a URL spells it", () => {
  const group = fc.constantFrom(0, 0, 1, 0x10, 0xabc, 0xffff);
  fc.assert(
    fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), (groups) => {
      fc.pre(groups.slice(0, 4).some(Boolean));
      const out = new TextBuffer(64);
      writeIPv6(
        out,
        Int32Array.from([0, 2, 4, 6], (i) => (groups[i] << 16) | groups[i + 1]),
      );
      const { hostname } = new URL(`http://[${groups.map((each) => each.toString(16)).join(":")}]`);
      expect(`[${out}]`).toBe(hostname);
    }),
  );
});
