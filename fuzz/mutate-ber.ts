// Changes one element of a BER message, and keeps the lengths around it right.

import type { Random } from "../src/random.ts";
import { BerReader, unlessMalformed } from "../src/snmp/wire/ber-reader.ts";
import { BerWriter } from "../src/snmp/wire/ber-writer.ts";
import { Tag } from "../src/snmp/wire/value.ts";
import { EDGES, mutateOctets } from "./mutate.ts";

export interface BerNode {
  tag: number;
  contents: Buffer | BerNode[];
}

const CONSTRUCTED = 0x20;
const TAGS = [2, 4, 5, 6, 0x30, 0x40, 0x41, 0x42, 0x43, 0x44, 0x46, 0x80, 0xa0, 0xa1, 0xa2, 0xa3, 0xa5, 0xa6, 0xa8];

/** Also opens a string that holds a sequence, as USM's parameters do. Undefined if it is not BER. */
export function parseBer(bytes: Uint8Array): BerNode[] | undefined {
  return unlessMalformed(() => {
    const nodes: BerNode[] = [];
    for (const reader = new BerReader(bytes); !reader.atEnd; ) {
      const { tag, contents } = reader.element();
      const isNested = tag & CONSTRUCTED || (tag === Tag.OctetString && contents[0] === Tag.Sequence);
      nodes.push({ tag, contents: (isNested && parseBer(contents)) || Buffer.from(contents) });
    }
    return nodes;
  });
}

export function formatBer(nodes: readonly BerNode[]): Buffer {
  const writer = new BerWriter();
  const write = ({ tag, contents }: BerNode): void => {
    const start = writer.begin(tag);
    if (Array.isArray(contents)) contents.forEach(write);
    else writer.raw(contents);
    writer.end(start);
  };
  nodes.forEach(write);
  return Buffer.from(writer.bytes);
}

/** Each node, with the list that it is in. */
function placesIn(list: BerNode[]): (readonly [BerNode, BerNode[]])[] {
  return list.flatMap((node) => [[node, list], ...(Array.isArray(node.contents) ? placesIn(node.contents) : [])]);
}

function contentsOf(write: (writer: BerWriter) => void): Buffer {
  const writer = new BerWriter();
  write(writer);
  return Buffer.from(new BerReader(writer.bytes).element().contents);
}

function changedContents(tag: number, contents: Buffer, random: Random, donor: Buffer): Buffer {
  const edge = random.pick(EDGES) % 2 ** 32;
  if (tag === Tag.OctetString || random.below(4) === 0) return mutateOctets(contents, random, donor);
  if (tag !== Tag.ObjectIdentifier) return contentsOf((writer) => writer.integer(random.pick([edge, -edge | 0])));
  const arc = contentsOf((writer) => writer.oid([0, 0, edge])).subarray(1);
  const kept = contents.subarray(0, Math.max(contents.length - random.below(4), 1));
  return Buffer.concat([kept, ...Array<Buffer>(random.pick([0, 1, 1, 1, 2, 110])).fill(arc)]);
}

export function mutateBer(message: Buffer, random: Random, donor: Buffer): Buffer {
  const nodes = parseBer(message);
  const donated = placesIn(parseBer(donor) ?? []);
  if (!nodes?.length || donated.length === 0) return mutateOctets(message, random, donor);
  const [node, list] = random.pick(placesIn(nodes));
  const alike = donated.filter(([{ tag }]) => tag === node.tag);
  const [other] = random.pick(alike.length > 0 ? alike : donated);
  const [place, choice] = [list.indexOf(node), random.below(10)];
  if (choice === 0) list.splice(place, 1);
  else if (choice === 1) list.splice(place, 0, ...Array<BerNode>(random.pick([1, 1, 40])).fill(other));
  else if (choice === 2) node.tag = random.pick(TAGS);
  else if (choice === 3 || Array.isArray(node.contents)) list[place] = other;
  else node.contents = changedContents(node.tag, node.contents, random, donor);
  return formatBer(nodes);
}
