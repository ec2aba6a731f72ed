/** How many characters must be added, dropped or changed to make one word the other. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length];
}

function simplify(word: string): string {
  return word.toLowerCase().replace(/[-_ ]/g, "");
}

/** The word that was most likely meant: a near miss, or else one that it is a part of, or that is a part of it. */
export function closestTo(word: string, known: readonly string[]): string | undefined {
  const given = simplify(word).slice(0, 100);
  const ranked = known
    .map((name) => ({ name, simple: simplify(name), distance: distance(given, simplify(name)) }))
    .sort((a, b) => a.distance - b.distance);
  const nearMiss = ranked.find((each) => each.distance <= Math.min(2, given.length / 3));
  const overlap = ranked.find(({ simple }) => given.length >= 3 && (simple.includes(given) || given.includes(simple)));
  return (nearMiss ?? overlap)?.name;
}
