import type { Payload } from "../payload.ts";

export enum Search {
  GoesOn,
  Found,
  Failed,
}

export interface FinderSettings {
  /** Whether decrypting QUIC has a budget. A file or a pipe has none. */
  readonly hasBudget: boolean;
  onNoRoom(): void;
  onNoBudget(): void;
}

/** Finds the server name in a flow's TLS or QUIC ClientHello, or in its HTTP request. */
export class ServerNameFinder {
  /** After Search.Found: the name, in lower case and with only the characters of a host name or an IP address. */
  readonly name = new Uint8Array(256);
  nameLength = 0;

  constructor(_settings: FinderSettings) {}

  /**
   * `flow` is a number that no other flow has until this one is released or its search is over. `words[at]` is kept for
   * the flow, and is 0 at first.
   */
  inspect(_payload: Payload, _flow: number, _words: Int32Array, _at: number): Search {
    return Search.Failed;
  }

  /** For a flow that ends while its search goes on. */
  release(_flow: number, _words: Int32Array, _at: number): void {}
}
