// ClientHellos in TLS, DTLS and QUIC, built as their senders build them.
import { createCipheriv, createHmac } from "node:crypto";

export const hex = (text) => Buffer.from(text.replace(/\s/g, ""), "hex");
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, "latin1")));

function integer(size, value) {
  const bytes = Buffer.alloc(size);
  bytes.writeUintBE(value, 0, size);
  return bytes;
}

const vector = (size, ...parts) => join(integer(size, join(...parts).length), ...parts);
const extension = (type, data) => join(integer(2, type), vector(2, data));

/** `before` and `after` are the sizes of the extensions around the name. With a `cookie`, it is of DTLS. */
export function helloBody(name, { before = 40, after = 40, cookie = undefined } = {}) {
  return join(
    hex(cookie === undefined ? "0303" : "fefd"),
    Buffer.alloc(32, 7),
    vector(1, Buffer.alloc(32, 9)),
    cookie === undefined ? "" : vector(1, cookie),
    vector(2, hex("1301 1302 c02f")),
    vector(1, hex("00")),
    vector(
      2,
      extension(0x0a0a, ""),
      extension(51, Buffer.alloc(before, 0xa5)),
      name === undefined ? "" : extension(0, vector(2, hex("00"), vector(2, name))),
      extension(21, Buffer.alloc(after)),
    ),
  );
}

export const clientHello = (name, sizes = {}) => join(hex("01"), vector(3, helloBody(name, sizes)));

/** The pieces between the cuts, as { offset, data }. A cut is taken modulo the length. */
export function pieces(bytes, cuts = []) {
  const offsets = [...new Set([0, ...cuts.map((cut) => cut % bytes.length)])].sort((a, b) => a - b);
  return offsets.map((offset, i) => ({ offset, data: bytes.subarray(offset, offsets[i + 1]) }));
}

export function tlsRecords(message, cuts = []) {
  return join(...pieces(message, cuts).map(({ data }) => join(hex("160301"), vector(2, data))));
}

export function dtlsRecord(body, { offset, data } = { offset: 0, data: body }, sequence = 0) {
  const fragment = join(hex("01"), integer(3, body.length), integer(2, sequence), integer(3, offset), vector(3, data));
  return join(hex("16 feff 0000 000000000000"), vector(2, fragment));
}

const varint = (value) =>
  value < 64 ? integer(1, value) : value < 16_384 ? integer(2, 0x4000 + value) : integer(4, 2 ** 31 + value);

export const cryptoFrame = ({ offset = 0, data }) => join(hex("06"), varint(offset), varint(data.length), data);

const QUIC = {
  1: { field: "00000001", initialType: 0, salt: "38762cf7f55934b34d179ae6a4c80cadccbb7f0a", prefix: "quic" },
  2: { field: "6b3343cf", initialType: 1, salt: "0dede3def700a6db819381be6e269dcbf9bd2ed9", prefix: "quicv2" },
};

const hmac = (key, text) => createHmac("sha256", key).update(text).digest();
const expand = (secret, label, size) =>
  hmac(secret, join(integer(2, size), vector(1, `tls13 ${label}`), hex("00 01"))).subarray(0, size);

/** A protected Initial packet with these frames. Its keys are those of `keyId`, and of the `sender`. */
export function initial(frames, options = {}) {
  const { version = 1, id = hex("8394c8f03e515708"), keyId = id, sender = "client", token = "" } = options;
  const { number = 0, numberSize = 1, paddedTo = 20 } = options;
  const { field, initialType, salt, prefix } = QUIC[version];
  const secret = expand(hmac(hex(salt), keyId), `${sender} in`, 32);
  const plain = join(...frames, Buffer.alloc(Math.max(paddedTo - join(...frames).length, 0)));
  const header = join(
    [0xc0 | (initialType << 4) | (numberSize - 1)],
    hex(field),
    vector(1, id),
    vector(1, ""),
    varint(token.length),
    token,
    varint(numberSize + plain.length + 16),
    integer(numberSize, number),
  );
  const nonce = expand(secret, `${prefix} iv`, 12);
  nonce.writeInt32BE(nonce.readInt32BE(8) ^ number, 8);
  const cipher = createCipheriv("aes-128-gcm", expand(secret, `${prefix} key`, 16), nonce).setAAD(header);
  const packet = join(header, cipher.update(plain), cipher.final(), cipher.getAuthTag());
  const numberAt = header.length - numberSize;
  const sample = packet.subarray(numberAt + 4, numberAt + 20);
  const mask = createCipheriv("aes-128-ecb", expand(secret, `${prefix} hp`, 16), null).update(sample);
  packet[0] ^= mask[0] & 0x0f;
  for (let i = 0; i < numberSize; i++) packet[numberAt + i] ^= mask[1 + i];
  return packet;
}
