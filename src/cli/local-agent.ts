// Finds the probe of this machine, for a command that is given no host.
import { existsSync } from "node:fs";
import { loadConfig } from "../app/config/load-config.ts";
import { DEFAULTS } from "../app/config/options.ts";
import { SERVICE_CONFIG } from "../app/config/service-paths.ts";
import { type Settings, settingsFrom } from "../app/config/settings.ts";
import { Failure } from "../failure.ts";
import { NoAnswer } from "../manager/failures.ts";
import { isInNetwork } from "../snmp/access/network.ts";
import { addressOctets, type Endpoint, isIPv6Endpoint, isLoopback, isWildcard } from "../snmp/wire/endpoint.ts";
import type { AgentAddress, AgentFlags } from "./agent-flags.ts";
import { hasCredentials } from "./agent-session.ts";

interface LocalAgent {
  readonly address: AgentAddress;
  readonly credentials: Partial<AgentFlags>;
}

/** Where a probe answers without a config file, and with one that `setup` wrote. */
const USUAL: LocalAgent = {
  address: { host: DEFAULTS.listen[0].address, port: DEFAULTS.listen[0].port },
  credentials: {},
};

function ownAddress(endpoint: Endpoint): string {
  if (!isWildcard(endpoint)) return endpoint.address;
  return isIPv6Endpoint(endpoint) ? "::1" : "127.0.0.1";
}

function credentialsFrom(host: string, { access }: Settings): Partial<AgentFlags> | undefined {
  const octets = addressOctets(host);
  const community = access.communities.find(({ from }) => from?.some((each) => isInNetwork(octets, each)) ?? true);
  if (community && access.versions.includes("v2c")) return { community: community.name };
  const user = access.users.find((each) => each.access !== "none");
  if (!user || !access.versions.includes("v3")) return undefined;
  const { name, auth, priv } = user;
  return {
    user: name,
    ...(auth && { auth: auth.algorithm, authPassword: auth.password }),
    ...(priv && { priv: priv.algorithm, privPassword: priv.password }),
  };
}

/** By the config file of the service, if this user may read that. */
export async function localAgent(config: string = SERVICE_CONFIG): Promise<LocalAgent> {
  if (!existsSync(config)) return USUAL;
  let settings: Settings;
  try {
    settings = settingsFrom({}, [], await loadConfig(config));
  } catch (error) {
    if (error instanceof Failure) return USUAL;
    throw error;
  }
  const endpoints = settings.listen.toSorted((a, b) => Number(isLoopback(b)) - Number(isLoopback(a)));
  const agents = endpoints.flatMap((endpoint) => {
    const address = { host: ownAddress(endpoint), port: endpoint.port };
    const credentials = credentialsFrom(address.host, settings);
    return credentials ? [{ address, credentials }] : [];
  });
  return agents[0] ?? USUAL;
}

/** Credentials that the user gives win over those of the config file. */
export async function withLocalAgent<Flags extends AgentFlags>(
  flags: Flags,
  work: (address: AgentAddress, flags: Flags) => Promise<void>,
): Promise<void> {
  const { address, credentials } = await localAgent();
  try {
    await work(address, hasCredentials(flags) ? flags : { ...credentials, ...flags });
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    throw new Failure(error.message, [
      `without a host, it asks this machine's probe (is that running? If ${SERVICE_CONFIG} gives it another address, use sudo)`,
    ]);
  }
}
