// The protection of a client's Initial packets: RFC 9001, section 5, and RFC 9369, section 3.3.
import type { Decipher } from "node:crypto";
import { createRequire } from "node:module";

export enum QuicVersion {
  One = 1,
  Two = 0x6b33_43cf,
}

export enum Protection {
  /** From the start of the packet number, which has at most four octets. */
  SampleOffset = 4,
  SampleSize = 16,
  TagSize = 16,
}

const [BLOCK_SIZE, DIGEST_SIZE, KEY_SIZE, IV_SIZE] = [64, 32, 16, 12];

/** HKDF-Expand-Label's input for its first block, with an empty context: RFC 8446, section 7.1. */
function expansion(label: string, size: number): string {
  const text = `tls13 ${label}`;
  return `${String.fromCharCode(0, size, text.length)}${text}\x00\x01`;
}

function constantsOf(salt: string, prefix: string): Record<"salt" | "key" | "iv" | "hp", string> {
  return {
    salt: Buffer.from(salt, "hex").toString("latin1"),
    key: expansion(`${prefix} key`, KEY_SIZE),
    iv: expansion(`${prefix} iv`, IV_SIZE),
    hp: expansion(`${prefix} hp`, KEY_SIZE),
  };
}

const VERSION_1 = constantsOf("38762cf7f55934b34d179ae6a4c80cadccbb7f0a", "quic");
const VERSION_2 = constantsOf("0dede3def700a6db819381be6e269dcbf9bd2ed9", "quicv2");
const CLIENT_IN = expansion("client in", DIGEST_SIZE);

export interface InitialKeys {
  readonly version: QuicVersion;
  readonly connectionId: string;
  readonly key: string;
  readonly iv: string;
  /** AES-ECB keeps nothing from one block to the next, so it serves all packets. */
  readonly headerCipher: Pick<Decipher, "update">;
}

function put(text: string, into: Uint8Array, offset = 0): Uint8Array {
  for (let i = 0; i < text.length; i++) into[offset + i] = text.charCodeAt(i);
  return into;
}

/** Secrets are strings with an octet in each character, since Node makes a string much faster than a Buffer. */
export class InitialCrypto {
  /** An analyser's bundle has no path of its own, and any path finds a built-in module. */
  private readonly crypto: typeof import("node:crypto") = createRequire(process.execPath)("node:crypto");
  private readonly block = new Uint8Array(BLOCK_SIZE + DIGEST_SIZE);
  /** The start of `block`, by the length of the text that follows the key. */
  private readonly views = Array.from({ length: DIGEST_SIZE + 1 }, (_, i) => this.block.subarray(0, BLOCK_SIZE + i));
  private readonly key = new Uint8Array(KEY_SIZE);
  private readonly nonce = new Uint8Array(IV_SIZE);

  keysFor(version: QuicVersion, connectionId: string): InitialKeys {
    const { salt, key, iv, hp } = version === QuicVersion.One ? VERSION_1 : VERSION_2;
    const secret = this.hmac(this.hmac(salt, connectionId), CLIENT_IN);
    const headerKey = put(this.hmac(secret, hp).slice(0, KEY_SIZE), this.key);
    return {
      version,
      connectionId,
      key: this.hmac(secret, key).slice(0, KEY_SIZE),
      iv: this.hmac(secret, iv).slice(0, IV_SIZE),
      headerCipher: this.crypto.createCipheriv("aes-128-ecb", headerKey, null),
    };
  }

  /** The frames of a packet, or undefined if these are not its keys. The packet must be long enough for a sample. */
  open(keys: InitialKeys, packet: Uint8Array, numberOffset: number): Uint8Array | undefined {
    const sample = numberOffset + Protection.SampleOffset;
    const mask = keys.headerCipher.update(packet.subarray(sample, sample + Protection.SampleSize));
    const first = packet[0] ^ (mask[0] & 0x0f);
    const numberSize = (first & 3) + 1;
    const header = Buffer.allocUnsafe(numberOffset + numberSize);
    header.set(packet.subarray(0, header.length));
    header[0] = first;
    // Nothing has been acknowledged before the hello is whole, so the truncated number is the full one.
    const nonce = put(keys.iv, this.nonce);
    for (let i = 0; i < numberSize; i++) {
      header[numberOffset + i] ^= mask[1 + i];
      nonce[IV_SIZE - numberSize + i] ^= header[numberOffset + i];
    }
    const tag = packet.length - Protection.TagSize;
    const decipher = this.crypto.createDecipheriv("aes-128-gcm", put(keys.key, this.key), nonce);
    decipher.setAAD(header).setAuthTag(packet.subarray(tag));
    const frames = decipher.update(packet.subarray(header.length, tag));
    try {
      decipher.final();
      return frames;
    } catch {
      return undefined;
    }
  }

  /** RFC 2104, for a key and a text of at most 32 octets. Two one-shot hashes cost less than one `createHmac`. */
  private hmac(key: string, text: string): string {
    return this.hashPadded(key, 0x5c, this.hashPadded(key, 0x36, text));
  }

  private hashPadded(key: string, pad: number, text: string): string {
    const { block, crypto } = this;
    for (let i = 0; i < key.length; i++) block[i] = key.charCodeAt(i) ^ pad;
    put(text, block.fill(pad, key.length, BLOCK_SIZE), BLOCK_SIZE);
    const input = this.views[text.length];
    // `hash` came with Node 20.12.
    return crypto.hash?.("sha256", input, "binary") ?? crypto.createHash("sha256").update(input).digest("binary");
  }
}
