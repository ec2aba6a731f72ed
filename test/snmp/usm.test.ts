// What no well-behaved tool sends. test/interop/snmpv3.test.ts shows that these messages are well formed otherwise.
import crypto from "node:crypto";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { V3Inform } from "../../src/snmp/notify/v3-messages.ts";
import { AUTH_NAMES, AUTH_PROTOCOLS, Level } from "../../src/snmp/usm/algorithms.ts";
import { Engine } from "../../src/snmp/usm/engine.ts";
import { localise, passwordToKey, UserKeys } from "../../src/snmp/usm/keys.ts";
import * as wire from "../../src/snmp/usm/message.ts";
import { signerOf } from "../../src/snmp/usm/signer.ts";
import { BerReader } from "../../src/snmp/wire/ber-reader.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { decodePdu, pduWriter } from "../support/manager.ts";
import { rig } from "../support/rig.ts";

const OPS = {
  name: "ops",
  auth: { algorithm: "sha512", password: "maplesyrup" },
  priv: { algorithm: "aes256", password: "pancakes" },
  access: "write",
};
const ID = Buffer.from("80001f880470726f626531", "hex");
const KEYS = new UserKeys(OPS).at(ID);
const CHANGE = [["sysLocation.0", "changed"]];

function unwrap(datagram) {
  const message = new BerReader(datagram).sequence();
  message.integer32();
  const envelope = wire.readEnvelope(message);
  const parameters = wire.readSecurityParameters(envelope);
  const { level, id: messageId } = envelope;
  const { pdu } =
    level === Level.AuthPriv
      ? wire.decryptScopedPdu(envelope, parameters, KEYS.cipher)
      : wire.readScopedPdu(envelope.data);
  const isSigned = wire.isAuthentic(datagram, parameters, KEYS.signer);
  return {
    ...decodePdu(pdu.contents),
    ...parameters,
    type: PduType[pdu.tag],
    level,
    messageId,
    isSigned,
    size: datagram.length,
  };
}

/** A probe in its seventh run, 1000 seconds after the start. */
async function v3Rig(boots = 7) {
  const clock = new VirtualClock();
  const engine = new Engine(clock, ID, boots);
  await clock.advanceTo(1_000_000);
  const probe = await rig({ engine, access: { users: [OPS] } });
  const message = (type, varbinds, { at, pdu, ...others } = {}) => {
    const outgoing = { id: 77, isReportable: true, engine: { ...engine.now(), ...at }, userName: Buffer.from("ops") };
    return Buffer.from(
      wire.v3Message({ ...outgoing, keys: KEYS, contextEngineId: ID, ...others }, pduWriter(type, varbinds, pdu)),
    );
  };
  const send = async (datagram) => {
    const replies = [];
    probe.agent.receive(datagram, "127.0.0.1:50000", (reply) => replies.push(unwrap(reply)));
    await new Promise(setImmediate);
    return replies;
  };
  return { ...probe, message, send };
}

/** Changes a part of the header, and signs the message anew. */
function patched(datagram, from, to) {
  const copy = Buffer.from(datagram.toString("hex").replace(from, to), "hex");
  const message = new BerReader(copy).sequence();
  message.integer32();
  const { mac } = wire.readSecurityParameters(wire.readEnvelope(message));
  if (mac.length > 0) mac.fill(0).set(KEYS.signer.sign(copy));
  return copy;
}

test.each([
  ["md5", "9faf3283884e92834ebc9847d8edd963", "526f5eed9fcce26f8964c2930787d82b"],
  ["sha1", "9fb5cc0381497b3793528939ff788d5d79145211", "6695febc9288e36282235fc7151f128497b38f3f"],
])("key localisation with %s gives the vectors of RFC 3414, appendix A.3", (hash, master, local) => {
  const key = passwordToKey(hash, "maplesyrup");
  const engineId = Buffer.from("000000000000000000000002", "hex");
  expect([key.toString("hex"), localise(hash, key, engineId).toString("hex")]).toEqual([master, local]);
});

