// The messages are SETs of every writable object. Frames arrive and time passes after them, so that the rows work.
import { EDGES, mutateOctets } from "../../../fuzz/mutate.ts";
import { mutateBer } from "../../../fuzz/mutate-ber.ts";
import { Random } from "../../../src/random.ts";
import { encodeIndex } from "../../../src/snmp/smi/index-coding.ts";
import { ownQuery } from "../../../src/snmp/tree/query.ts";
import { BerReader, decodeValue, unlessMalformed } from "../../../src/snmp/wire/ber-reader.ts";
import { decodeRequest, PduType } from "../../../src/snmp/wire/pdu.ts";
import { Tag } from "../../../src/snmp/wire/value.ts";
import fillAtm from "../../features/coverage/atm.ts";
import fillPpp from "../../features/coverage/ppp.ts";
import fillRmon from "../../features/coverage/rmon.ts";
import fillRmon2 from "../../features/coverage/rmon2.ts";
import { encodeRequest, oidOf } from "../../support/manager.ts";
import { dialling, line } from "../../support/ppp.ts";
import { rig } from "../../support/rig.ts";
import { FRAMES } from "../support/frames.ts";
import { ask, checkCommunityReply } from "../support/requests.ts";
import { checkServed, DECLARED } from "../support/served.ts";
import { wait } from "../support/wire.ts";

const WRITABLE = DECLARED.filter(({ access }) => access === "read-write" || access === "read-create");
const BY_OID = new Map(WRITABLE.map((object) => [object.oid.join(), object]));
const OIDS = [
  "0.0",
  "ifIndex.1",
  "ifIndex.2",
  "ifHCInOctets.1",
  "sysUpTime.0",
  "alarmValue.1",
  "1.3.6.1.6.1.1",
  "1.3.6.1.2.1.10.23.2.1.1",
];
const TRAFFIC = FRAMES.slice(-10);

async function newProbe() {
  const probe = await rig({
    collect: ["stats", "history", "hosts", "matrix", "ip-matrix"],
    atmCount: 1,
    maxRows: 8,
    restart() {},
  });
  await probe.features.start();
  return probe;
}

const requestOf = (varbinds) =>
  encodeRequest(
    PduType.Set,
    varbinds.map(({ oid, value }) => [oid.join("."), value]),
    { id: 1 },
  );

function varbindsOf(datagram) {
  const read = () => {
    const message = new BerReader(datagram).sequence();
    message.element();
    message.element();
    return decodeRequest(message.element())?.varbinds.map(({ oid, element }) => ({ oid, value: decodeValue(element) }));
  };
  return unlessMalformed(read) ?? [];
}

const objectAt = (oid) => oid.map((_, size) => BY_OID.get(oid.slice(0, size).join())).find(Boolean);

/** Of the right type, and mostly allowed. */
function someValue({ tag, form }, random) {
  if (form.kind === "label") return { tag, value: random.pick(Object.values(form.numbers)) };
  if (tag === Tag.ObjectIdentifier) return { tag, value: oidOf(random.pick(OIDS)) };
  if (form.kind === "number") {
    const value = random.pick([1, 1, 2, form.min, form.max, random.pick(EDGES)]);
    return { tag, value: Math.min(Math.max(value, form.min), form.max) };
  }
  const size = tag === Tag.IpAddress ? 4 : random.pick([0, 1, 1, 1, 2, 4, 6, 16, 18, 20, 32, 127, 255]);
  return { tag, value: Buffer.alloc(size, random.pick([0, 1, 0x61, 0x61, 0xff])) };
}

const indexOf = ({ parts, group }, random) =>
  parts.length === 0
    ? [0]
    : encodeIndex(
        group.augments ?? group,
        parts.map(({ column }) => someValue(column.syntax, random)),
      )
        .map((arc) => arc >>> 0)
        .slice(0, 110);

