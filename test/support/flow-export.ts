// A collector for IPFIX (RFC 7011) and NetFlow 9 (RFC 3954). It throws at anything that breaks their rules.
import assert from "node:assert/strict";
import { isUtf8 } from "node:buffer";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { onTestFinished } from "vitest";

// biome-ignore format: a table
const NAMES = {
  1: "octets", 2: "packets", 4: "protocol", 5: "tos", 6: "flags", 7: "fromPort", 8: "from", 10: "ifIndex", 11: "toPort",
  12: "to", 27: "from", 28: "to", 56: "fromMac", 58: "vlan", 80: "toMac", 136: "endReason", 152: "start", 153: "end",
  195: "dscp", 278: "newConnections", 21: "lastSwitched", 22: "firstSwitched", 94: "description", 95: "applicationId",
  96: "application", 239: "direction", 374: "service", 460: "serverName",
  // Plixer's.
  32869: "clientName",
  // Cisco's, with the top bit set.
  42036: "clientRetransPackets", 42038: "serverRetransPackets", 42060: "numRespsCountDelta", 42071: "sumRespTime",
  42072: "maxRespTime", 42081: "sumNwkTime", 42084: "sumClientNwkTime", 42087: "sumServerNwkTime",
};

function readTemplates(set, isIpfix) {
  const templates = [];
  for (let at = 0; at < set.length; ) {
    const template = { id: set.readUint16BE(at), fields: [] };
    const count = set.readUint16BE(at + 2);
    for (at += 4; template.fields.length < count; at += 4) {
      const id = set.readUint16BE(at);
      template.fields.push({ name: NAMES[id], size: set.readUint16BE(at + 2) });
      if (!isIpfix || id < 0x8000) continue;
      at += 4;
      assert.equal(set.readUint32BE(at), id === 32_869 ? 13_745 : 9);
    }
    templates.push(template);
  }
  return templates;
}

/** NetFlow's one options template. */
function readOptionsTemplate(set) {
  const [id, scopeSize, size] = [0, 2, 4].map((at) => set.readUint16BE(at));
  const fields = [];
  for (let at = 6; at < 6 + scopeSize + size; at += 4) {
    fields.push({ name: at < 6 + scopeSize ? "scope" : NAMES[set.readUint16BE(at)], size: set.readUint16BE(at + 2) });
  }
  return { id, fields };
}

function fieldValue(name, octets) {
  if (/^(from|to)(Mac)?$/.test(name)) return octets;
  if (!/^(application|description|service|.*Name)$/.test(name)) return Number(`0x${octets.toString("hex")}`);
  assert(isUtf8(octets));
  return octets.toString().replace(/\0+$/, "");
}

function readRecords(set, fields, isIpfix) {
  const isVariable = (field) => isIpfix && field.size === 0xffff;
  const leastSize = fields.reduce((sum, field) => sum + (isVariable(field) ? 1 : field.size), 0);
  const records = [];
  let at = 0;
  while (at + leastSize <= set.length) {
    const entries = fields.map((field) => {
      const size = isVariable(field) ? set[at++] : field.size;
      assert(size < 255 && at + size <= set.length);
      at += size;
      return [field.name, fieldValue(field.name, set.subarray(at - size, at))];
    });
    records.push(Object.fromEntries(entries));
  }
  assert.match(set.toString("hex", at), /^(00){0,3}$/);
  return records;
}

/** By NetFlow's header, a record's uptimes must be its absolute times. They are then taken out of it. */
function checkUptimes(record, uptime, seconds) {
  if (record.start === undefined) return;
  const { firstSwitched: first, lastSwitched: last } = record;
  assert(first > 0 && last <= uptime);
  assert.deepEqual(
    [first, last].map((time) => 1000 * seconds - uptime + time),
    [record.start, record.end],
  );
  delete record.firstSwitched;
  delete record.lastSwitched;
}

/** The datagrams of one session, each as { templates, options, records }. The first may have any sequence number. */
export function decode(datagrams) {
  const known = new Map();
  let expected: number | undefined;
  return datagrams.map((datagram) => {
    const isIpfix = datagram.readUint16BE(0) === 10;
    assert(isIpfix || datagram.readUint16BE(0) === 9);
    assert(datagram.length <= 1400);
    const [templates, options, records] = [[], [], []];
    let at = isIpfix ? 16 : 20;
    const [seconds, sequence] = [datagram.readUint32BE(at - 12), datagram.readUint32BE(at - 8)];
    for (; at < datagram.length; at += datagram.readUint16BE(at + 2)) {
      const [id, length] = [datagram.readUint16BE(at), datagram.readUint16BE(at + 2)];
      assert(length > 4 && length % 4 === 0 && at + length <= datagram.length);
      const set = datagram.subarray(at + 4, at + length);
      if (id === (isIpfix ? 2 : 0)) templates.push(...readTemplates(set, isIpfix));
      else if (id === 1 && !isIpfix) templates.push(readOptionsTemplate(set));
      else {
        const fields = known.get(id) ?? assert.fail(`set ${id} comes before its template`);
        (fields[0].name === "scope" ? options : records).push(...readRecords(set, fields, isIpfix));
      }
      for (const template of templates) known.set(template.id, template.fields);
    }
    assert.equal(
      datagram.readUint16BE(2),
      isIpfix ? datagram.length : templates.length + options.length + records.length,
    );
    assert.equal(sequence, expected ?? sequence);
    expected = sequence + (isIpfix ? records.length : 1);
    if (!isIpfix) for (const record of records) checkUptimes(record, datagram.readUint32BE(4), seconds);
    return { version: isIpfix ? 10 : 9, seconds, sequence, templates, options, records };
  });
}

/** Listens on loopback for as long as the test. */
export async function collector(port = 0) {
  const socket = createSocket({ type: "udp4", recvBufferSize: 1 << 22 }).bind(port, "127.0.0.1");
  onTestFinished(() => socket.close());
  await once(socket, "listening");
  const endpoint = { address: "127.0.0.1", port: socket.address().port };
  const datagrams = [];
  socket.on("message", (datagram) => (datagram.length > 0 ? datagrams.push(datagram) : socket.emit("mark")));
  /** Settles when all that was sent before has arrived. */
  const settle = async () => {
    socket.send("", endpoint.port, endpoint.address);
    await once(socket, "mark");
  };
  const messages = async () => {
    await settle();
    return decode(datagrams);
  };
  const records = async () => (await messages()).flatMap((message) => message.records);
  return { endpoint, address: `127.0.0.1:${endpoint.port}`, datagrams, settle, messages, records };
}