describe("a SET changes nothing, and gets a report,", () => {
  const NOTHING = Buffer.alloc(0);
  test.each([
    ["from an empty user", { userName: NOTHING }, "usmStatsUnknownUserNames.0", Level.NoAuthNoPriv],
    [
      "from an empty user without keys",
      { userName: NOTHING, keys: {} },
      "usmStatsUnknownUserNames.0",
      Level.NoAuthNoPriv,
    ],
    ["for another engine", { at: { id: Buffer.from("other") } }, "usmStatsUnknownEngineIDs.0", Level.NoAuthNoPriv],
    ["that is 151 seconds old", { at: { time: 849 } }, "usmStatsNotInTimeWindows.0", Level.AuthNoPriv],
    ["that is 151 seconds early", { at: { time: 1151 } }, "usmStatsNotInTimeWindows.0", Level.AuthNoPriv],
    ["from before a restart", { at: { boots: 6 } }, "usmStatsNotInTimeWindows.0", Level.AuthNoPriv],
    ["from after one", { at: { boots: 8 } }, "usmStatsNotInTimeWindows.0", Level.AuthNoPriv],
    [
      "for another engine's context",
      { contextEngineId: Buffer.from("other") },
      "snmpUnknownPDUHandlers.0",
      Level.AuthPriv,
    ],
    ...[0, 1, 12].map((macLength) => [
      `whose MAC is cut to ${macLength} octets`,
      { keys: { ...KEYS, signer: { macLength, sign: (text) => KEYS.signer.sign(text).subarray(0, macLength) } } },
      "usmStatsWrongDigests.0",
      Level.NoAuthNoPriv,
    ]),
  ])("%s", async (_, options, counter, level) => {
    const { message, send, get } = await v3Rig();
    const isSigned = level !== Level.NoAuthNoPriv;
    expect(await send(message(PduType.Set, CHANGE, options))).toMatchObject([
      { type: "Report", messageId: 77, varbinds: [[counter, 1]], level, isSigned, engine: { boots: 7, time: 1000 } },
    ]);
    expect([await get(counter), String(await get("sysLocation.0"))]).toEqual([1, ""]);
  });

  test("once the boots count is at its end", async () => {
    const { message, send } = await v3Rig(2 ** 31 - 1);
    expect(await send(message(PduType.Set, CHANGE))).toMatchObject([{ varbinds: [["usmStatsNotInTimeWindows.0", 1]] }]);
  });
});

test.each([850, 1150])("a message with the time %i is within the window", async (time) => {
  const { message, send, get } = await v3Rig();
  expect(await send(message(PduType.Set, CHANGE, { at: { time } }))).toMatchObject([
    { type: "Response", status: "NoError", level: Level.AuthPriv, isSigned: true },
  ]);
  expect(String(await get("sysLocation.0"))).toBe("changed");
});

test.each([crypto.hash, undefined])("a MAC is the start of OpenSSL's HMAC, with crypto.hash as %o", (hash) => {
  const original = crypto.hash;
  onTestFinished(() => Object.assign(crypto, { hash: original }));
  crypto.hash = hash;
  fc.assert(
    fc.property(fc.constantFrom(...AUTH_NAMES), fc.uint8Array({ maxLength: 5000, size: "max" }), (name, message) => {
      const key = localise(name, message, ID);
      const expected = crypto.createHmac(name, key).update(message).digest();
      expect(signerOf(name, key).sign(message)).toEqual(expected.subarray(0, AUTH_PROTOCOLS[name].macLength));
    }),
  );
});

test("a message with any one bit altered changes nothing, and is not answered with data", async () => {
  const { message, send, get } = await v3Rig();
  const original = message(PduType.Set, CHANGE);
  const types = new Set();
  for (let bit = 0; bit < 8 * original.length; bit++) {
    const altered = Buffer.from(original);
    altered[bit >> 3] ^= 1 << (bit & 7);
    for (const { type } of await send(altered)) types.add(type);
  }
  expect([[...types], String(await get("sysLocation.0"))]).toEqual([["Report"], ""]);
  expect(await get("usmStatsWrongDigests.0")).toBeGreaterThan(500);
});

