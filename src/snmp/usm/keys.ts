import { createCipheriv, createDecipheriv, createHash, createSecretKey } from "node:crypto";
import { type AuthName, Level, PRIV_PROTOCOLS, type PrivName } from "./algorithms.ts";
import { type Signer, signerOf } from "./signer.ts";

/** There is no `priv` without `auth`. */
export interface Credentials {
  readonly auth?: { readonly algorithm: AuthName; readonly password: string };
  readonly priv?: { readonly algorithm: PrivName; readonly password: string };
}

export interface Cipher {
  encrypt(iv: Uint8Array, text: Uint8Array): Uint8Array;
  decrypt(iv: Uint8Array, text: Uint8Array): Uint8Array;
}

/** A user's keys at one engine. */
export interface LocalKeys {
  readonly signer?: Signer;
  readonly cipher?: Cipher;
}

const STRETCHED_LENGTH = 2 ** 20;

/** RFC 3414, appendix A.2. It takes a few milliseconds. */
export function passwordToKey(hash: AuthName, password: string): Buffer {
  return createHash(hash).update(Buffer.alloc(STRETCHED_LENGTH, password)).digest();
}

/** RFC 3414, section 2.6. */
export function localise(hash: AuthName, key: Uint8Array, engineId: Uint8Array): Buffer {
  return createHash(hash).update(key).update(engineId).update(key).digest();
}

function cipherOf(algorithm: PrivName, hash: AuthName, localKey: Buffer): Cipher {
  const { cipher, keyLength } = PRIV_PROTOCOLS[algorithm];
  // A key that is too short for AES-256 is followed by its own hash, as in net-snmp.
  const extended = Buffer.concat([localKey, createHash(hash).update(localKey).digest()]);
  const key = createSecretKey(extended.subarray(0, keyLength));
  // CFB holds nothing back, so there is no final block.
  return {
    encrypt: (iv, text) => createCipheriv(cipher, key, iv).update(text),
    decrypt: (iv, text) => createDecipheriv(cipher, key, iv).update(text),
  };
}

/** A user's algorithms and passwords. Keys are derived at their first use, which keeps that out of the start. */
export class UserKeys {
  readonly level: Level;
  readonly auth: AuthName | undefined;
  readonly priv: PrivName | undefined;
  readonly #credentials: Credentials;
  #authKey: Buffer | undefined;
  #privKey: Buffer | undefined;

  constructor({ auth, priv }: Credentials) {
    this.#credentials = { auth, priv };
    this.auth = auth?.algorithm;
    this.priv = priv?.algorithm;
    this.level = auth ? (priv ? Level.AuthPriv : Level.AuthNoPriv) : Level.NoAuthNoPriv;
  }

  at(engineId: Uint8Array): LocalKeys {
    const { auth, priv } = this.#credentials;
    if (!auth) return {};
    const hash = auth.algorithm;
    this.#authKey ??= passwordToKey(hash, auth.password);
    const signer = signerOf(hash, localise(hash, this.#authKey, engineId));
    if (!priv) return { signer };
    this.#privKey ??= passwordToKey(hash, priv.password);
    return { signer, cipher: cipherOf(priv.algorithm, hash, localise(hash, this.#privKey, engineId)) };
  }
}
