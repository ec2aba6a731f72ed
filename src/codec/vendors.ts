import { readFileSync } from "node:fs";
import { installedPath } from "../installation.ts";

/** One of IEEE's registries, as scripts/build-page.js writes it. Those with longer prefixes come first. */
interface Registry {
  readonly bits: number;
  /** In ascending order, each with its name at the same place. */
  readonly prefixes: readonly number[];
  readonly names: readonly string[];
}

const GROUP_OR_LOCAL = 0x03;

let registries: readonly Registry[] | undefined;

function nameIn({ prefixes, names }: Registry, prefix: number): string | undefined {
  let low = 0;
  for (let high = prefixes.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (prefixes[middle] < prefix) low = middle + 1;
    else high = middle;
  }
  return prefixes[low] === prefix ? names[low] : undefined;
}

/** To whom a MAC address is registered, by its 48 bits. A group address or a locally administered one has no vendor. */
export function vendorOf(address: number): string | null {
  if ((address / 2 ** 40) & GROUP_OR_LOCAL) return null;
  registries ??= JSON.parse(readFileSync(installedPath("dist/vendors.json"), "utf8"));
  for (const registry of registries ?? []) {
    const name = nameIn(registry, Math.floor(address / (1 << (48 - registry.bits))));
    if (name !== undefined) return name;
  }
  return null;
}