test.each([
  ["privacy without authentication", "040107020103", "040106020103", "snmpInvalidMsgs.0"],
  ["another security model", "040107020103", "040107020104", "snmpUnknownSecurityModels.0"],
])("a message with %s is counted, and not answered", async (_, from, to, counter) => {
  const { message, send, get } = await v3Rig();
  expect(await send(patched(message(PduType.Set, CHANGE), from, to))).toEqual([]);
  expect([await get(counter), String(await get("sysLocation.0"))]).toEqual([1, ""]);
});

test("no report answers a report, or a message that asks for none", async () => {
  const { message, send, get } = await v3Rig();
  const userName = Buffer.from("nobody");
  expect(await send(message(PduType.Report, [], { userName, keys: {} }))).toEqual([]);
  expect(await send(message(PduType.Get, [], { userName, isReportable: false }))).toEqual([]);
  expect(await get("usmStatsUnknownUserNames.0")).toBe(2);
});

test("a reply keeps to msgMaxSize: GETBULK is shortened, and GET is tooBig", async () => {
  const { message, send } = await v3Rig();
  const limited = (size, ...request) =>
    send(patched(message(...request), "020300ffe3", `020300${size.toString(16).padStart(4, "0")}`));
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 484, max: 1472 }), async (maxSize) => {
      const [bulk] = await limited(maxSize, PduType.GetBulk, ["ifIndex"], { pdu: { repetitions: 500 } });
      expect(bulk.status).toBe("NoError");
      expect(maxSize - bulk.size).toSatisfy((spare) => spare >= 0 && spare < 80);
      expect(await limited(maxSize, PduType.Get, Array(30).fill("sysDescr.0"))).toMatchObject([{ status: "TooBig" }]);
    }),
  );
});

test("a SET that is wrapped anew gets its first answer, under another salt, and is logged once", async () => {
  const { message, send, logged } = await v3Rig();
  const create = (id) => send(message(PduType.Set, [["etherStatsStatus.2", 2]], { id, pdu: { id: 5 } }));
  const replies = [...(await create(1)), ...(await create(2))];
  expect(replies).toMatchObject([1, 2].map((messageId) => ({ status: "NoError", messageId })));
  expect(replies[0].salt).not.toEqual(replies[1].salt);
  expect(logged).toEqual(["SET by user ops from 127.0.0.1:50000: etherStatsStatus.2 = 2: noError"]);
});

test("an inform learns the receiver's time, and is acknowledged only by an answer at its own level", async () => {
  const { message, engine, policy, protocolClock } = await v3Rig();
  const inform = new V3Inform(protocolClock, engine, policy.users[0], 9, { oid: [1, 3], ticks: 0, varbinds: [] });
  const answer = (type, varbinds, options) =>
    inform.hear(message(type, varbinds, { id: unwrap(inform.message()).messageId, pdu: { id: 9 }, ...options }));
  const signed = { signer: KEYS.signer };
  expect(answer(PduType.Report, [["usmStatsUnknownEngineIDs.0", 1]], { keys: {}, at: { boots: 0, time: 0 } })).toBe(
    "again",
  );
  expect(answer(PduType.Report, [["usmStatsNotInTimeWindows.0", 1]], { keys: {} })).toBe(undefined);
  expect(answer(PduType.Report, [["usmStatsNotInTimeWindows.0", 1]], { keys: signed })).toBe("again");
  expect(unwrap(inform.message())).toMatchObject({ type: "Inform", engine: { boots: 7, time: 1000 } });
  const wrong = [
    { keys: {} },
    { keys: signed },
    { keys: new UserKeys(OPS).at(Buffer.from("other")) },
    { pdu: { id: 8 } },
  ];
  expect([...wrong, {}].map((options) => answer(PduType.Response, [], options))).toEqual([...Array(4), "done"]);
});
