// From the flags, files and environment of a client command to a session with its agent.

import { readSecretFile } from "../app/config/text-file.ts";
import { UsageFailure } from "../failure.ts";
import { Session } from "../manager/session.ts";
import type { Credentials } from "../manager/target.ts";
import type { AgentAddress, AgentFlags } from "./agent-flags.ts";

function secret(flag: string, given: string | undefined, file: string | undefined): string | undefined {
  if (given !== undefined && file !== undefined) throw new UsageFailure(`give --${flag} or --${flag}-file, not both`);
  const value = file === undefined ? given : readSecretFile(file);
  if (value === "") throw new UsageFailure(`${file ?? `--${flag}`} is empty`);
  return value ?? (process.env[variableOf(flag)] || undefined);
}

function variableOf(flag: string): string {
  return `RMON_PROBE_${flag.replace("-", "_").toUpperCase()}`;
}

function lacking(what: string, flag: string): UsageFailure {
  return new UsageFailure(`${what} needs --${flag}, --${flag}-file or $${variableOf(flag)}`);
}

/** Whether the flags or the environment say as whom to ask. */
export function hasCredentials({ community, communityFile, user }: AgentFlags): boolean {
  return (community ?? communityFile ?? user) !== undefined || Boolean(process.env[variableOf("community")]);
}

function credentialsOf(flags: AgentFlags): Credentials {
  const { user, auth, priv, context } = flags;
  if (user === undefined) {
    if (Object.keys(flags).some((key) => /^(auth|priv|context)/.test(key))) {
      throw new UsageFailure("the options of SNMPv3 need --user");
    }
    return { community: secret("community", flags.community, flags.communityFile) ?? "public" };
  }
  if ((flags.community ?? flags.communityFile) !== undefined) {
    throw new UsageFailure("give a community for SNMPv2c or --user for SNMPv3, not both");
  }
  const authPassword = secret("auth-password", flags.authPassword, flags.authPasswordFile);
  const privPassword = secret("priv-password", flags.privPassword, flags.privPasswordFile);
  if (priv && !privPassword) throw lacking("--priv", "priv-password");
  if ((auth || privPassword) && !authPassword) throw lacking(auth ? "--auth" : "privacy", "auth-password");
  return {
    user,
    context,
    auth: authPassword ? { protocol: auth ?? "sha256", password: authPassword } : undefined,
    priv: privPassword ? { protocol: priv ?? "aes128", password: privPassword } : undefined,
  };
}

export async function withSession<Result>(
  address: AgentAddress,
  flags: AgentFlags,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const timeoutMs = Math.ceil(1000 * flags.timeout);
  const session = await Session.open({
    ...address,
    credentials: credentialsOf(flags),
    timeoutMs,
    retries: flags.retries,
  });
  try {
    return await work(session);
  } finally {
    session.close();
  }
}
