// Says whether it is the network or the server. docs/response-times.md lists the rules in the same order.
import { count, share } from "../../text/tables.ts";
import type { MirrorFaults } from "../flows/flow-stream.ts";
import { delayText } from "../flows/flow-text.ts";
import type { Delays } from "./delays.ts";
import { Count } from "./tallies.ts";

/** With their numbers in the MIB. */
export const VERDICTS = {
  unknown: 1,
  ok: 2,
  mirror: 3,
  clientNetwork: 4,
  serverNetwork: 5,
  loss: 6,
  zeroWindow: 7,
  server: 8,
  refused: 9,
  unanswered: 10,
};

export type Verdict = keyof typeof VERDICTS;

/** Such a server may have no wait at all, so a ranking by the wait misses it. */
export function isFailing(verdict: Verdict): boolean {
  return verdict === "refused" || verdict === "unanswered";
}

export interface Judgement {
  readonly verdict: Verdict;
  readonly explanation: string;
}

export interface Evidence {
  /** Of the present, by `Count`. */
  readonly counts: readonly number[];
  readonly delays: Delays;
  readonly isTcp: boolean;
  /** Of the source as a whole. */
  readonly mirror: MirrorFaults;
}

/** About where people begin to notice a wait. */
export const SLOW_US = 100_000;
const FAILED_SHARE = 0.1;
/** These are shares of all packets, of which a third to a half are bare ACKs. */
const LOSS_SHARE = 0.01;
const ZERO_WINDOW_SHARE = 0.005;
const DUPLICATE_SHARE = 0.025;
/** Fewer events are taken for chance, unless they are most of what happened. */
const LEAST_EVENTS = 3;

const BLAMES_NETWORK: ReadonlySet<Verdict> = new Set(["clientNetwork", "serverNetwork", "loss"]);

function isOften(events: number, all: number, least: number): boolean {
  return events >= least * all && (events >= LEAST_EVENTS || 2 * events > all);
}

function some(number: number, one: string, many = `${one}s`): string {
  return `${count(number)} ${number === 1 ? one : many}`;
}

function say(verdict: Verdict, explanation: string): Judgement {
  return { verdict, explanation };
}

function failure({ counts, isTcp }: Evidence): Judgement | undefined {
  const [refused, unanswered] = [counts[Count.Refused], counts[Count.Unanswered]];
  // A connection's first record may have been in an earlier period than its last.
  const connections = Math.max(counts[Count.Connections], refused + unanswered);
  if (refused >= unanswered && isOften(refused, connections, FAILED_SHARE)) {
    return say(
      "refused",
      `The server, or a firewall, refused ${count(refused)} of ${some(connections, "connection")}.`,
    );
  }
  if (isOften(unanswered, connections, FAILED_SHARE)) {
    const attempts = `${count(unanswered)} of ${some(connections, "attempt")}`;
    return say("unanswered", `${attempts} to connect got no answer: the server is down, overloaded or cut off.`);
  }
  const [responses, timeouts, failures] = [counts[Count.Responses], counts[Count.Timeouts], counts[Count.Failures]];
  // Many TCP clients send data that needs no response, such as HTTP/2's acknowledgements.
  if (isTcp && timeouts > responses) {
    const requests = `${count(timeouts)} of ${some(responses + timeouts, "request")}`;
    return say("unanswered", `${requests} got no response within 30 s: the server hangs, or its protocol needs none.`);
  }
  if (!isTcp && isOften(timeouts, responses + timeouts, FAILED_SHARE)) {
    const queries = `${count(timeouts)} of ${some(responses + timeouts, "query", "queries")}`;
    return say("unanswered", `${queries} got no answer within 30 s.`);
  }
  if (!isOften(failures, responses, FAILED_SHARE)) return undefined;
  const queries = `${count(failures)} of ${some(responses, "query", "queries")}`;
  return say("server", `The server answered ${queries} with an error, such as SERVFAIL or REFUSED.`);
}

function lossText({ counts }: Evidence): string | undefined {
  const [again, packets] = [counts[Count.OpenRetransmissions], counts[Count.OpenPackets]];
  if (!isOften(again, packets, LOSS_SHARE)) return undefined;
  return `${count(again)} of ${some(packets, "packet")} (${share(again, packets)}) were retransmissions`;
}

function slowServer(evidence: Evidence, loss: string | undefined): Judgement | undefined {
  const { clientRttUs, serverRttUs, serverTimeUs, p50Us, p90Us } = evidence.delays;
  if (serverTimeUs === null || serverRttUs === null) return undefined;
  // A few long polls raise the mean. So does loss, since a response's time includes the wait for a retransmission.
  const typicalUs = ((loss ? p50Us : p90Us) ?? 0) - serverRttUs;
  if (typicalUs < SLOW_US || serverTimeUs < Math.max(SLOW_US, serverRttUs, clientRttUs ?? 0)) return undefined;
  const own = `it takes ${delayText(serverTimeUs)} to respond (${sampleText(evidence)})`;
  return say(
    "server",
    `The server is slow: ${own}, and the network adds ${delayText(serverRttUs + (clientRttUs ?? 0))}.`,
  );
}

