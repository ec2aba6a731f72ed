// How a module says what links should be like.
import type { AuthProtocol } from "../../codec/ppp.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Attribute, Audited, Seen } from "./checks.ts";
import type { End, Secret } from "./end.ts";
import { Evidence, type Link } from "./link.ts";
import type { Inspection } from "./worker/ppp-spec.ts";

/** One piece of intent for a link. */
export interface Expectation {
  readonly attribute: Attribute;
  readonly intended: string | number;
  observe(link: Link): Seen | undefined;
}

/** Asks for a link's Conduct to be recorded. */
export interface Watch {
  /** Given if the link's address is to be unique among the links that have the same value here. */
  readonly addressSpace?: string;
  /** Whether IPCP has given an address to some link that is up. */
  isHeld?(address: number): boolean;
}

export interface Intent {
  expectationsOf(link: Link): readonly Expectation[];
  watchOf?(link: Link): Watch | undefined;
  /** The links of a source whose data the capture workers are to look into. */
  inspectionOf?(source: DataSource): Inspection | undefined;
  /** The secrets with which an end is to authenticate itself. */
  secretsOf?(link: Link, end: End): readonly Secret[];
  /** How many echo requests may go unanswered. */
  echoRetriesOf?(link: Link): number | undefined;
  /** What it intends on a source for anything but the links that are there. */
  othersOn?(source: DataSource): Audited[];
}

export const NO_EXPECTATIONS: readonly Expectation[] = [];

export function expectation(
  attribute: Attribute,
  intended: string | number,
  observe: Expectation["observe"],
): Expectation {
  return { attribute, intended, observe };
}

/** An end that has the intended address or name, or that advertises itself as intended, is the concentrator by that. */
const TELLING = /^(address$|localAddress|localName|primary|secondary|ra[A-Z])/;

/** While it is only a guess which end is the concentrator, intent is broken or confirmed only if it is so either way round. */
export function evidenceFor(expected: Expectation, link: Link): Seen | undefined {
  const seen = expected.observe(link);
  if (!seen || link.evidence !== Evidence.Guess || (seen.agrees && TELLING.test(expected.attribute))) return seen;
  link.localSide = 1 - link.localSide;
  const turned = expected.observe(link);
  link.localSide = 1 - link.localSide;
  return turned?.agrees === seen.agrees ? seen : undefined;
}

/** A template's secret, unless it is empty or encrypted, and so cannot be checked. Without a name, it is for any. */
export function checkable(
  protocol: AuthProtocol,
  name: Uint8Array,
  secret: Uint8Array,
  isEncrypted: boolean,
): Secret[] {
  return isEncrypted || secret.length === 0 ? [] : [{ protocol, identity: name.length > 0 ? name : undefined, secret }];
}
