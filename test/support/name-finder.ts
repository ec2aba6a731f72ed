// Shows payloads to a ServerNameFinder as the flow table does.
import { Payload } from "../../src/codec/payload.ts";
import { Search, ServerNameFinder } from "../../src/codec/server-names/server-name-finder.ts";

/** The sequence numbers of a hello wrap. */
const FIRST_SEQUENCE = 2 ** 31 - 100;
const MARGIN = 3;

export function nameFinder({ hasBudget = false } = {}) {
  const probe = { noRoom: 0, noBudget: 0, ticks: 0, flow };
  const finder = new ServerNameFinder({
    hasBudget,
    onNoRoom: () => probe.noRoom++,
    onNoBudget: () => probe.noBudget++,
  });
  let flows = 0;

  /** Its `name` is undefined while the search goes on, and null once that has failed. */
  function flow({ isTcp = true, hasHandshake = isTcp, isReversed = false } = {}) {
    const [number, words, next] = [flows++, new Int32Array(2), [0, 0]];
    const self = {
      name: undefined,
      /** The memory ends where the data does, so a read past its end throws. */
      send(data, { side = 0, offset = next[side], uncaptured = 0 } = {}) {
        next[side] = offset + data.length + uncaptured;
        if (self.name !== undefined) return self;
        const memory = new Uint8Array(2 * MARGIN + data.length);
        memory.set(Buffer.from(data, "latin1"), 2 * MARGIN);
        const payload = Object.assign(new Payload(), {
          bytes: new DataView(memory.buffer, MARGIN),
          start: MARGIN,
          end: MARGIN + data.length,
          length: data.length + uncaptured,
          isTcp,
          hasHandshake,
          isFromClient: (side === 0) !== isReversed,
          sequence: isTcp ? (FIRST_SEQUENCE + offset) | 0 : 0,
          firstSequence: hasHandshake ? FIRST_SEQUENCE : 1,
          ticks: probe.ticks,
        });
        const search = finder.inspect(payload, number, words, 1);
        if (search === Search.Failed) self.name = null;
        if (search === Search.Found) self.name = String.fromCharCode(...finder.name.subarray(0, finder.nameLength));
        return self;
      },
      reply: (data) => self.send(data, { side: 1 }),
      sendPieces(pieces, base = 0) {
        for (const { offset, data } of pieces) self.send(data, { offset: base + offset });
        return self;
      },
      end() {
        if (self.name === undefined) finder.release(number, words, 1);
      },
    };
    return self;
  }
  return probe;
}

export const tcpFlow = (options = {}) => nameFinder().flow(options);
export const udpFlow = (options = {}) => nameFinder().flow({ isTcp: false, ...options });
