// The parts of the config file that name hosts, networks and services.
import type { z } from "zod";
import { formatIp } from "../../codec/ip-address.ts";
import { macDigits } from "../../codec/mac-text.ts";
import { isHostName } from "../../codec/naming/name-text.ts";
import { type Network, parseNetwork } from "../../snmp/access/network.ts";
import { list, mapping, scalar, scalarList } from "../../text/schema-parts.ts";
import { BadValue, textType, yesOrNo } from "../../text/value-types.ts";
import type { ConfiguredHost, ConfiguredNetwork, ConfiguredService } from "./name-settings.ts";

/** Its first character keeps a spreadsheet from taking it for a formula. */
function oneLine(text: string): string {
  if (/^[\p{L}\p{N}][^\p{C}\p{Zl}\p{Zp}]{0,252}$/u.test(text)) return text;
  throw new BadValue("give one line of up to 253 characters that starts with a letter or a digit");
}

const displayName = textType(oneLine);

const serviceName = textType((text) => {
  if (text !== "unknown" && text !== "other") return oneLine(text);
  throw new BadValue(`give another name; the table of services has a row "${text}" of its own`);
});

const hostAddress = textType((text): Uint8Array | number => {
  const mac = Number.parseInt(macDigits(text) ?? "0", 16);
  if (mac !== 0) return mac;
  if (text.includes("/")) throw new BadValue("give one address; a network belongs under networks");
  const network = parseNetwork(text);
  if (network) return network.octets;
  throw new BadValue("give an IP address or a MAC address, such as 192.0.2.7 or 00:00:5e:00:53:01");
});

const prefix = textType((text): Network => {
  const network = parseNetwork(text);
  if (network) return network;
  throw new BadValue("give a network, such as 192.0.2.0/24 or 2001:db8::/32");
});

const domain = textType((text) => {
  const name = text.toLowerCase().replace(/^\*?\.|\.$/g, "");
  if (isHostName(name)) return name;
  throw new BadValue("give a domain, such as example.com, which stands for the names under it too");
});

function atLeastOne<T>(values: z.ZodType<T[]>): z.ZodType<T[]> {
  return values.refine((given) => given.length > 0, "give at least one");
}

/** A list in which no two entries have the same value under `key`, by the texts that `valuesOf` gives. */
function distinctList<T>(entry: z.ZodType<T>, key: string, valuesOf: (entry: T) => readonly string[]): z.ZodType<T[]> {
  return list(entry).superRefine(
    (entries, context) => {
      const seen = new Set<string>();
      for (const [i, each] of entries.entries()) {
        const values = valuesOf(each);
        if (values.some((value) => seen.has(value))) {
          context.addIssue({ code: "custom", message: "an earlier entry has this too; remove one", path: [i, key] });
        }
        for (const value of values) seen.add(value);
      }
    },
    { when: ({ issues }) => issues.length === 0 },
  );
}

const host = mapping({
  name: scalar(displayName, "It is shown in lower case."),
  address: atLeastOne(scalarList(hostAddress, "Its IP or MAC address, or a list of them.")),
}).transform(({ name, address }): ConfiguredHost => ({ name: name.toLowerCase(), addresses: address }));

const network = mapping({
  name: scalar(displayName, "What people call it.").optional(),
  prefix: atLeastOne(scalarList(prefix, "ADDR/LENGTH, or a list of them.")),
  local: scalar(yesOrNo, "Whether its hosts are your own; true by default.").optional(),
}).transform(({ name, prefix, local = true }): ConfiguredNetwork => ({ name, prefixes: prefix, isLocal: local }));

const service = mapping({
  name: scalar(serviceName, "What people call it."),
  domain: atLeastOne(scalarList(domain, "A domain with all names under it, or a list of them.")),
  category: scalar(displayName, "Such as business or video.").optional(),
}).transform(({ domain, ...rest }): ConfiguredService => ({ ...rest, domains: domain }));

export const nameKeys = {
  hosts: distinctList(host, "address", ({ addresses }) => addresses.map(String))
    .meta({ description: "Names of hosts, which win over those that are learned." })
    .optional(),
  networks: distinctList(network, "prefix", ({ prefixes }) =>
    prefixes.map(({ octets, prefixLength }) => `${formatIp(octets)}/${prefixLength}`),
  )
    .meta({ description: "Names of networks, and which are local." })
    .optional(),
  services: distinctList(service, "domain", ({ domains }) => domains)
    .meta({ description: "Services by domain, beside those that are built in." })
    .optional(),
};
