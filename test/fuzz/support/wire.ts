// Messages as frames, and the first octet with which a message says how it arrives.
import { HEADROOM } from "../../../src/capture/frame.ts";
import { frameOf } from "../../support/hand-fed-source.ts";

/** Its memory ends where it does, so a read past its end throws. */
export function fencedFrame(bytes, fields = {}) {
  const memory = Buffer.concat([Buffer.alloc(HEADROOM), bytes]);
  return frameOf(memory, { start: HEADROOM, captured: bytes.length, length: bytes.length, ...fields });
}

const UNCAPTURED = [0, 0, 0, 0, 1, 4, 1500, 70_000];
const PAUSES_MS = [0, 0, 1000, 200_000];

/** | pause: 2 bits | octets that were not captured: 3 | for the target: 3 | */
export function arrival(message) {
  const [first = 0] = message;
  const bytes = message.subarray(1);
  return {
    bytes,
    pause: PAUSES_MS[first >> 6],
    length: bytes.length + UNCAPTURED[(first >> 3) & 7],
    choice: first & 7,
  };
}

export const arriving = (bytes, choice = 0, pause = 0) => Buffer.concat([Buffer.of((pause << 6) | choice), bytes]);

export async function wait({ dataClock, protocolClock }, ms) {
  if (ms > 0) for (const clock of [dataClock, protocolClock]) await clock.advanceTo(clock.now() + ms);
}
