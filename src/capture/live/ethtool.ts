// The few ethtool commands that a probe needs; their structures are in linux/ethtool.h.
import { addon, errnoName } from "../addon.ts";
import type { LinkState } from "../source.ts";

enum Command {
  GetStrings = 0x1b,
  GetStringSetInfo = 0x37,
  GetFeatures = 0x3a,
  SetFeatures = 0x3b,
  GetLinkSettings = 0x4c,
}

const FEATURE_STRINGS = 4;
const STRING_SIZE = 32;
const UNKNOWN_SPEED = 0xffff_ffff;
/** struct ethtool_link_settings, and three masks of the greatest length. */
const LINK_SETTINGS_WORDS = 12 + 3 * 127;

function call(name: string, words: number, ...command: number[]): Uint32Array {
  const buffer = new ArrayBuffer(4 * words);
  const structure = new Uint32Array(buffer);
  structure.set(command);
  addon().ethtool(name, buffer);
  return structure;
}

/** A query's answer, or `otherwise` if the driver has none or the interface has just gone. */
function ask<Answer>(query: () => Answer, otherwise: Answer): Answer {
  try {
    return query();
  } catch (error) {
    if (errnoName(error) === undefined) throw error;
    return otherwise;
  }
}

function featureNames(name: string): string[] {
  const count = call(name, 5, Command.GetStringSetInfo, 0, 1 << FEATURE_STRINGS)[4];
  const answer = call(name, 3 + (count * STRING_SIZE) / 4, Command.GetStrings, FEATURE_STRINGS, count);
  const strings = Buffer.from(answer.buffer, 12).toString("latin1");
  return Array.from({ length: count }, (_, i) => strings.slice(i * STRING_SIZE, (i + 1) * STRING_SIZE).split("\0")[0]);
}

/** By the kernel's names, such as "rx-gro". */
export function activeFeatures(name: string): string[] {
  return ask(() => {
    const names = featureNames(name);
    const blocks = Math.ceil(names.length / 32);
    // A block is four masks: available, requested, active, never changed.
    const answer = call(name, 2 + 4 * blocks, Command.GetFeatures, blocks);
    return names.filter((_, bit) => answer[2 + 4 * (bit >> 5) + 2] & (1 << bit));
  }, []);
}

/** Needs CAP_NET_ADMIN. A driver may decline without an error, so read the features back. */
export function setFeatures(name: string, features: readonly string[], isOn: boolean): void {
  const names = featureNames(name);
  const blocks = Math.ceil(names.length / 32);
  // A block is two masks: which features to change, and to what.
  const masks = new Uint32Array(2 * blocks);
  for (const bit of features.map((feature) => names.indexOf(feature))) {
    masks[2 * (bit >> 5)] |= 1 << bit;
    if (isOn) masks[2 * (bit >> 5) + 1] |= 1 << bit;
  }
  call(name, 2 + masks.length, Command.SetFeatures, blocks, ...masks);
}

/** What the driver knows of them. */
export function speedAndDuplex(name: string): Pick<LinkState, "bitsPerSecond" | "duplex"> {
  return ask<ReturnType<typeof speedAndDuplex>>(
    () => {
      // The first call fails on purpose: it returns minus the length of the masks, which the second must name.
      const maskWords = -(call(name, LINK_SETTINGS_WORDS, Command.GetLinkSettings)[3] >> 24);
      const [, megabits, modes] = call(name, LINK_SETTINGS_WORDS, Command.GetLinkSettings, 0, 0, maskWords << 24);
      const duplex = (["halfDuplex", "fullDuplex"] as const).at(modes & 0xff) ?? "unknown";
      return { bitsPerSecond: megabits === UNKNOWN_SPEED ? 0 : megabits * 1e6, duplex };
    },
    { bitsPerSecond: 0, duplex: "unknown" },
  );
}
