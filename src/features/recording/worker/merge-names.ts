import type { NamedAddress } from "../on-disk/lists.ts";

/** Saving more would hold up the frames for too long. */
export const MAX_NAMES = 65_536;
/** What an entry takes in the file, apart from the name and the address. */
const ENTRY_OCTETS = 44;

const keyOf = ([name, address, , to]: NamedAddress): string => `${name} ${address} ${to}`;

/**
 * Adds what was saved before to what the probe knows now: it may have forgotten an address that is still in the files,
 * or who had one earlier. The first names are the last to be left out for lack of room.
 */
export function mergeNames(
  now: readonly NamedAddress[],
  saved: readonly NamedAddress[],
  octets: number,
): NamedAddress[] {
  const forgotten = new Map(saved.map((entry) => [keyOf(entry), entry]));
  const merged = now.map((entry): NamedAddress => {
    const [name, address, from, to] = entry;
    return [name, address, from ?? forgotten.get(keyOf(entry))?.[2] ?? null, to];
  });
  for (const entry of now) forgotten.delete(keyOf(entry));
  const known = new Set(now.map(([, address]) => address));
  const stillTrue = [...forgotten.values()].filter(([, address, , to]) => to !== null || !known.has(address));
  let room = octets;
  return [...merged, ...stillTrue].slice(0, MAX_NAMES).filter(([name, address]) => {
    room -= name.length + address.length + ENTRY_OCTETS;
    return room >= 0;
  });
}
