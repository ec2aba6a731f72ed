import type { AuthProtocol, Packet } from "../../codec/ppp.ts";
import type { Advertisements } from "./advertisements.ts";
import type { Link } from "./link.ts";

/** What an end has been seen to do. A fact that says yes or no is 1 or 0. */
export enum Fact {
  /** The most in a row, each for a protocol. The first two had no answer. */
  ConfigureRequests = "configureRequests",
  TerminateRequests = "terminateRequests",
  Naks = "naks",
  /** How often it refused its peer's authentication while LCP stayed open. */
  Refusals = "refusals",
  /** In milliseconds, between the repeats of a request that had no answer. */
  RetryInterval = "retryInterval",
  ChallengeInterval = "challengeInterval",
  /** How many of its echo requests in a row came back to it, and whether it then gave the link up. */
  LoopedEchoes = "loopedEchoes",
  LeftLoop = "leftLoop",
  /** For an authentication protocol: whether it agreed to authenticate itself with that. */
  AgreedTo = "agreedTo",
  AnsweredFirst = "answeredFirst",
  /** For an IPCP option: the value that it acknowledged, or 0 if it rejected the option; the value in its Nak. */
  Gave = "gave",
  Offered = "offered",
  /** For an IPCP option: whether it asked for it; whether it turned down a value that its peer proposed. */
  Requested = "requested",
  Overruled = "overruled",
  /** Whether it kept the link up although its peer had no address, or one that another link has. */
  KeptWithoutAddress = "keptWithoutAddress",
  KeptDuplicate = "keptDuplicate",
  /** For a network protocol: whether it speaks that, or rejects it. */
  Speaks = "speaks",
  OffersPppoe = "offersPppoe",
  /** The largest that it sent, in octets. */
  Ipv4Size = "ipv4Size",
  Ipv4Mss = "ipv4Mss",
  Ipv6Mss = "ipv6Mss",
  Ipv4Unreachable = "ipv4Unreachable",
  Ipv6Unreachable = "ipv6Unreachable",
  /** A source address of its packets that were forwarded: one of another link, or one that no route leads to. */
  ForeignSource = "foreignSource",
  UnroutableSource = "unroutableSource",
}

/** A fact, perhaps with the protocol or the option that it is about. */
export type FactKey = Fact | `${Fact} ${string | number}`;

/** Packets of one code that an end has sent in a row. */
export interface Run {
  readonly code: number;
  readonly id: number;
  readonly time: number;
  readonly losses: number;
  readonly count: number;
  /** In milliseconds since the packet before; 0 for the first. */
  readonly gap: number;
}

/** An address that an end has acknowledged for its peer. */
export interface Lease {
  /** 0 if there was none. */
  readonly address: number;
  readonly time: number;
  readonly connection: number;
  /** Its key among the addresses that are to be unique, and the link that had that before. */
  readonly key?: string;
  readonly rival?: Link;
}

/** How one end behaves. It is recorded only for links with intent that needs it, and whose frames have a direction. */
export class Conduct {
  /** Whether the probe sees its direction at all. Otherwise, a missing answer means nothing. */
  isHeard = false;
  /** By protocol: its requests that have had no answer, and its Naks or refusals. */
  readonly requests = new Map<number, Run>();
  readonly denials = new Map<number, Run>();
  /** The authentication that its latest LCP request asked for. */
  askedFor: { readonly id: number; readonly protocol: AuthProtocol } | undefined = undefined;
  /** Since LCP was last negotiated: whether it has acknowledged a request, and how far it is with authenticating itself. */
  hasAcknowledged = false;
  progress: "none" | "answered" | "judged" = "none";
  hasRejectedOptions = false;
  /** The values of its latest IPCP request, by option, until that is answered. */
  proposal: { readonly id: number; readonly values: ReadonlyMap<number, number> } | undefined = undefined;
  /** Whether an answer to one of its IPCP requests was missed, since LCP was last negotiated. */
  hasUnseenAnswer = false;
  lease: Lease | undefined = undefined;
  echo: { readonly id: number; readonly magic: number; isReturned: boolean } | undefined = undefined;
  loopedEchoes = 0;
  /** When it last sent an echo request or reply. */
  aliveAt = Number.NEGATIVE_INFINITY;
  advertisements: Advertisements | undefined = undefined;
  private readonly facts = new Map<FactKey, { readonly value: number; readonly connection: number }>();

  constructor(private readonly link: Pick<Link, "connections">) {}

  /** From the latest connection that showed it. */
  last(key: FactKey): number | undefined {
    return this.facts.get(key)?.value;
  }

  /** For what a later connection can contradict only by not doing it. */
  current(key: FactKey): number | undefined {
    const fact = this.facts.get(key);
    return fact?.connection === this.link.connections ? fact.value : undefined;
  }

  /** Returns whether that is news. */
  set(key: FactKey, value: number): boolean {
    if (this.current(key) === value) return false;
    this.facts.set(key, { value, connection: this.link.connections });
    return true;
  }

  /** Keeps the greatest value of a connection. Returns whether that is news. */
  raise(key: FactKey, value: number): boolean {
    return this.set(key, Math.max(value, this.current(key) ?? 0));
  }
}

/** A control packet, with the conduct of its sender and of its receiver. */
export interface Step {
  readonly link: Link;
  readonly own: Conduct;
  readonly peer: Conduct;
  readonly protocol: number;
  readonly packet: Packet;
  readonly time: number;
  /** Changes whenever the source has lost frames. */
  readonly losses: number;
}