function sampleText({ counts }: Evidence): string {
  const responses = counts[Count.Responses];
  return responses === 1 ? "one response" : `mean of ${count(responses)}`;
}

function stalledReceiver({ counts }: Evidence): Judgement | undefined {
  const zeroWindows = counts[Count.ZeroWindows];
  if (!isOften(zeroWindows, counts[Count.Packets], ZERO_WINDOW_SHARE)) return undefined;
  return say("zeroWindow", `A receiver does not read its data fast enough: ${some(zeroWindows, "zero window")}.`);
}

function slowNetwork({ delays: { clientRttUs, serverRttUs, serverTimeUs } }: Evidence): Judgement | undefined {
  const longestUs = Math.max(clientRttUs ?? 0, serverRttUs ?? 0);
  if (longestUs < SLOW_US) return undefined;
  const side = longestUs === clientRttUs ? "client" : "server";
  const ownTime = serverTimeUs === 0 ? "no measurable time" : delayText(serverTimeUs);
  const own = serverTimeUs === null ? "" : `, and the server itself takes ${ownTime}`;
  const explanation = `The network on the ${side}'s side is slow or long: a round trip takes ${delayText(longestUs)}${own}.`;
  return say(`${side}Network`, explanation);
}

function noFault(evidence: Evidence): Judgement {
  const { waitUs, serverRttUs, meanResponseTimeUs, p90Us, maxResponseTimeUs } = evidence.delays;
  if (meanResponseTimeUs === null || p90Us === null) {
    if (waitUs === null) return say("unknown", "There is no handshake or response to judge by.");
    return say("unknown", `A round trip takes ${delayText(waitUs)}, but there is no response to judge the server by.`);
  }
  if (meanResponseTimeUs - (serverRttUs ?? 0) < SLOW_US) {
    return say("ok", `No part is slow: a client waits ${delayText(waitUs)} (${sampleText(evidence)}).`);
  }
  if (p90Us - (serverRttUs ?? 0) < SLOW_US) {
    const slowest = delayText(maxResponseTimeUs);
    return say("ok", `Nine in ten responses come within ${delayText(p90Us)}, but the slowest took ${slowest}.`);
  }
  const slow = `A response takes ${delayText(meanResponseTimeUs)} (${sampleText(evidence)})`;
  if (evidence.isTcp && evidence.counts[Count.Packets] === 0) {
    return say("unknown", `${slow}; the network's part is known once a connection has ended or is a minute old.`);
  }
  const reason = evidence.isTcp ? "no handshake was seen" : "DNS has no handshake";
  return say("unknown", `${slow}; ${reason} to tell the server's part from the network's.`);
}

function judgeTraffic(evidence: Evidence, trustsNetwork: boolean): Judgement {
  const loss = lossText(evidence);
  const atEnds = failure(evidence) ?? slowServer(evidence, loss) ?? stalledReceiver(evidence);
  if (atEnds) return loss && trustsNetwork ? say(atEnds.verdict, `${atEnds.explanation} Also, ${loss}.`) : atEnds;
  if (loss) return say("loss", `The network loses packets: ${loss}.`);
  return slowNetwork(evidence) ?? noFault(evidence);
}

export function judge(evidence: Evidence): Judgement {
  const { counts, mirror, isTcp } = evidence;
  const [oneSided, twoSided] = [counts[Count.OneSided], counts[Count.TwoSided]];
  const hasNoReplies = twoSided + counts[Count.Responses] === 0 && counts[Count.Packets] + counts[Count.Timeouts] > 0;
  if (oneSided > twoSided || (mirror.showsOneDirection && hasNoReplies)) {
    return say("mirror", "The mirror shows only one direction of this traffic, so it cannot be judged.");
  }
  const hasDuplicates = isOften(counts[Count.Duplicates], counts[Count.Packets], DUPLICATE_SHARE);
  const duplicates = hasDuplicates || mirror.duplicatesFrames;
  if (!isTcp || !(duplicates || mirror.showsOneDirection)) return judgeTraffic(evidence, true);

  const { verdict, explanation } = judgeTraffic(evidence, false);
  const fault = duplicates ? "The mirror delivers frames twice" : "The mirror shows one direction of most connections";
  if (BLAMES_NETWORK.has(verdict)) return say("mirror", `${fault}, so the network cannot be judged.`);
  const isOnlyFinding = hasDuplicates && (verdict === "ok" || verdict === "unknown");
  return say(isOnlyFinding ? "mirror" : verdict, `${explanation} ${fault}.`);
}
