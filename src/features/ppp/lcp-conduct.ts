// What an end agrees to in LCP, what it does on a looped line, and when it authenticates itself.
import { Code, LcpOption, lcpOptionsOf, numberIn, Protocol, parseOptions } from "../../codec/ppp.ts";
import { Chap, Pap } from "./authentication.ts";
import { Fact, type Step } from "./conduct.ts";

/** The network protocol that each rejected protocol stands for. */
const NETWORK_PROTOCOLS: Readonly<Record<number, Protocol>> = {
  [Protocol.Ipv6cp]: Protocol.IPv6,
  [Protocol.IPv6]: Protocol.IPv6,
  [Protocol.Cdpcp]: Protocol.Cdp,
  [Protocol.Cdp]: Protocol.Cdp,
};

function onConfigure({ own, peer, packet: { code, id, data } }: Step): void {
  const options = parseOptions(data);
  if (!options) return;
  const { authentication } = lcpOptionsOf(options);
  for (const each of [own, peer]) {
    each.progress = "none";
    each.hasRejectedOptions = each.hasUnseenAnswer = false;
    each.proposal = undefined;
  }
  if (code === Code.ConfigureRequest) {
    own.askedFor = { id, protocol: authentication };
    peer.hasAcknowledged = false;
    return;
  }
  own.hasAcknowledged = code === Code.ConfigureAck;
  if (!options.has(LcpOption.Authentication)) return;
  const protocol = code === Code.ConfigureNak ? peer.askedFor?.id === id && peer.askedFor.protocol : authentication;
  if (protocol) own.set(`${Fact.AgreedTo} ${protocol}`, Number(own.hasAcknowledged));
}

/** On a looped line, an end's request comes back with its own magic number (RFC 1661, section 6.4). */
function onEchoRequest({ own, peer, packet: { id, data } }: Step): void {
  const magic = numberIn(data, 4);
  if (!magic || (own.echo?.id === id && own.echo.magic === magic)) return;
  if (peer.echo?.id === id && peer.echo.magic === magic) {
    if (peer.echo.isReturned) return;
    peer.echo.isReturned = true;
    peer.set(Fact.LoopedEchoes, ++peer.loopedEchoes);
    peer.set(Fact.LeftLoop, 0);
    return;
  }
  if (!own.echo?.isReturned) own.loopedEchoes = 0;
  own.echo = { id, magic, isReturned: false };
  peer.loopedEchoes = 0;
}

export function recordLcp(step: Step): void {
  const { own, packet } = step;
  const { code, data } = packet;
  if (code >= Code.ConfigureRequest && code <= Code.ConfigureReject) onConfigure(step);
  else if (code === Code.EchoRequest) onEchoRequest(step);
  else if (code === Code.ProtocolReject) {
    const rejected = NETWORK_PROTOCOLS[numberIn(data, 2) ?? 0];
    if (rejected) own.raise(`${Fact.Speaks} ${rejected}`, 0);
  }
  if ((code === Code.ConfigureRequest || code === Code.TerminateRequest) && own.loopedEchoes > 0) {
    if (own.echo?.isReturned) own.set(Fact.LeftLoop, 1);
    own.loopedEchoes = 0;
  }
}

/**
 * An end has answered first only once its peer's first answer is seen to come later. Until then, that answer may have
 * been missed.
 */
export function recordTurns({ own, peer, protocol, packet: { code } }: Step): void {
  const isPap = protocol === Protocol.Pap;
  if (code >= (isPap ? Pap.Ack : Chap.Success)) peer.progress = "judged";
  if (code !== (isPap ? Pap.Request : Chap.Response) || own.progress !== "none") return;
  own.progress = "answered";
  // In mid-session these may be later challenges, which come in any order.
  if (peer.progress === "none" || !own.hasAcknowledged || !peer.hasAcknowledged) return;
  own.set(Fact.AnsweredFirst, 0);
  peer.set(Fact.AnsweredFirst, 1);
}
