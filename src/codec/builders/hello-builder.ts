// Builds the hellos of TLS 1.3 (RFC 8446, 4.1), for the demo and the benchmarks.
import type { Random } from "../../random.ts";
import { halfWords } from "../frame-builder.ts";

enum Extension {
  ServerName = 0,
  Groups = 10,
  SignatureAlgorithms = 13,
  Alpn = 16,
  Versions = 43,
  KeyShare = 51,
  QuicParameters = 57,
}

const [CLIENT_HELLO, SERVER_HELLO, HANDSHAKE_RECORD] = [1, 2, 22];
const [TLS_1_2, TLS_1_3] = [0x0303, 0x0304];
const CIPHER_SUITES = [0x1301, 0x1302, 0x1303];
const SIGNATURE_ALGORITHMS = [0x0403, 0x0804, 0x0401];
const [X25519, X25519_ML_KEM] = [0x001d, 0x11ec];
const [X25519_SIZE, X25519_ML_KEM_SIZE] = [32, 1216];
/** initial_source_connection_id, which is empty: RFC 9000, 18.2. */
const QUIC_PARAMETERS = Buffer.from([0x0f, 0]);
/** It stands for what a browser sends besides, such as an encrypted hello and a ticket. Its type is reserved by RFC 8701. */
const [FILLER, FILLER_SIZE] = [0x0a0a, 300];

export function randomOctets(random: Random, size: number): Buffer {
  const octets = Buffer.alloc(size);
  for (let i = 0; i < size; i++) octets[i] = random.below(256);
  return octets;
}

/** The parts, after their length in `lengthSize` octets. */
function vector(lengthSize: number, ...parts: Uint8Array[]): Buffer {
  const octets = Buffer.concat([Buffer.alloc(lengthSize), ...parts]);
  octets.writeUintBE(octets.length - lengthSize, 0, lengthSize);
  return octets;
}

const tagged = (type: number, ...parts: Uint8Array[]): Buffer => Buffer.concat([halfWords(type), vector(2, ...parts)]);

function hello(type: number, random: Random, ...rest: Uint8Array[]): Buffer {
  return Buffer.concat([Buffer.from([type]), vector(3, halfWords(TLS_1_2), randomOctets(random, 32), ...rest)]);
}

/** As a browser's, it has a post-quantum key, so that it needs two packets, and its extensions in a random order. */
export function clientHello(name: string, random: Random, transport: "tcp" | "quic" = "tcp"): Buffer {
  const keys = [
    tagged(X25519_ML_KEM, randomOctets(random, X25519_ML_KEM_SIZE)),
    tagged(X25519, randomOctets(random, X25519_SIZE)),
  ];
  const extensions = [
    tagged(Extension.ServerName, vector(2, Buffer.alloc(1), vector(2, Buffer.from(name)))),
    tagged(Extension.Groups, vector(2, halfWords(X25519_ML_KEM, X25519))),
    tagged(Extension.SignatureAlgorithms, vector(2, halfWords(...SIGNATURE_ALGORITHMS))),
    tagged(Extension.Versions, vector(1, halfWords(TLS_1_3))),
    tagged(Extension.KeyShare, vector(2, ...keys)),
    tagged(FILLER, Buffer.alloc(FILLER_SIZE)),
  ];
  if (transport === "quic") {
    extensions.push(
      tagged(Extension.Alpn, vector(2, vector(1, Buffer.from("h3")))),
      tagged(Extension.QuicParameters, QUIC_PARAMETERS),
    );
  }
  const shuffled: Buffer[] = [];
  for (const extension of extensions) shuffled.splice(random.below(shuffled.length + 1), 0, extension);
  const suites = vector(2, halfWords(...CIPHER_SUITES));
  return hello(CLIENT_HELLO, random, vector(1), suites, vector(1, Buffer.alloc(1)), vector(2, ...shuffled));
}

export function serverHello(random: Random): Buffer {
  const extensions = vector(
    2,
    tagged(Extension.Versions, halfWords(TLS_1_3)),
    tagged(Extension.KeyShare, tagged(X25519, randomOctets(random, X25519_SIZE))),
  );
  return hello(SERVER_HELLO, random, vector(1), halfWords(CIPHER_SUITES[0]), Buffer.alloc(1), extensions);
}

/** A hello as it is sent over TCP. */
export function handshakeRecord(message: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from([HANDSHAKE_RECORD]), tagged(TLS_1_2, message)]);
}
