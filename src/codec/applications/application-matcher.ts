import type { Payload } from "../payload.ts";

/** Tells a flow's application from its first payloads. */
export class ApplicationMatcher {
  /** `words[at]` is all that is kept for a flow, and is 0 at first. Returns whether it needs no more payloads. */
  inspect(_payload: Payload, _words: Int32Array, _at: number): boolean {
    return true;
  }
}
