// Whatever the probe has been given, what it serves is what its MIB modules declare.
import assert from "node:assert/strict";
import { GROUPS } from "../../../src/app/config/object-names.ts";
import { isTable, objectName, objectOid } from "../../../src/snmp/smi/declaration.ts";
import { decodeIndex, indexParts } from "../../../src/snmp/smi/index-coding.ts";
import { ownQuery, whenReady } from "../../../src/snmp/tree/query.ts";
import { BerReader, decodeValue } from "../../../src/snmp/wire/ber-reader.ts";
import { BerWriter } from "../../../src/snmp/wire/ber-writer.ts";
import { compareOids } from "../../../src/snmp/wire/oid.ts";
import { Tag } from "../../../src/snmp/wire/value.ts";

export const DECLARED = GROUPS.flatMap((group) => {
  const table = isTable(group) ? (group.augments ?? group) : undefined;
  const parts = table ? indexParts(table) : [];
  // No table with a time mark is written to, so `decodeIndex` does not know one.
  const indexedBy = parts.some(({ column }) => column.syntax.tag === Tag.TimeTicks) ? undefined : table;
  return Object.entries(group.columns).map(([key, column]) => {
    return { ...column, name: objectName(group, key), oid: objectOid(group, key), group, parts, indexedBy };
  });
});

export const objectsNamed = (pattern) => DECLARED.filter(({ name }) => pattern.test(name));

const same = (a, b) => (typeof a === "object" ? a.length === b.length && a.every((x, i) => x === b[i]) : a === b);

const writer = new BerWriter();

function checkInstance({ syntax, oid, access }, { index, value }) {
  writer.length = 0;
  writer.varbind({ oid: oid.concat(index), value });
  const varbind = new BerReader(writer.bytes).sequence();
  assert(same(varbind.oid().slice(oid.length), index), "the index does not survive encoding");
  assert(same(decodeValue(varbind.element()).value, value.value), "the value does not survive encoding");
  assert.equal(value.tag, syntax.tag);
  // A writable object may show what no manager can set, such as notReady.
  if (syntax.form.kind === "label") assert(Object.values(syntax.form.numbers).includes(value.value), "no such label");
  else if (access === "read-only" || syntax.form.kind === "number") syntax.decode(value);
}

/** Walks the objects. The first column of a table also answers for its indexes. */
export async function checkServed({ tree, protocolClock }, objects = DECLARED) {
  const query = ownQuery(protocolClock.now());
  const groups = new Set();
  for (const declared of objects) {
    const object = tree.find(declared.oid);
    if (!object) continue;
    const checksIndex = declared.indexedBy && !groups.has(declared.group);
    groups.add(declared.group);
    let found = { index: [] };
    const walkOn = () => {
      for (let before = found; ; before = found) {
        const next = object.next(before.index, query);
        if (!next) return;
        found = next;
        assert(compareOids(before.index, found.index) < 0, "the index does not increase");
        checkInstance(declared, found);
        if (checksIndex) decodeIndex(declared.indexedBy, found.index);
      }
    };
    await whenReady(walkOn).catch((error) => {
      error.stack = `${declared.name}: ${error.message}\n  ${found.index.join(".")} = ${found.value?.value}\n${error.stack}`;
      throw error;
    });
  }
}
