import { Fragment, sequenceAfter, sequenceAt } from "../../../codec/multilink.ts";
import { isFollowed } from "../../../codec/ppp.ts";

const SLOTS = 256;
/** How long after one fragment of a control packet the next is expected. */
const WAIT_MS = 1000;

/**
 * Picks the multilink fragments that may hold a control packet. The next fragment may come on any link, and only the
 * main thread knows the bundles, so it is picked by its sequence number alone.
 */
export class ControlFragments {
  private readonly awaited = new Int32Array(SLOTS).fill(-1);
  private readonly deadlines = new Float64Array(SLOTS);

  /** The header is at `at`, and has been captured. */
  includes(bytes: DataView, at: number, end: number, headerSize: number, time: number): boolean {
    if (bytes.getUint8(at) & Fragment.Begins) {
      return at + headerSize + 2 <= end && isFollowed(bytes.getUint16(at + headerSize));
    }
    const sequence = sequenceAt(bytes, at, headerSize);
    return this.awaited[sequence % SLOTS] === sequence && time <= this.deadlines[sequence % SLOTS];
  }

  /** Call for a fragment that it includes. */
  awaitNext(bytes: DataView, at: number, headerSize: number, time: number): void {
    if (bytes.getUint8(at) & Fragment.Ends) return;
    const next = sequenceAfter(sequenceAt(bytes, at, headerSize), headerSize);
    this.awaited[next % SLOTS] = next;
    this.deadlines[next % SLOTS] = time + WAIT_MS;
  }
}
