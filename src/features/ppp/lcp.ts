// Tracks the link control protocol (RFC 1661) as a passive observer of both ends.

import {
  Code,
  type LcpOptions,
  lcpOptionsOf,
  numberIn,
  type Packet,
  Protocol,
  parseOptions,
  withMessage,
} from "../../codec/ppp.ts";
import type { End } from "./end.ts";
import { Evidence, type Link } from "./link.ts";
import { NO_SIDE, Tally } from "./worker/ppp-spec.ts";

/** The largest step that is expected between the identifiers of an end's consecutive requests. */
const MAX_ID_STEP = 4;
/** An echo request that comes again within this time is a copy, made by the mirror. */
const COPY_MS = 500;

function isNextId(id: number, end: End): boolean {
  return end.request !== undefined && ((id - end.request.id - 1) & 0xff) < MAX_ID_STEP;
}

/**
 * Scores how likely a request is to come from this end. The magic number alone is not enough: some ends pick a new one
 * for each request.
 */
function likeness(end: End, id: number, options: LcpOptions): number {
  if (!end.request) return 2.5;
  const before = end.request.options;
  const hasSameMagic = options.magic !== undefined && options.magic === before.magic;
  const isRepeat = id === end.request.id && !end.request.isAnswered && options.magic === before.magic;
  const asksAlike = (options.authentication === "none") === (before.authentication === "none");
  return (hasSameMagic ? 12 : 0) + (isRepeat || isNextId(id, end) ? 4 : -4) + (asksAlike ? 2 : -1);
}

export function sideWithMagic(link: Link, magic: number | undefined): number {
  return magic ? link.ends.findIndex((end) => end.agreed?.magic === magic) : NO_SIDE;
}

function onRequest(link: Link, given: number, id: number, options: LcpOptions, time: number): void {
  const [first, second] = link.ends;
  const side = given !== NO_SIDE ? given : likeness(second, id, options) > likeness(first, id, options) ? 1 : 0;
  const end = link.ends[side];
  if (link.phase !== "establish") {
    if (link.isUp) link.reason = link.trouble ?? `${link.roleOf(side)} started LCP again`;
    link.forgetProgress();
    first.hasAsked = second.hasAsked = false;
    link.enter("establish", time);
  }
  if (!end.hasAsked) {
    end.wantsAuthentication = options.authentication !== "none";
    if (!end.hasAskedUnseen) end.asked = options;
  }
  end.hasAsked = true;
  end.request = { id, options, isAnswered: false, isAcknowledged: false };
  const other = link.ends[1 - side];
  if (other.hasAsked && other.wantsAuthentication !== end.wantsAuthentication) {
    link.orient(end.wantsAuthentication ? side : 1 - side, Evidence.Authentication);
  } else if (options.authentication !== "none" && link.evidence === Evidence.Guess) link.orient(side, Evidence.Guess);
}

function open(link: Link, time: number): void {
  for (const end of link.ends) {
    end.agreed = end.request?.options;
    // The request is needed again only on a line without directions, to attribute the next one.
    if (link.isDirected) end.request = undefined;
    end.hasAskedUnseen = false;
    end.echoInterval = undefined;
    end.reports = end.reportsClaimed = 0;
    if (end.outcome === "accepted") end.outcome = "none";
  }
  // No later attempt will clear the refusal of an end that need not authenticate itself.
  for (const [side, end] of link.ends.entries()) {
    if (link.ends[1 - side].agreed?.authentication !== "none") continue;
    end.outcome = "none";
    end.verdict = undefined;
  }
  link.lastReport = undefined;
  link.authentication = link.local.agreed?.authentication;
  if (link.authentication !== "none") link.trouble = undefined;
  link.enter(link.ends.some((end) => end.agreed?.authentication !== "none") ? "authenticate" : "network", time);
}

function onAnswer(link: Link, given: number, { code, id }: Packet, options: LcpOptions, time: number): void {
  const waiting = [0, 1].filter((side) => {
    const { request } = link.ends[side];
    return side !== given && request?.id === id && !request.isAnswered;
  });
  const asker = waiting.find((side) => link.ends[side].request?.options.magic === options.magic) ?? waiting.at(0);
  const request = asker === undefined ? undefined : link.ends[asker].request;
  if (given !== NO_SIDE && code !== Code.ConfigureAck && !link.isUp) {
    const end = link.ends[1 - given];
    end.hasAskedUnseen ||= link.phase !== "establish" || !end.hasAsked;
  }
  if (asker === undefined || !request || link.phase !== "establish") return;
  request.isAnswered = true;
  request.isAcknowledged = code === Code.ConfigureAck;
  if (link.ends.every((end) => end.request?.isAcknowledged)) open(link, time);
  else if (!request.isAcknowledged && options.authentication !== "none") {
    const wish = code === Code.ConfigureNak ? `, and asked for ${options.authentication}` : "";
    link.trouble = `${link.roleOf(1 - asker)} refused to authenticate with ${request.options.authentication}${wish}`;
  }
}

function onEcho(link: Link, given: number, { code, id, data }: Packet, time: number, retries: number): void {
  const side = given !== NO_SIDE ? given : sideWithMagic(link, numberIn(data, 4));
  if (side === NO_SIDE) return;
  if (code === Code.EchoReply) {
    link.ends[1 - side].unansweredEchoes = 0;
    return;
  }
  const end = link.ends[side];
  const gap = end.echoAt === undefined ? undefined : time - end.echoAt;
  if (id === end.echoId && gap !== undefined && gap < COPY_MS) return;
  if (end.unansweredEchoes === 0 && gap && id === ((end.echoId + 1) & 0xff)) end.echoInterval = gap;
  end.echoAt = time;
  end.echoId = id;
  // A capture of one direction has no replies.
  const showsReplies = !link.isDirected || link.ends[1 - side].sent(Tally.Frames) > 0;
  if (end.unansweredEchoes++ >= retries && showsReplies)
    link.end("dead", `${link.roleOf(1 - side)} stopped answering echo requests`, time);
}

/** `echoRetries` is how many echo requests may go unanswered. Returns false for a malformed packet. */
export function trackLcp(link: Link, side: number, packet: Packet, time: number, echoRetries: number): boolean {
  const { code, id, data } = packet;
  if (code >= Code.ConfigureRequest && code <= Code.ConfigureReject) {
    const options = parseOptions(data);
    if (!options) return false;
    if (code === Code.ConfigureRequest) onRequest(link, side, id, lcpOptionsOf(options), time);
    else onAnswer(link, side, packet, lcpOptionsOf(options), time);
  } else if (code === Code.TerminateRequest) {
    const sender = side !== NO_SIDE ? side : link.ends.findIndex((end) => isNextId(id, end));
    link.end("terminate", withMessage(`${link.roleOf(sender)} ended the link`, data), time);
  } else if (code === Code.TerminateAck) {
    if (link.phase !== "establish") link.end("dead", "the link was ended", time);
  } else if (code === Code.ProtocolReject) {
    if (numberIn(data, 2) === Protocol.Ipcp) link.fail(`${link.roleOf(side)} rejected IPCP`);
  } else if ((code === Code.EchoRequest || code === Code.EchoReply) && link.isUp) {
    onEcho(link, side, packet, time, echoRetries);
  }
  return true;
}
