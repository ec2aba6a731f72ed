// Checks the response to a challenge: CHAP and EAP with MD5 (RFC 1994, RFC 3748), and MS-CHAP (RFC 2433, RFC 2759).
//
//   MS-CHAP:     | LAN Manager response (24) | NT response (24) | 1 if the NT response counts |
//   MS-CHAP v2:  | the peer's challenge (16) | 0 (8) | NT response (24) | 0 |
import { createCipheriv, createHash } from "node:crypto";
import { createRequire } from "node:module";
import type { AuthProtocol } from "../../codec/ppp.ts";

export const MD5_SIZE = 16;
export const MS_CHAP_SIZE = 49;
/** The two versions of MS-CHAP differ in the size of their challenge. */
export const MS_CHAP_VERSIONS: Readonly<Record<number, AuthProtocol>> = { 8: "msChap", 16: "msChapV2" };

export interface Response {
  readonly id: number;
  readonly challenge: Buffer;
  readonly value: Buffer;
  readonly name: Buffer;
}

type Md4 = typeof import("js-md4").md4;

/** OpenSSL 3 offers MD4 only in its legacy provider. */
let md4: Md4 | undefined;

function passwordHash(secret: Uint8Array): Buffer {
  const loaded: Md4 = md4 ?? createRequire(import.meta.url)("js-md4");
  md4 = loaded;
  const password = Buffer.from(Buffer.from(secret).toString(), "utf16le");
  return Buffer.from(loaded.create().update(password).array());
}

/** Single DES is triple DES with one key three times. Each octet of a key has seven bits, and one for parity. */
function des(block: Buffer, sevenOctets: Buffer): Buffer {
  const bits = BigInt(`0x${sevenOctets.toString("hex")}`);
  const key = Uint8Array.from({ length: 8 }, (_, i) => Number((bits >> BigInt(49 - 7 * i)) & 0x7fn) << 1);
  return createCipheriv("des-ede3", Buffer.concat([key, key, key]), null)
    .setAutoPadding(false)
    .update(block);
}

function ntResponse(challenge: Buffer, secret: Uint8Array): Buffer {
  const keys = Buffer.concat([passwordHash(secret)], 21);
  return Buffer.concat([0, 7, 14].map((at) => des(challenge, keys.subarray(at, at + 7))));
}

/** A Windows domain in front of the name is left out (RFC 2759, section 8.2). */
function challengeHash({ challenge, value, name }: Response): Buffer {
  const user = name.subarray(name.lastIndexOf("\\") + 1);
  return createHash("sha1").update(value.subarray(0, 16)).update(challenge).update(user).digest().subarray(0, 8);
}

/** A test of whether a secret gives the response, or undefined if the response is of no kind that can be checked. */
export function proofIn(protocol: AuthProtocol, response: Response): ((secret: Uint8Array) => boolean) | undefined {
  const { id, challenge, value } = response;
  if ((protocol === "chap" || protocol === "eap") && value.length === MD5_SIZE) {
    return (secret) =>
      createHash("md5").update(Uint8Array.of(id)).update(secret).update(challenge).digest().equals(value);
  }
  if (value.length !== MS_CHAP_SIZE || MS_CHAP_VERSIONS[challenge.length] !== protocol) return undefined;
  if (protocol === "msChap" && value[48] !== 1) return undefined;
  return (secret) =>
    ntResponse(protocol === "msChap" ? challenge : challengeHash(response), secret).equals(value.subarray(24, 48));
}
