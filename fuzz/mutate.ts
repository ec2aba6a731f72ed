// Changes to inputs that need no knowledge of their format.
import type { Random } from "../src/random.ts";
import type { Input, Target } from "./target.ts";
import type { Comparison } from "./trace.ts";

const MAX_MESSAGES = 64;
const MAX_MESSAGE_SIZE = 4096;
/** How much of a header a length may leave out of its count. */
const MAX_HEADER = 8;

/** Where fields and counters overflow. */
export const EDGES = [0, 2, 4, 5, 6, 7, 8, 15, 16, 24, 31, 32].flatMap((bits) => [2 ** bits - 1, 2 ** bits]);

function encoded(value: number, size: number, isLittleEndian: boolean): Buffer {
  const word = Buffer.alloc(4);
  word.writeInt32BE(value | 0);
  return isLittleEndian ? word.subarray(4 - size).reverse() : word.subarray(4 - size);
}

/** Mostly small. */
function lengthUpTo(most: number, random: Random): number {
  return 1 + random.below(random.pick([2, 8, 32, most]));
}

/** Replaces some octets, and corrects what look like the lengths of the structures around them. */
function resized(message: Buffer, at: number, removed: number, added: Buffer, random: Random): Buffer {
  const result = Buffer.concat([message.subarray(0, at), added, message.subarray(at + removed)]);
  if (random.below(4) === 0) return result;
  let hasInnermost = false;
  for (let field = at - 1; field >= 0; field--) {
    const end = field + 1 + message[field];
    const reachesEnd = end >= message.length && end <= message.length + MAX_HEADER;
    const surrounds = !hasInnermost && message[field] > 0 && end >= at + removed && end < message.length;
    if (!(reachesEnd || surrounds) || random.below(4) === 0) continue;
    hasInnermost = true;
    const length = message[field] + result.length - message.length;
    result[field] = length;
    if (length > 0xff && field > 0) result[field - 1] += length >> 8;
  }
  return result;
}

/** Finds the number that the code had, and puts the one that it wanted there. */
function satisfying(message: Buffer, [had, wanted]: Comparison, random: Random): Buffer {
  const needed = Math.max(had >>> 0, wanted >>> 0);
  const size = needed > 0xffff ? 4 : needed > 0xff ? 2 : 1;
  const isLittleEndian = random.below(4) === 0;
  const pattern = encoded(had, size, isLittleEndian);
  const later = message.indexOf(pattern, random.below(message.length));
  const at = later < 0 ? message.indexOf(pattern) : later;
  const result = Buffer.from(message);
  encoded(wanted, size, isLittleEndian).copy(result, at < 0 ? random.below(message.length) : at);
  return result;
}

export function mutateOctets(message: Buffer, random: Random, donor: Buffer): Buffer {
  // Headers come first, and hold most of what a parser looks at.
  const at = random.below(Math.min(message.length + 1, random.pick([64, MAX_MESSAGE_SIZE])));
  const from = random.below(donor.length);
  const piece = donor.subarray(from, from + lengthUpTo(donor.length, random));
  const overwritten = (octets: Buffer): Buffer => {
    const result = Buffer.from(message);
    octets.copy(result, at);
    return result;
  };
  const octet = message.at(at) ?? 0;
  const changes = [
    () => overwritten(Buffer.of(octet ^ (1 << random.below(8)))),
    () => overwritten(Buffer.of(octet + random.below(9) - 4)),
    () => overwritten(Buffer.of(random.below(256))),
    () => overwritten(Buffer.of(random.below(16))),
    () => overwritten(encoded(random.pick(EDGES), random.pick([1, 2, 4]), random.below(4) === 0)),
    () => overwritten(piece),
    () => resized(message, at, 0, piece, random),
    () => resized(message, at, 0, Buffer.alloc(lengthUpTo(600, random), random.pick([0, 0x31, 0xff, octet])), random),
    () => resized(message, at, Math.min(lengthUpTo(64, random), message.length - at), Buffer.of(), random),
    () => resized(message, at, message.length - at, Buffer.of(), random),
  ];
  return random.pick(changes)();
}

function reordered(messages: Buffer[], random: Random, donor: Input): Buffer[] {
  const at = random.below(messages.length + 1);
  const runOf = (input: Input): Buffer[] => {
    const from = random.below(input.length);
    return input.slice(from, from + lengthUpTo(input.length, random));
  };
  const changes = [
    () => messages.toSpliced(at, lengthUpTo(2, random)),
    () => messages.toSpliced(at, 0, ...runOf(messages)),
    () => messages.toSpliced(at, 0, ...runOf(donor)),
    () => messages.toSpliced(at, messages.length, ...runOf(donor)),
  ];
  const result = random.pick(changes)();
  return result.length > 0 ? result.slice(0, MAX_MESSAGES) : messages;
}

/** An input, and the comparisons that failed when it ran. */
export interface Entry {
  readonly input: Input;
  readonly comparisons: readonly Comparison[];
}

export function mutate({ input, comparisons }: Entry, donor: Input, target: Target, random: Random): Input {
  let messages = [...input];
  let place = random.below(messages.length);
  for (let changes = random.pick([1, 1, 1, 2, 2, 4, 8]); changes > 0; changes--) {
    if (place >= messages.length || random.below(2) === 0) place = random.below(messages.length);
    const [message, choice] = [messages[place], random.below(8)];
    if (choice === 0 && !target.isSingle) {
      messages = reordered(messages, random, donor);
      continue;
    }
    const changed =
      choice === 1 && comparisons.length > 0
        ? satisfying(message, random.pick(comparisons), random)
        : (choice > 2 && target.mutate ? target.mutate : mutateOctets)(message, random, random.pick(donor));
    messages[place] = changed.subarray(0, MAX_MESSAGE_SIZE);
  }
  return messages;
}
