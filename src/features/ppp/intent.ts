// How a module says what links should be like, and the checks that several modules share.
import type { AuthProtocol } from "../../codec/ppp.ts";
import type { End, Secret } from "./end.ts";
import type { Differs } from "./findings.ts";
import type { Link } from "./link.ts";

export interface Intent {
  audit(link: Link, differs: Differs): void;
  /** The secrets with which an end is to authenticate itself. */
  secretsOf?(link: Link, end: End): readonly Secret[];
  /** How many echo requests may go unanswered. */
  echoRetriesOf?(link: Link): number | undefined;
}

/** A template's secret, unless it is empty or encrypted, and so cannot be checked. */
export function checkable(
  protocol: AuthProtocol,
  identity: Uint8Array,
  secret: Uint8Array,
  isEncrypted: boolean,
): Secret[] {
  return isEncrypted || secret.length === 0 ? [] : [{ protocol, identity, secret }];
}

export function auditAuthentication(link: Link, permitted: readonly AuthProtocol[], differs: Differs): void {
  const { authentication } = link;
  if (authentication && !permitted.includes(authentication))
    differs("authentication", permitted.join(" or "), authentication);
}

/** The concentrator is to ask for the first protocol first. */
export function auditOrderedAuthentication(link: Link, permitted: readonly AuthProtocol[], differs: Differs): void {
  auditAuthentication(link, permitted, differs);
  const first = link.local.asked?.authentication;
  if (first && first !== permitted[0] && permitted.includes(first)) {
    differs("authenticationOrder", `${permitted[0]} first`, `${first} first`);
  }
}

/** A verdict is dropped when its secret changes, since the password or response is not kept to be checked again. */
export function auditSecrets(link: Link, secretsOf: (end: End) => readonly Secret[], differs: Differs): void {
  for (const end of link.ends) {
    const { verdict } = end;
    if (!verdict) continue;
    if (!secretsOf(end).some(({ secret }) => secret === verdict.secret.secret)) end.verdict = undefined;
    else if (!verdict.isRight) {
      differs(
        end === link.remote ? "secret" : "localSecret",
        `the ${verdict.protocol} secret of ${end.name}`,
        "another secret",
      );
    } else if (end === link.remote && end.wasRefused) {
      differs("authenticationServer", `${end.name} is accepted`, "refused with the right secret");
    }
  }
}
