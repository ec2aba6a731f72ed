// Changes one key or value of a JSON document.
import type { Random } from "../src/random.ts";
import { EDGES, mutateOctets } from "./mutate.ts";

const WORDS = [
  "",
  " ",
  "__proto__",
  "constructor",
  "toString",
  "1e400",
  "-1",
  "0.5",
  "1",
  "9".repeat(30),
  "é".repeat(200),
];
const VALUES = [...WORDS, ...EDGES, -1, 0.5, 1e21, null, true, false, [], {}, { hex: "00ff" }];

function parsed(message: Buffer): unknown {
  try {
    return JSON.parse(message.toString());
  } catch {
    return undefined;
  }
}

function membersOf(value: unknown): [string, unknown][] {
  const own = typeof value === "object" && value !== null ? Object.entries(value) : [];
  return own.flatMap((member) => [member, ...membersOf(member[1])]);
}

function changedText(text: string, random: Random, donor: Buffer): string {
  const parts = text.split(".");
  if (parts.length === 1 || random.below(4) === 0) return mutateOctets(Buffer.from(text), random, donor).toString();
  // An OID, an index or an address.
  const arcs = Array<string>(random.pick([0, 1, 1, 1, 130])).fill(String(random.pick([...EDGES, 1e20])));
  return parts.toSpliced(1 + random.below(parts.length), random.pick([0, 1, parts.length]), ...arcs).join(".");
}

export function mutateJson(message: Buffer, random: Random, donor: Buffer): Buffer {
  const donated = membersOf(parsed(donor));
  if (donated.length === 0) return mutateOctets(message, random, donor);

  const changed = (value: unknown): unknown => {
    if (typeof value === "string" && random.below(2) === 0) return changedText(value, random, donor);
    if (typeof value !== "object" || value === null || random.below(16) === 0) {
      return random.below(4) === 0 ? random.pick(donated)[1] : random.pick(VALUES);
    }
    const members = Object.entries(value);
    const [place, choice] = [random.below(members.length), random.below(12)];
    if (members.length === 0 || choice === 0) members.push(random.pick(donated));
    else if (choice === 1) members.splice(place, 1);
    else if (choice === 2) members[place][0] = random.pick(WORDS);
    else if (choice === 3) members.push([changedText(members[place][0], random, donor), members[place][1]]);
    else members[place][1] = changed(members[place][1]);
    return Array.isArray(value) ? members.map(([, item]) => item) : Object.fromEntries(members);
  };
  const document = parsed(message);
  return document === undefined ? mutateOctets(message, random, donor) : Buffer.from(JSON.stringify(changed(document)));
}
