import { createRequire } from "node:module";
import type * as Tldts from "tldts";
import { KNOWN_SERVICES } from "./known-services.ts";
import type { ConfiguredService } from "./name-settings.ts";

/** The cache is emptied when it has this many names. */
const CACHED_NAMES = 32_768;
const NOT_IN_PUBLIC_DNS = /\.(local|localdomain|arpa)$/;
/** The names are no URLs. Private suffixes stay off, so that a hosting firm's customers count as that firm. */
const DOMAIN_OPTIONS = { extractHostname: false };

let tldts: typeof Tldts | undefined;

/** Null for an IP address, a bare name and a public suffix. */
function registrableDomain(name: string): string | null {
  if (!name.includes(".") || !/^[\w.-]+$/.test(name) || NOT_IN_PUBLIC_DNS.test(name)) return null;
  // Its list of suffixes takes a while to load.
  tldts ??= createRequire(import.meta.url)("tldts");
  return tldts?.getDomain(name, DOMAIN_OPTIONS) ?? null;
}

/** What people call the service at a name. */
export class Services {
  private readonly byDomain = new Map<string, string>();
  private readonly categories = new Map<string, string>();
  private readonly cache = new Map<string, string | null>();

  constructor(configured: readonly ConfiguredService[]) {
    const known = Object.entries(KNOWN_SERVICES).flatMap(([category, services]) =>
      Object.entries(services).map(([name, domains]) => ({ name, category, domains: domains.split(" ") })),
    );
    for (const { name, category, domains } of [...known, ...configured]) {
      for (const domain of domains) this.byDomain.set(domain, name);
      if (category !== undefined) this.categories.set(name, category);
    }
  }

  /** The name is in lower case. */
  of(serverName: string): string | null {
    const { cache } = this;
    let service = cache.get(serverName);
    if (service !== undefined) return service;
    const name = serverName.endsWith(".") ? serverName.slice(0, -1) : serverName;
    service = this.listed(name) ?? registrableDomain(name);
    if (cache.size === CACHED_NAMES) cache.clear();
    cache.set(serverName, service);
    return service;
  }

  categoryOf(service: string): string | null {
    return this.categories.get(service) ?? null;
  }

  /** The longest suffix decides. */
  private listed(name: string): string | undefined {
    let start = 0;
    do {
      const service = this.byDomain.get(name.slice(start));
      if (service !== undefined) return service;
      start = name.indexOf(".", start) + 1;
    } while (start > 0);
    return undefined;
  }
}
