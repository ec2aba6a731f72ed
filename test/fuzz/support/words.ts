// Changes text a word at a time, since a parser of text compares whole words.
import { EDGES, mutateOctets } from "../../../fuzz/mutate.ts";

const SEPARATOR = /([\s/?&=,:;()-])/;
// biome-ignore format: many a line
const WORDS = [
  ...EDGES.map(String), "", "-1", "0.5", "1e400", "9".repeat(30), "__proto__", "constructor", "%", "%00", "%ff", "%0a",
  "'", '"', "*", "\\", "..", "::", "(none)", "(other)", "%C3%A9".repeat(200), "0000", "9999", "36500d",
];

export function mutateWords(message, random, donor) {
  const [words, donated] = [message, donor].map((text) => text.toString("latin1").split(SEPARATOR));
  const from = random.below(donated.length);
  const changes = [
    () => [random.pick(WORDS)],
    () => [donated[from]],
    () => donated.slice(from, from + 1 + random.below(8)),
    () => [mutateOctets(Buffer.from(random.pick(words)), random, donor).toString("latin1")],
  ];
  // Words are at even places, and the end of a line such as a URL has the most to tell.
  const at = Math.max(random.below(words.length), random.below(words.length)) & ~1;
  return Buffer.from(words.toSpliced(at, 1, ...random.pick(changes)()).join(""), "latin1");
}
