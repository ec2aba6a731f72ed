/**
 * What is kept for a flow.
 *
 *     | key: 16 bits | misses: 2 | payloads: 4 | Unmatched | NoHandshake | Found | application: 7 |
 *
 * Without Found, the application is a candidate: a weak signature has matched once, and left the key.
 */
export enum ApplicationWord {
  Application = 0x7f,
  Found = 1 << 7,
  /** The client and the server may be the wrong way round. */
  NoHandshake = 1 << 8,
  /** The flow's opening was seen, and no payload has looked like the application of its port. */
  Unmatched = 1 << 9,
  OnePayload = 1 << 10,
  Payloads = 0xf << 10,
  /** Counts the payloads since the candidate's. */
  OneMiss = 1 << 14,
  Misses = 3 << 14,
  KeyShift = 16,
  /** The bits that stay when the application changes. */
  History = NoHandshake | Unmatched | Payloads,
}
