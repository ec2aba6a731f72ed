// Packets and whole exchanges for the audit's tests. A script is a list of them, with pauses in milliseconds between.
import { createHash } from "node:crypto";
import { halfWords, ipv4Address } from "../../../src/codec/frame-builder.ts";
import { Code, Protocol } from "../../../src/codec/ppp.ts";
import * as frames from "../../../src/features/ppp/demo/ppp-frames.ts";
import { ALICE } from "../../support/ppp.ts";

export const { fromConcentrator: down, fromSubscriber: up, option, packet, echoing } = frames;
export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const word = (value) => halfWords(value >>> 16, value);
const counted = (value) => Buffer.concat([Buffer.of(value.length), Buffer.from(value)]);
const other = (from) => (from === up ? down : up);

export const online = (changes = {}) => frames.connecting({ ...ALICE, ...changes });
/** Up to the end of authentication. */
export const authenticated = (changes) => online(changes).slice(0, 7);
/** `make` gives what is sent in each round. */
export const rounds = (count, pause, make) => Array.from({ length: count }, (_, i) => [pause, make(i + 1)]).flat(2);
export const lcp = (from, code, id, ...parts) => from(packet(Protocol.Lcp, code, id, ...parts));
export const ipcp = (from, code, id, ...parts) => from(packet(Protocol.Ipcp, code, id, ...parts));
export const address = (type, text) => option(type, ipv4Address(text));

/** A request and its answer, which repeats the options unless it is given others. */
export function asked(from, protocol, id, options, code = Code.ConfigureAck, answer = options) {
  return [
    from(packet(protocol, Code.ConfigureRequest, id, ...options)),
    other(from)(packet(protocol, code, id, ...answer)),
  ];
}

const METHODS = { chap: "c223 05", msChap: "c223 80", msChapV2: "c223 81", pap: "c023", eap: "c227" };
export const method = (name) => option(3, hex(METHODS[name]));

/** LCP, with the protocol by which each end is to authenticate itself. */
export function opening(subscriber, concentrator, options = []) {
  const of = (name, magic) => [...(name ? [method(name)] : []), option(5, word(magic)), ...options];
  return [
    ...asked(up, Protocol.Lcp, 1, of(concentrator, 0x05050002)),
    ...asked(down, Protocol.Lcp, 1, of(subscriber, 0x0c0c0001)),
  ];
}

/** The subscriber asks for an address, and for the values of `given`, and gets them. */
export function addressing(given = {}, own = ALICE.address) {
  const all = Object.entries({ 3: own, ...given });
  const options = all.map(([type, value]) => address(Number(type), value));
  const blanks = all.map(([type]) => address(Number(type), "0.0.0.0"));
  return [
    ...asked(down, Protocol.Ipcp, 1, [address(3, "100.64.0.1")]),
    ...asked(up, Protocol.Ipcp, 1, blanks, Code.ConfigureNak, options),
    ...asked(up, Protocol.Ipcp, 2, options),
  ];
}

const CHALLENGE = hex("000102030405060708090a0b0c0d0e0f");
const md5 = (id, secret) => createHash("md5").update(Buffer.of(id)).update(secret).update(CHALLENGE).digest();

/** The secrets that `proving` uses. Those of MS-CHAP are the examples of RFC 2433 (B.2) and RFC 2759 (9.2). */
export const SECRETS = { chap: "secret", msChap: "MyPw", msChapV2: "clientPass", pap: "secret", eap: "secret" };
const MS_CHAP = {
  msChap: ["102db5df085d3041", `${"00".repeat(24)} 4e9d3c8f9cfd385d5bf4d3246791956ca4c351ab409a3d61 01`],
  msChapV2: [
    "5b5d7c7d7b3f2f3e3c2c602132262628",
    `21402324255e262a28295f2b3a337c7e ${"00".repeat(8)} 82309ecd8d708b5ea08faa3981cd83544233114a3d85d6df 00`,
  ],
};

