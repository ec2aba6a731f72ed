// SNMPv3 messages are changed in the clear, and then sealed with the right keys, so that they get past authentication.
import { formatBer, parseBer } from "../../../fuzz/mutate-ber.ts";
import { UserKeys } from "../../../src/snmp/usm/keys.ts";
import { v3Message } from "../../../src/snmp/usm/message.ts";
import { Tag } from "../../../src/snmp/wire/value.ts";
import { pack } from "../../support/captures.ts";

export const ENGINE = { id: Buffer.from("80001f880501020304", "hex"), boots: 1, time: 0 };

const auth = (algorithm) => ({ algorithm, password: "for signing" });
export const USERS = [
  { name: "guest", access: "read" },
  { name: "signer", access: "write", auth: auth("sha512") },
  { name: "secret", access: "write", auth: auth("sha256"), priv: { algorithm: "aes256", password: "for hiding" } },
];

const KEYS = new Map(USERS.map((user) => [user.name, new UserKeys(user).at(ENGINE.id)]));

export const keysOf = (userName) => KEYS.get(Buffer.from(userName).toString()) ?? {};

/** A message with the user's flags, but with zeros for its MAC and salt, and its scoped PDU in the clear. */
export function draft(name, pdu, fields = {}) {
  const outgoing = {
    id: 1,
    isReportable: true,
    engine: ENGINE,
    userName: Buffer.from(name),
    contextEngineId: ENGINE.id,
  };
  const nodes = parseBer(v3Message({ ...outgoing, keys: {}, ...fields }, pdu));
  const { header, parameters } = partsOf(nodes);
  const { signer, cipher } = keysOf(name);
  header[2].contents[0] |= (signer ? 1 : 0) | (cipher ? 2 : 0);
  parameters[4].contents = Buffer.alloc(signer?.macLength ?? 0);
  parameters[5].contents = Buffer.alloc(cipher ? 8 : 0);
  return formatBer(nodes);
}

const childrenOf = (node) => (Array.isArray(node?.contents) ? node.contents : []);
const octetsOf = (node) => (Buffer.isBuffer(node?.contents) ? node.contents : Buffer.of());
const numberOf = (node) => octetsOf(node).reduce((value, octet) => (value << 8) | octet, 0);

export function partsOf(nodes) {
  const [, header, wrapper, data] = childrenOf(nodes?.[0]);
  return { header: childrenOf(header), parameters: childrenOf(childrenOf(wrapper)[0]), data };
}

/** Encrypts and signs a draft, as far as its shape allows. A MAC that is no longer zeros stays as wrong as it is. */
export function sealed(message) {
  const nodes = parseBer(message);
  const { header, parameters, data } = partsOf(nodes);
  const [, boots, time, user, mac, salt] = parameters;
  const { signer, cipher } = keysOf(octetsOf(user));
  if (!signer || !data || !salt || octetsOf(mac).some(Boolean)) return message;
  if (cipher && numberOf(header[2]) & 2 && octetsOf(salt).length === 8) {
    const iv = pack(false, [4, numberOf(boots)], [4, numberOf(time)], salt.contents);
    Object.assign(data, { tag: Tag.OctetString, contents: cipher.encrypt(iv, formatBer([data])) });
  }
  mac.contents = signer.sign(formatBer(nodes));
  return formatBer(nodes);
}
