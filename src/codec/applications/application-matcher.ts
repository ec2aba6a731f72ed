import type { Payload } from "../payload.ts";
import { ApplicationWord } from "./application-word.ts";
import { idOf, NO_APPLICATION, portsOf } from "./applications.ts";
import { Message } from "./message.ts";
import { Entry, PatternIndex } from "./pattern-index.ts";
import { type Signature, Verdict } from "./signature.ts";
import { SIGNATURES } from "./signatures.ts";

/** The search ends after so many payloads, of both directions together. */
export const MOST_PAYLOADS = 12;
/** A shorter payload may be a keep-alive, or a part of a message, and is no evidence against the port. */
const SHORTEST_OPENING = 8;
/** Nor is one that was cut to less than this. */
const SHORTEST_CUT_OPENING = 256;

/** A signature with every field set, so that all have one shape for V8. */
class Rule {
  readonly application: number;
  readonly test: (message: Message) => number;
  readonly agrees: (earlier: number, later: number) => boolean;
  readonly needsSecond: boolean;
  readonly isProvisional: boolean;
  private readonly tcpPorts: readonly number[];
  private readonly udpPorts: readonly number[];

  constructor(signature: Signature) {
    this.application = idOf(signature.name);
    this.test = signature.test ?? (() => Verdict.Sure);
    this.agrees = signature.agrees ?? ((earlier, later) => earlier === later);
    this.needsSecond = signature.needsSecond ?? false;
    this.isProvisional = signature.isProvisional ?? false;
    this.tcpPorts = portsOf(signature.name, "tcp");
    this.udpPorts = portsOf(signature.name, "udp");
  }

  isOnOwnPort({ isTcp, hasHandshake, clientPort, serverPort }: Payload): boolean {
    const ports = isTcp ? this.tcpPorts : this.udpPorts;
    for (let i = 0; i < ports.length; i++) {
      if (ports[i] === serverPort || (ports[i] === clientPort && !hasHandshake)) return true;
    }
    return false;
  }
}

/** Tells a flow's application from its first payloads. */
export class ApplicationMatcher {
  private readonly message = new Message();
  private readonly rules = SIGNATURES.map((signature) => new Rule(signature));
  private readonly tcp = new PatternIndex(SIGNATURES, "tcp");
  private readonly udp = new PatternIndex(SIGNATURES, "udp");

  /** `words[at]` is all that is kept for a flow, and is 0 at first. Returns whether it needs no more payloads. */
  inspect(payload: Payload, words: Int32Array, at: number): boolean {
    const { message } = this;
    message.load(payload);
    const { size } = message;
    const before = words[at];
    const candidate = before & ApplicationWord.Application;
    let history = (before & ApplicationWord.History) + ApplicationWord.OnePayload;
    if (!payload.hasHandshake) history |= ApplicationWord.NoHandshake;
    if (before === 0 && isOpening(payload)) history |= ApplicationWord.Unmatched;
    const isLast = (history & ApplicationWord.Payloads) >= MOST_PAYLOADS * ApplicationWord.OnePayload;

    const word0 = size >= 4 ? message.i32(0) : padded(message, 0);
    const word1 = size >= 8 ? message.i32(4) : padded(message, 4);
    const { starts, offsets, entries } = payload.isTcp ? this.tcp : this.udp;
    const end = starts[(word0 >>> 24) + 1];
    let weak = NO_APPLICATION;
    for (let i = starts[word0 >>> 24]; i < end; i++) {
      const entry = offsets[i];
      if ((word0 & entries[entry + Entry.Mask0]) !== entries[entry + Entry.Value0]) continue;
      if ((word1 & entries[entry + Entry.Mask1]) !== entries[entry + Entry.Value1]) continue;
      if (size < entries[entry + Entry.Size]) continue;
      const rule = this.rules[entries[entry + Entry.Signature]];
      const verdict = rule.test(message);
      if (verdict === Verdict.No) continue;

      let { application } = rule;
      if (verdict < Verdict.Sure) application = Verdict.Sure - verdict;
      else if (verdict !== Verdict.Sure) {
        const isOnOwnPort = rule.isOnOwnPort(payload);
        const isSecond =
          application === candidate && !payload.isLate && rule.agrees(before >>> ApplicationWord.KeyShift, verdict);
        if (!isSecond && (!isOnOwnPort || rule.needsSecond)) {
          if (isOnOwnPort) history &= ~ApplicationWord.Unmatched;
          if (weak === NO_APPLICATION) weak = application | (verdict << ApplicationWord.KeyShift);
          continue;
        }
      }
      words[at] = history | ApplicationWord.Found | application;
      return isLast || !rule.isProvisional;
    }
    words[at] = history | nextCandidate(before, weak);
    return isLast;
  }
}

/** A candidate outlasts two payloads that do not bear it out, since those of the other direction seldom can. */
function nextCandidate(before: number, weak: number): number {
  const kept = before & ~ApplicationWord.History;
  const application = kept & ApplicationWord.Application;
  if (application === NO_APPLICATION) return weak;
  if (kept & ApplicationWord.Found) {
    return weak === NO_APPLICATION || (weak & ApplicationWord.Application) === application ? kept : weak;
  }
  if ((kept & ApplicationWord.Misses) < 2 * ApplicationWord.OneMiss) return kept + ApplicationWord.OneMiss;
  return weak === NO_APPLICATION ? kept : weak;
}

/** Whether a flow's first payload starts a message, and shows enough of it for a signature to match. */
function isOpening(payload: Payload): boolean {
  const { length } = payload;
  if (length < SHORTEST_OPENING || payload.end - payload.start < Math.min(length, SHORTEST_CUT_OPENING)) return false;
  if (!payload.isTcp) return true;
  return payload.hasHandshake && (!payload.isFromClient || payload.sequence === payload.firstSequence);
}

/** Four octets, with zeros for those that are missing. */
function padded(message: Message, at: number): number {
  let word = 0;
  for (let i = 0; i < 4; i++) word = (word << 8) | Math.max(message.u8(at + i), 0);
  return word;
}