/** One end authenticates itself. The last packet is the outcome. */
export function proving(from, protocol, { name = "User", isWrong = false, isRefused = isWrong, id = 7 } = {}) {
  const peer = other(from);
  const secret = isWrong ? "mistyped" : SECRETS[protocol];
  if (protocol === "pap") {
    return [
      from(packet(Protocol.Pap, 1, id, counted(name), counted(secret))),
      peer(packet(Protocol.Pap, isRefused ? 3 : 2, id, counted(""))),
    ];
  }
  if (protocol === "eap") {
    return [
      peer(packet(Protocol.Eap, 1, id, Buffer.of(1))),
      from(packet(Protocol.Eap, 2, id, Buffer.of(1), Buffer.from(name))),
      peer(packet(Protocol.Eap, 1, id + 1, Buffer.of(4), counted(CHALLENGE))),
      from(packet(Protocol.Eap, 2, id + 1, Buffer.of(4), counted(md5(id + 1, secret)))),
      peer(packet(Protocol.Eap, isRefused ? 4 : 3, id + 1)),
    ];
  }
  const [challenge, response] = MS_CHAP[protocol]?.map(hex) ?? [CHALLENGE, md5(id, secret)];
  if (isWrong && MS_CHAP[protocol]) response[47] ^= 1;
  return [
    peer(packet(Protocol.Chap, 1, id, counted(challenge), Buffer.from("peer"))),
    from(packet(Protocol.Chap, 2, id, counted(response), Buffer.from(name))),
    peer(packet(Protocol.Chap, isRefused ? 4 : 3, id)),
  ];
}

/** Both ends authenticate themselves, the subscriber first unless `isConcentratorFirst`. */
export function mutually(protocol, { isConcentratorFirst = false, ...concentrator } = {}) {
  const turns = [proving(up, protocol, { id: 20 }), proving(down, protocol, concentrator)];
  return [...opening(protocol, protocol), ...(isConcentratorFirst ? turns.reverse() : turns).flat(), ...addressing()];
}

export function ipv4(transport, payload, { source = "198.51.100.1", destination = ALICE.address, ttl = 60 } = {}) {
  const header = halfWords(0x4500, 20 + payload.length, 1, 0, (ttl << 8) | transport, 0);
  return Buffer.concat([halfWords(Protocol.IPv4), header, ipv4Address(source), ipv4Address(destination), payload]);
}

export const LINK_LOCAL = hex("fe80 0000 0000 0000 0000 0000 0000 0001");
export const PREFIX = hex("2001 0db8 0001 0000 0000 0000 0000 0000");
const REMOTE = hex("2001 0db8 0099 0000 0000 0000 0000 0099");
const ALL_NODES = hex("ff02 0000 0000 0000 0000 0000 0000 0001");

export function ipv6(transport, payload, { source = REMOTE, hops = 60 } = {}) {
  return Buffer.concat([
    halfWords(Protocol.IPv6, 0x6000, 0, payload.length, (transport << 8) | hops),
    source,
    ALL_NODES,
    payload,
  ]);
}

/** A SYN-ACK whose MSS comes after two other options. */
export const synAck = (mss) =>
  Buffer.concat([hex("01bb c350 00000001 00000001 7012 ffff 0000 0000 01 030307 0204"), halfWords(mss)]);
export const solicitation = () => up(ipv6(58, hex("8500 0000 0000 0000"), { source: LINK_LOCAL, hops: 255 }));

export function advertisement(changes = {}) {
  const { flags = 0, lifetime = 1800, reachable = 0, retransmit = 0, more = Buffer.alloc(0) } = changes;
  const { prefix = PREFIX, length = 64, prefixFlags = 0xc0, valid = 2_592_000, preferred = 604_800 } = changes;
  const fixed = [halfWords(0x8600, 0, 0x4000 | flags, lifetime), word(reachable), word(retransmit)];
  const information = [Buffer.of(3, 4, length, prefixFlags), word(valid), word(preferred), word(0), prefix];
  return down(ipv6(58, Buffer.concat([...fixed, ...information, more]), { source: LINK_LOCAL, hops: 255 }));
}
