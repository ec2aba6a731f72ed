// A small manager that speaks to an Agent in the same process, by the objects' names.
import { OBJECTS } from "../../src/app/config/object-names.ts";
import { BerReader, decodeValue } from "../../src/snmp/wire/ber-reader.ts";
import { communityMessage } from "../../src/snmp/wire/community-message.ts";
import { ErrorStatus } from "../../src/snmp/wire/error-status.ts";
import { oid, startsWith } from "../../src/snmp/wire/oid.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { isException, Tag } from "../../src/snmp/wire/value.ts";

export function oidOf(name) {
  const [label, ...index] = name.split(".");
  return OBJECTS.has(label) ? [...OBJECTS.get(label).oid, ...index.map(Number)] : oid(name);
}

function nameOf(at) {
  for (const [name, object] of OBJECTS)
    if (startsWith(at, object.oid)) return [name, ...at.slice(object.oid.length)].join(".");
  return at.join(".");
}

/** A Value as it is; a plain number as that number on the wire; anything else by the object's syntax. */
function valueFor(name, given) {
  if (given === undefined) return { tag: Tag.Null };
  if (given.tag) return given;
  const { syntax } = OBJECTS.get(name.split(".")[0]);
  if (syntax.tag === Tag.Integer && typeof given === "number") return { tag: Tag.Integer, value: given };
  if (syntax.tag === Tag.ObjectIdentifier && typeof given === "string") return { tag: syntax.tag, value: oidOf(given) };
  return syntax.encode(syntax.tag === Tag.OctetString ? Buffer.from(given) : given);
}

let lastRequestId = 0;

/** `varbinds` are names, or [name, value] pairs. */
export function encodeRequest(type, varbinds, options = {}) {
  const { version = 1, community = "private" } = options;
  return Buffer.from(communityMessage(version, Buffer.from(community), pduWriter(type, varbinds, options)));
}

export function pduWriter(type, varbinds, { id = ++lastRequestId, nonRepeaters = 0, repetitions = 0 } = {}) {
  return (writer) => {
    const pdu = writer.begin(type);
    for (const number of [id, nonRepeaters, repetitions]) writer.integer(number);
    const list = writer.begin(Tag.Sequence);
    for (const [name, value] of varbinds.map((varbind) => (Array.isArray(varbind) ? varbind : [varbind]))) {
      writer.varbind({ oid: oidOf(name), value: valueFor(name, value) });
    }
    for (const start of [list, pdu]) writer.end(start);
  };
}

function plain(value) {
  if (isException(value)) return Tag[value.tag];
  if (value.tag === Tag.ObjectIdentifier) return nameOf(value.value);
  return value.value instanceof Uint8Array ? Buffer.from(value.value) : value.value;
}

export function decodeResponse(datagram) {
  const message = new BerReader(datagram).sequence();
  message.integer32();
  message.element();
  return { ...decodePdu(message.contentsOf(PduType.Response)), size: datagram.length };
}

export function decodePdu(contents) {
  const pdu = new BerReader(contents);
  const [id, status, index] = [pdu.integer32(), ErrorStatus[pdu.integer32()], pdu.integer32()];
  const varbinds = [];
  for (const list = pdu.sequence(); !list.atEnd; ) {
    const varbind = list.sequence();
    varbinds.push([nameOf(varbind.oid()), plain(decodeValue(varbind.element()))]);
  }
  return { id, status, index, varbinds };
}

export function manager(agent, defaults = {}) {
  const exchange = (datagram, sender = "127.0.0.1:50000") =>
    new Promise((resolve) => agent.receive(datagram, sender, (reply) => resolve(decodeResponse(reply))));
  const request = (type, varbinds, options) => exchange(encodeRequest(type, varbinds, { ...defaults, ...options }));
  const next = async (name) => (await request(PduType.GetNext, [name])).varbinds[0];
  return {
    exchange,
    request,
    next,
    get: async (name) => (await request(PduType.Get, [name])).varbinds[0][1],
    /** Gives "NoError", or the status and the varbind that it blames, as in "WrongValue at 2". */
    async set(values, options) {
      const { status, index } = await request(
        PduType.Set,
        Array.isArray(values) ? values : Object.entries(values),
        options,
      );
      return index ? `${status} at ${index}` : status;
    },
    /** A column, as an object from index to value. */
    async walk(column) {
      const rows = {};
      for (let [name, value] = await next(column); name.startsWith(`${column}.`) && value !== "EndOfMibView"; ) {
        rows[name.slice(column.length + 1)] = value;
        [name, value] = await next(name);
      }
      return rows;
    },
  };
}
