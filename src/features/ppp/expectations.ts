// The pieces of intent that several modules have.
import { formatIPv4 } from "../../codec/ip-address.ts";
import { type AuthProtocol, wireText } from "../../codec/ppp.ts";
import { equalTo, type Judge, type Seen } from "./checks.ts";
import { Fact } from "./conduct.ts";
import type { End, Secret } from "./end.ts";
import { type Expectation, expectation } from "./intent.ts";
import { Evidence, type Link } from "./link.ts";

/** Only PPPoE shows who called. */
export function isIncomingCall(link: Link): boolean {
  return link.evidence === Evidence.Discovery;
}

export function authenticationBy(permitted: readonly AuthProtocol[]): Expectation {
  return expectation(
    "authentication",
    permitted.join(" or "),
    ({ authentication: observed }) => observed && { observed, agrees: permitted.includes(observed) },
  );
}

/** The concentrator is to ask for the first protocol first. */
export function orderedAuthenticationBy(permitted: readonly AuthProtocol[]): Expectation[] {
  const order = expectation("authenticationOrder", `${permitted[0]} first`, ({ local }) => {
    const first = local.asked?.authentication;
    return first && permitted.includes(first) ? equalTo(permitted[0], first, (each) => `${each} first`) : undefined;
  });
  return permitted.length > 1 ? [authenticationBy(permitted), order] : [authenticationBy(permitted)];
}

/** The concentrator is not to authenticate itself with a protocol. */
export function refusing(protocol: AuthProtocol, isForIncomingCalls: boolean): Expectation {
  return expectation("refuse", `refuses ${protocol}`, (link) => {
    const agreed = link.local.conduct?.last(`${Fact.AgreedTo} ${protocol}`);
    if (agreed === undefined || (isForIncomingCalls && !isIncomingCall(link))) return undefined;
    return { observed: agreed ? "agreed to it" : "refused it", agrees: !agreed };
  });
}

/** The concentrator is to answer a challenge only once the subscriber has answered its own. */
export function waiting(protocol: AuthProtocol): Expectation {
  return expectation("wait", `answers ${protocol} last`, ({ local }) => {
    const wasFirst = local.claim?.protocol === protocol ? local.conduct?.last(Fact.AnsweredFirst) : undefined;
    return wasFirst === undefined
      ? undefined
      : { observed: `answered ${wasFirst ? "first" : "last"}`, agrees: !wasFirst };
  });
}

/** The name with which the concentrator authenticates itself. */
export function localName(protocol: AuthProtocol, octets: Uint8Array): Expectation {
  const name = wireText(Buffer.from(octets));
  return expectation("localName", `${name} in ${protocol}`, ({ local: { claim } }) =>
    claim?.protocol === protocol ? equalTo(name, claim.name) : undefined,
  );
}

/** Without directions, two ends that both bring their own address cannot be told apart in IPCP. */
export function addressOf(link: Link, end: End, fits: (address: number) => boolean): Seen | undefined {
  const { address } = end;
  if (!address) return undefined;
  const other = (end === link.local ? link.remote : link.local).address;
  const agrees = fits(address);
  const mayBeOthers = !link.isDirected && !link.remote.ipcp?.offered && (!other || fits(other));
  return !agrees && mayBeOthers ? undefined : { observed: formatIPv4(address), agrees };
}

export function describeSecret({ protocol, identity }: Secret): string {
  return `the ${protocol} secret of ${identity ? wireText(Buffer.from(identity)) : "the concentrator"}`;
}

/** Lists a template's secret as intent. `auditSecrets` has the evidence. */
export function localSecret(secret: Secret): Expectation {
  return expectation("localSecret", describeSecret(secret), () => undefined);
}

/** A verdict is dropped when its secret changes, since the password or response is not kept to be checked again. */
export function auditSecrets(link: Link, secretsOf: (end: End) => readonly Secret[], judge: Judge): void {
  for (const end of link.ends) {
    const { verdict } = end;
    if (!verdict) continue;
    if (!secretsOf(end).some(({ secret }) => secret === verdict.secret.secret)) {
      end.verdict = undefined;
      continue;
    }
    const seen = { observed: verdict.isRight ? "that secret" : "another secret", agrees: verdict.isRight };
    judge(end === link.remote ? "secret" : "localSecret", describeSecret(verdict.secret), seen);
    if (end !== link.remote || !verdict.isRight) continue;
    const refused = end.wasRefused ? { observed: "refused with the right secret", agrees: false } : undefined;
    const accepted = end.outcome === "accepted" ? { observed: "accepted", agrees: true } : undefined;
    judge("authenticationServer", `${end.name} is accepted`, refused ?? accepted);
  }
}
