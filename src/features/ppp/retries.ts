// Counts and times the packets that an end repeats (RFC 1661, section 4.6).
import { Code, Protocol } from "../../codec/ppp.ts";
import { Chap, Pap } from "./authentication.ts";
import { isAbout } from "./checks.ts";
import { Fact, type Run, type Step } from "./conduct.ts";

/** No restart timer is under a second. What comes sooner is a copy, or the reaction to an answer that was missed. */
const MIN_GAP_MS = 500;
/** Naks that are further apart belong to two negotiations. */
const MAX_NAK_GAP_MS = 30_000;
/** Two equal gaps show a timer. One may be twice as long for a lost frame. */
const STEADY_COUNT = 3;

export const NEGOTIATED = [Protocol.Lcp, Protocol.Ipcp, Protocol.Ipv6cp];

/** A run ends where the rhythm does: the end has given up and begun again, or the probe has missed a packet. */
function repeatRequest({ own, protocol, packet: { code, id }, time, losses }: Step): Run {
  const run = own.requests.get(protocol);
  const gap = run?.code === code ? time - run.time : 0;
  if (run?.code === code && run.id === id && gap < MIN_GAP_MS) return run;
  const continues =
    run?.losses === losses && gap >= MIN_GAP_MS && ((id - run.id) & 0xff) <= 1 && isAbout(gap, run.gap || gap);
  const next = { code, id, time, losses, count: continues ? run.count + 1 : 1, gap: continues ? gap : 0 };
  own.requests.set(protocol, next);
  return next;
}

/** An answer with the identifier of the one before is a copy, or answers a retransmission. */
function repeatDenial({ own, protocol, packet: { code, id }, time, losses }: Step, maxGap: number): number {
  const run = own.denials.get(protocol);
  const before = run?.losses === losses && time - run.time <= maxGap ? run.count : 0;
  const count = before > 0 && run?.id === id ? before : before + 1;
  own.denials.set(protocol, { code, id, time, losses, count, gap: 0 });
  return count;
}

/** For LCP, IPCP and IPV6CP. */
export function countNegotiation(step: Step): void {
  const { own, peer, protocol, packet } = step;
  const { code } = packet;
  if (code > Code.ProtocolReject) return;
  peer.requests.delete(protocol);
  if (code === Code.ConfigureRequest || code === Code.TerminateRequest) {
    const { count, gap } = repeatRequest(step);
    const fact = code === Code.ConfigureRequest ? Fact.ConfigureRequests : Fact.TerminateRequests;
    if (peer.isHeard) own.raise(`${fact} ${protocol}`, count);
    if (peer.isHeard && count >= STEADY_COUNT) own.set(Fact.RetryInterval, gap);
  } else own.requests.delete(protocol);

  if (code === Code.ConfigureNak) own.raise(`${Fact.Naks} ${protocol}`, repeatDenial(step, MAX_NAK_GAP_MS));
  else if (code === Code.ConfigureAck) {
    own.denials.delete(protocol);
    own.raise(`${Fact.Naks} ${protocol}`, 0);
  }
  if (protocol !== Protocol.Lcp) return;
  // Whatever ends or restarts LCP also restarts the counts of the protocols above it.
  const isEnding = code === Code.TerminateRequest || code === Code.TerminateAck;
  for (const { denials } of [own, peer]) {
    for (const each of denials.keys()) if (isEnding || each !== Protocol.Lcp) denials.delete(each);
  }
}

/** For PAP, CHAP and EAP. */
export function countAuthentication(step: Step): void {
  const { own, peer, protocol, packet } = step;
  const isPap = protocol === Protocol.Pap;
  peer.requests.delete(protocol);
  if (!isPap && packet.code === Chap.Challenge) {
    const { count, gap } = repeatRequest(step);
    if (peer.isHeard && count >= STEADY_COUNT) own.set(Fact.ChallengeInterval, gap);
    return;
  }
  own.requests.delete(protocol);
  if (packet.code === (isPap ? Pap.Nak : Chap.Failure)) {
    own.raise(Fact.Refusals, repeatDenial(step, Number.POSITIVE_INFINITY));
  } else if (packet.code === (isPap ? Pap.Ack : Chap.Success)) own.raise(Fact.Refusals, 0);
}
