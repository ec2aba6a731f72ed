import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { createSecureContext } from "node:tls";
import { compileFilter } from "../capture/compile-filter.ts";
import { Failure, reasonOf, UsageFailure } from "../failure.ts";
import type { Log } from "../log.ts";
import { type Endpoint, formatEndpoint, isIPv6Endpoint, isWildcard } from "../snmp/wire/endpoint.ts";
import { SERVICE_CONFIG, SERVICE_STATE } from "./config/service-paths.ts";
import { type Config, type Settings, settingsFrom } from "./config/settings.ts";
import { authorizationOf } from "./remote-write-settings.ts";
import { tryRows } from "./trial-run.ts";
import { readTls } from "./web-service.ts";

function overlap(a: Endpoint, b: Endpoint): boolean {
  if (a.port === 0 || a.port !== b.port || isIPv6Endpoint(a) !== isIPv6Endpoint(b)) return false;
  return a.address === b.address || isWildcard(a) || isWildcard(b);
}

function checkUdpPorts({ listen, sources }: Settings): void {
  const endpoints = listen.concat(sources.flatMap((spec) => (spec.kind === "datagrams" ? spec.listen : [])));
  for (const [i, endpoint] of endpoints.entries()) {
    const other = endpoints.slice(0, i).find((earlier) => overlap(earlier, endpoint));
    if (!other) continue;
    throw new UsageFailure(
      `cannot listen on both ${formatEndpoint(other)} and ${formatEndpoint(endpoint)} (remove one, or give it another port)`,
    );
  }
}

function checkWeb(settings: Settings): void {
  const tls = readTls(settings);
  if (!tls) return;
  try {
    if (!tls.cert.trim() || !tls.key.trim()) throw new Error("a file is empty");
    createSecureContext(tls);
  } catch (error) {
    throw new UsageFailure(
      `cannot use httpCert and httpKey: ${reasonOf(error)} (give a certificate and its own key, in PEM and without a passphrase)`,
    );
  }
}

/** The service's file, or a draft beside it, is run with the service's state folder, whoever checks it. */
function settingsOf(config: Config, path: string): Settings {
  const settings = settingsFrom({}, [], config);
  const isServices = dirname(resolve(path)) === dirname(SERVICE_CONFIG) && existsSync(SERVICE_STATE);
  const hasDefaultState = settings.stateDir !== undefined && config.options.stateDir === undefined;
  return isServices && hasDefaultState ? { ...settings, stateDir: SERVICE_STATE } : settings;
}

/**
 * Finds what `run` would refuse, as far as that does not depend on the machine's interfaces, ports and accounts.
 * It opens none of those and writes nothing, so it can run beside a probe. Throws a Failure.
 */
export async function checkConfig(config: Config, path: string, log: Log): Promise<void> {
  try {
    const settings = settingsOf(config, path);
    const { filter, remoteWrite } = settings;
    checkWeb(settings);
    checkUdpPorts(settings);
    if (remoteWrite !== undefined) authorizationOf(new URL(remoteWrite), settings);
    if (filter !== undefined) compileFilter(filter);
    await tryRows(settings, log);
    for (const warning of settings.warnings) log("warn", warning);
  } catch (error) {
    throw error instanceof UsageFailure ? new Failure(`${path}: ${error.message}`) : error;
  }
}
