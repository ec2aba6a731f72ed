import { createHash, hash as hashOnce } from "node:crypto";
import { AUTH_PROTOCOLS, type AuthName } from "./algorithms.ts";

export interface Signer {
  readonly macLength: number;
  sign(message: Uint8Array): Uint8Array;
}

/** As a string, because a Buffer would get memory of its own. Node has `hash` since 20.12. */
function digest(hash: AuthName, parts: Uint8Array[]): string {
  const text = Buffer.concat(parts);
  return hashOnce?.(hash, text, "binary") ?? createHash(hash).update(text).digest("binary");
}

/** HMAC, written out as in RFC 3414, section 6.3.1, because setting up Node's own HMAC costs more than both hashes. */
export function signerOf(hash: AuthName, localKey: Uint8Array): Signer {
  const { macLength, blockLength } = AUTH_PROTOCOLS[hash];
  const [inner, outer] = [0x36, 0x5c].map((pad) =>
    Uint8Array.from({ length: blockLength }, (_, i) => (localKey.at(i) ?? 0) ^ pad),
  );
  return {
    macLength,
    sign(message) {
      const first = Buffer.from(digest(hash, [inner, message]), "binary");
      return Buffer.from(digest(hash, [outer, first]).slice(0, macLength), "binary");
    },
  };
}
