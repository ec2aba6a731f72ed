import { hostname } from "node:os";
import { unescape as unescaped } from "node:querystring";
import { Failure, UsageFailure } from "../failure.ts";
import type { RemoteWriteSettings } from "../outputs/metrics/remote-write/remote-writer.ts";
import { MIB } from "../snmp/control/memory-budget.ts";
import type { MetricsOptions } from "./config/metrics-options.ts";
import { readSecretFile } from "./config/text-file.ts";

function secretIn(path: string): string {
  const secret = readSecretFile(path);
  if (/^\P{Cc}+$/u.test(secret)) return secret;
  throw new Failure(`${path} is empty or has several lines (put the secret in it, and nothing else)`);
}

/** Throws a UsageFailure if the options do not go together. The files are read only by what it returns. */
export function authorizationOf({ username, password }: URL, options: MetricsOptions): () => string | undefined {
  const { remoteWritePasswordFile: passwordFile, remoteWriteTokenFile: tokenFile } = options;
  if (tokenFile !== undefined) {
    if (!username && !password && passwordFile === undefined) return () => `Bearer ${secretIn(tokenFile)}`;
    throw new UsageFailure("remote write has both a token and a user or password (give one of them)");
  }
  if (passwordFile !== undefined && (!username || password)) {
    throw new UsageFailure(
      "--remote-write-password-file needs a URL with a user and no password (https://USER@HOST/...)",
    );
  }
  if (!username && !password) return () => undefined;
  return () => {
    const secret = passwordFile === undefined ? unescaped(password) : secretIn(passwordFile);
    return `Basic ${Buffer.from(`${unescaped(username)}:${secret}`).toString("base64")}`;
  };
}

/** The agent's port tells the probes of one machine apart. Throws a Failure, also for a secret that cannot be read. */
export function remoteWriteSettings(url: string, options: MetricsOptions, agentPort?: number): RemoteWriteSettings {
  const authorization = authorizationOf(new URL(url), options);
  authorization();
  return {
    url,
    authorization,
    intervalMs: 1000 * options.remoteWriteInterval,
    timeoutMs: 1000 * options.remoteWriteTimeout,
    queueBytes: options.remoteWriteQueue * MIB,
    labels: {
      job: "rmon-probe",
      instance: agentPort === undefined ? hostname() : `${hostname()}:${agentPort}`,
      ...Object.fromEntries(options.remoteWriteLabel.map((pair) => pair.split(/=(.*)/s, 2))),
    },
  };
}
