// What can go wrong with a request, in words that name the cause.
import { Failure, reasonOf } from "../failure.ts";
import { type Endpoint, formatEndpoint, isLoopback } from "../snmp/wire/endpoint.ts";
import { ErrorStatus } from "../snmp/wire/error-status.ts";
import { type Credentials, SNMP_PORT } from "./target.ts";

/** The agent may answer again later. */
export class NoAnswer extends Failure {}

/** An SNMPv3 agent keeps another time than the session has learned, as it does after a restart with a new engine. */
export class OutOfTime extends Failure {}

/** The agent answered with an error status. */
export class Refused extends Failure {
  constructor(
    message: string,
    readonly status: ErrorStatus,
  ) {
    super(message);
  }

  get isForLackOfAccess(): boolean {
    return this.status === ErrorStatus.NoAccess || this.status === ErrorStatus.AuthorizationError;
  }

  /** Agents give these for a table that they lack, and some for any SET by a reader. */
  get isForLackOfTable(): boolean {
    return [ErrorStatus.NotWritable, ErrorStatus.NoCreation, ErrorStatus.NoSuchName].includes(this.status);
  }
}

export function isTooBig(error: unknown): boolean {
  return error instanceof Refused && error.status === ErrorStatus.TooBig;
}

export function statusName(status: ErrorStatus): string {
  return ErrorStatus[status]?.replace(/^./, (first) => first.toLowerCase()) ?? `error ${status}`;
}

/** By the package's words for the reports of RFC 3414. */
const USM_CAUSES: readonly (readonly [RegExp, string])[] = [
  [/^Unknown User Name/, "it does not know the user (check --user)"],
  [/^Wrong Digest|^Authentication digest/, "the authentication password or protocol is wrong (check --auth)"],
  [/^Decryption Error|^Failed to decrypt/, "the privacy password or protocol is wrong (check --priv)"],
  [/^Unsupported Security Level/, "the user has another security level (give just the passwords that it has)"],
];

interface Exchange {
  readonly agent: Endpoint;
  readonly credentials: Credentials;
  readonly hasAnswered: boolean;
  readonly isSet: boolean;
}

/** What else makes an agent keep silent. */
function suspect(credentials: Credentials): string {
  if ("community" in credentials) return "the community: agents ignore a wrong one";
  return credentials.priv ? "the privacy password: agents ignore a wrong one" : "that the agent has SNMPv3 users";
}

function silence({ agent, credentials, hasAnswered, isSet }: Exchange): string {
  const where = formatEndpoint(agent);
  if (hasAnswered) return `${where} has stopped answering${isSet ? ", or ignores a SET without write access" : ""}`;
  const ownPort = agent.port === SNMP_PORT && isLoopback(agent) ? "; rmon-probe's own default port is 1161" : "";
  return `no answer from ${where} (check the address, and ${suspect(credentials)}${ownPort})`;
}

/** Takes an error of the `net-snmp` package, or of its socket. */
export function explain(error: Error, exchange: Exchange): Failure {
  const where = formatEndpoint(exchange.agent);
  if (error.name === "RequestTimedOutError") return new NoAnswer(silence(exchange));
  if ("syscall" in error) return new NoAnswer(`cannot send to ${where}: ${reasonOf(error)}`);
  if ("status" in error && typeof error.status === "number") {
    const fix = error.status === ErrorStatus.AuthorizationError ? " (check the user's passwords and access)" : "";
    return new Refused(`${where} refused a request with ${statusName(error.status)}${fix}`, error.status);
  }
  if (/time window/i.test(error.message)) return new OutOfTime(`${where} does not keep to its own SNMPv3 time`);
  const cause = USM_CAUSES.find(([words]) => words.test(error.message))?.[1];
  return new Failure(cause ? `${where} refused the request: ${cause}` : `bad answer from ${where}: ${error.message}`);
}