/** The rows of the coverage test; each instance that is then there, as it is; and a guess at a new row of each table. */
async function seeds() {
  const probe = await newProbe();
  const { agent, tree } = probe;
  const receive = agent.receive.bind(agent);
  const inputs = [];
  agent.receive = (datagram, ...rest) => {
    inputs.at(-1).push(datagram);
    receive(datagram, ...rest);
  };
  for (const fill of [fillRmon, fillRmon2, fillPpp, fillAtm]) {
    inputs.push([]);
    await fill(probe);
  }
  const random = new Random(1);
  for (const group of new Set(WRITABLE.map((object) => object.group))) {
    const columns = WRITABLE.filter((object) => object.group === group);
    const present = columns.flatMap(({ oid }) => {
      const found = tree.find(oid)?.next([], ownQuery(0));
      return found ? [{ oid: [...oid, ...found.index], value: found.value }] : [];
    });
    if (present.length > 0) inputs.push(present.map((varbind) => requestOf([varbind])));
    if (group.lifecycle) inputs.push(newRow(columns, present, random));
  }
  return inputs;
}

/** Made to wait, filled in, and started: by the numbers of EntryStatus and of RowStatus alike. */
function newRow(columns, present, random) {
  const index = indexOf(columns[0], random);
  const status = columns.at(-1);
  const withStatus = (value) => requestOf([{ oid: [...status.oid, ...index], value: { tag: Tag.Integer, value } }]);
  const settings = columns
    .slice(0, -1)
    .filter((column) => column.default === undefined)
    .map(({ oid, syntax }) => {
      const value = present.find((varbind) => objectAt(varbind.oid).oid === oid)?.value ?? someValue(syntax, random);
      return requestOf([{ oid: [...oid, ...index], value }]);
    });
  const { createAndWait, createRequest } = status.syntax.form.numbers;
  return [withStatus(createAndWait ?? createRequest), ...settings, withStatus(1)];
}

function mutate(datagram, random, donor) {
  const varbinds = varbindsOf(datagram);
  const place = random.below(varbinds.length);
  const { oid, value } = varbinds[place] ?? { oid: [] };
  const object = objectAt(oid);
  if (!object) return mutateBer(datagram, random, donor);
  const index = oid.slice(object.oid.length);
  const sibling = random.pick(WRITABLE.filter(({ group }) => group === object.group));
  const another = { oid: [...sibling.oid, ...index], value: someValue(sibling.syntax, random) };
  const moved = (to) => varbinds.map((each) => ({ ...each, oid: [...(objectAt(each.oid) ?? object).oid, ...to] }));
  const changes = [
    () => varbinds.with(place, { oid, value: someValue(object.syntax, random) }),
    () => [...varbinds, another],
    () => [...varbinds, another],
    () => [another],
    () => [...varbinds, ...varbindsOf(donor)],
    () => moved(indexOf(object, random)),
    () => moved(index.toSpliced(random.below(index.length + 1), random.below(2), random.pick(EDGES) >>> 0)),
  ];
  if (value.value instanceof Uint8Array) {
    const changed = { ...value, value: mutateOctets(Buffer.from(value.value), random, donor) };
    changes.push(() => varbinds.with(place, { oid, value: changed }));
  }
  return requestOf(random.pick(changes)());
}

async function start() {
  const probe = await newProbe();
  probe.feed(dialling(line(1)));
  return {
    async run(datagrams) {
      for (const datagram of datagrams) {
        const reply = await ask(probe, datagram);
        if (reply) checkCommunityReply(reply);
      }
      probe.feed(TRAFFIC);
      // Long enough for the agent to forget the requests, so that it takes none of the next for a retransmission.
      await wait(probe, 1000);
      await probe.protocolClock.advanceTo(probe.protocolClock.now() + 30_000);
      const groups = new Set(datagrams.flatMap(varbindsOf).map(({ oid }) => objectAt(oid)?.group));
      await checkServed(
        probe,
        DECLARED.filter(({ group }) => groups.has(group)),
      );
    },
    finish: () => checkServed(probe),
  };
}

export default {
  files: /snmp\/(control|tree\/(transaction|serve|editable-table)|smi\/(index-coding|syntax))/,
  shortRun: 40,
  inputsPerSession: 100,
  seeds,
  mutate,
  start,
};
