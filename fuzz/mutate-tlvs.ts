// Changes one element of a list of types, lengths and values, and keeps the lengths right.
import type { Random } from "../src/random.ts";
import { mutateOctets } from "./mutate.ts";

const SIZES = [0, 1, 2, 3, 4, 5, 6, 20, 21, 32, 33, 128, 255, 256, 257];

export interface TlvLayout {
  /** Where the list starts. The two octets before it may hold the length of the message, less `uncounted`. */
  readonly start: number;
  readonly uncounted?: number;
  /** An element's header ends with its length, of so many bits. */
  readonly headerSize: number;
  readonly lengthBits: number;
  readonly lengthCountsHeader?: boolean;
}

export function tlvMutator(layout: TlvLayout): (message: Buffer, random: Random, donor: Buffer) => Buffer {
  const { start, uncounted, headerSize } = layout;
  const mask = 2 ** layout.lengthBits - 1;
  const counted = layout.lengthCountsHeader ? headerSize : 0;

  function split(message: Buffer): Buffer[] {
    const elements: Buffer[] = [];
    for (let at = start; at + headerSize <= message.length; ) {
      const size = headerSize + Math.max((message.readUInt16BE(at + headerSize - 2) & mask) - counted, 0);
      elements.push(message.subarray(at, at + size));
      at += size;
    }
    return elements;
  }

  function withValue(element: Buffer, value: Buffer): Buffer {
    const changed = Buffer.concat([element.subarray(0, headerSize), value.subarray(0, mask - counted)]);
    const others = changed.readUInt16BE(headerSize - 2) & ~mask;
    changed.writeUInt16BE(others | (changed.length - headerSize + counted), headerSize - 2);
    return changed;
  }

  return (message, random, donor) => {
    const elements = split(message);
    if (elements.length === 0) return mutateOctets(message, random, donor);
    const place = random.below(elements.length);
    const element = elements[place];
    const value = element.subarray(headerSize);
    const replacements = [
      () => [],
      () => [element, random.pick([element, ...split(donor)])],
      () => [withValue(element, mutateOctets(value, random, donor))],
      () => [withValue(element, value.subarray(0, -1))],
      () => [withValue(element, Buffer.concat([value, Buffer.alloc(257, 0x31)], random.pick(SIZES)))],
    ];
    const result = Buffer.concat([
      message.subarray(0, start),
      ...elements.toSpliced(place, 1, ...random.pick(replacements)()),
    ]);
    if (uncounted !== undefined) result.writeUInt16BE(result.length - uncounted, start - 2);
    return result;
  };
}
