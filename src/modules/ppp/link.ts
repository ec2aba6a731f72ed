import { Carrier, carrierOf, Encapsulation, NO_SESSION, Tally, withinCarrier } from "../../capture/ppp/ppp-spec.ts";
import { vciOf, vpiOf } from "../../decode/atm/cell.ts";
import { formatMac } from "../../decode/ethernet.ts";
import type { AuthProtocol, LcpOptions } from "../../decode/ppp.ts";
import type { DataSource } from "../data-source.ts";

/** RFC 1661's phases, and PPPoE's discovery before them. */
export type Phase = "dead" | "discovery" | "establish" | "authenticate" | "network" | "terminate";

/** How sure the probe is of which end is the concentrator's. */
export enum Evidence {
  Guess,
  Addressing,
  Authentication,
  Discovery,
}

export interface LcpRequest {
  readonly id: number;
  readonly options: LcpOptions;
  isAnswered: boolean;
  isAcknowledged: boolean;
}

export interface IpcpRequest {
  readonly id: number;
  readonly address: number | undefined;
  readonly isAcknowledged: boolean;
  /** The address that the other end told it to ask for. */
  offered?: number;
}

/** A challenge, or an EAP request, that an end has been sent. */
export interface Challenge {
  readonly id: number;
  /** In Latin-1, which costs less than a buffer. */
  readonly value: string;
  isAnswered: boolean;
}

/** What became of the check of an end's proof against the secrets for its name. */
export interface Verdict {
  readonly protocol: AuthProtocol;
  /** The first of those secrets, as the operator set it. */
  readonly secret: Secret;
  readonly isRight: boolean;
}

export interface Secret {
  readonly protocol: AuthProtocol;
  readonly identity: Uint8Array;
  readonly secret: Uint8Array;
}

/** One end of a link. What it has agreed or shown stays until a later connection says otherwise. */
export class End {
  /** What it has sent. Few ends ever send a faulty frame, so those counts, by Tally, are made when one does. */
  private frames = 0;
  private octets = 0;
  private faults: number[] | undefined = undefined;
  request: LcpRequest | undefined = undefined;
  /** Its first request of the latest negotiation, and the one that was acknowledged when LCP last opened. */
  asked: LcpOptions | undefined = undefined;
  agreed: LcpOptions | undefined = undefined;
  challenge: Challenge | undefined = undefined;
  name = "";
  /** Of its latest attempt to authenticate itself. */
  outcome: "none" | "pending" | "accepted" | "refused" = "none";
  /** Whether the last answer that it got was a refusal. Unlike `outcome`, it outlasts the next try. */
  wasRefused = false;
  verdict: Verdict | undefined = undefined;
  ipcp: IpcpRequest | undefined = undefined;
  address: number | undefined = undefined;
  primaryDns: number | undefined = undefined;
  secondaryDns: number | undefined = undefined;
  /** IPV6CP's, in hexadecimal. */
  interfaceId = "";
  unansweredEchoes = 0;
  echoAt: number | undefined = undefined;
  /** In milliseconds, between its last two echo requests, the first of which was answered. */
  echoInterval: number | undefined = undefined;
  /** The link quality reports that it has sent: as counted by the probe, and by itself. */
  reports = 0;
  reportsClaimed = 0;

  sent(tally: Tally): number {
    return tally === Tally.Frames ? this.frames : tally === Tally.Octets ? this.octets : (this.faults?.[tally] ?? 0);
  }

  count(tally: Tally, amount: number): void {
    if (tally === Tally.Frames) this.frames += amount;
    else if (tally === Tally.Octets) this.octets += amount;
    else if (amount > 0) {
      this.faults ??= new Array(Tally.Count).fill(0);
      this.faults[tally] += amount;
    }
  }
}

/** A subscriber's line. */
export class Link {
  /** By side. */
  readonly ends: readonly [End, End] = [new End(), new End()];
  localSide = 0;
  evidence = Evidence.Guess;
  /** Whether its frames say which end sent them. */
  isDirected = true;
  phase: Phase = "dead";
  /** When it last went up or down, in milliseconds on the data clock. */
  changedAt = 0;
  endedAt = Number.NEGATIVE_INFINITY;
  /** When an end last asked to configure it. */
  negotiatedAt = Number.NEGATIVE_INFINITY;
  /** The code of its latest PPPoE discovery packet. */
  lastDiscovery = 0;
  connections = 0;
  session = NO_SESSION;
  previousSession = NO_SESSION;
  concentrator = 0;
  encapsulation = Encapsulation.None;
  /** What the local end had the remote one authenticate with, once that is known. */
  authentication: AuthProtocol | undefined = undefined;
  /** Why it last failed or ended; empty once it works. */
  reason = "";
  /** What has gone wrong in this connection, and so is the reason if it ends. */
  trouble: string | undefined = undefined;
  /** Whether the remote end's address is in use. */
  holdsAddress = false;
  lastReport: Uint8Array | undefined = undefined;
  isDeclared = false;

  /** `client` is the subscriber's Ethernet address, or 0 on other carriers. */
  constructor(
    readonly ifIndex: number,
    readonly source: DataSource,
    readonly place: number,
    public client: number,
  ) {}

  get local(): End {
    return this.ends[this.localSide];
  }

  get remote(): End {
    return this.ends[1 - this.localSide];
  }

  /** As RFC 1471 has it: LCP is open. */
  get isUp(): boolean {
    return this.phase === "authenticate" || this.phase === "network";
  }

  get carrier(): Carrier {
    return carrierOf(this.place);
  }

  /** Frames that no end can be told for count as received. */
  received(tally: Tally): number {
    return this.isDirected ? this.remote.sent(tally) : this.ends[0].sent(tally);
  }

  transmitted(tally: Tally): number {
    return this.isDirected ? this.local.sent(tally) : 0;
  }

  get errors(): number {
    const faults = [Tally.BadAddresses, Tally.BadControls, Tally.TooLongs, Tally.BadFcss];
    return faults.reduce((sum, fault) => sum + this.received(fault), 0);
  }

  get name(): string {
    const within = withinCarrier(this.place);
    if (this.carrier === Carrier.Serial) return `${this.source.name} ppp`;
    if (this.carrier === Carrier.Circuit) return `${this.source.name} ${vpiOf(within)}/${vciOf(within)}`;
    const vlans = [within >> 12, within & 0xfff].filter((vlan) => vlan > 0);
    return `${[this.source.name, ...vlans].join(".")} ${formatMac(octetsOf(this.client, 6))}`;
  }

  roleOf(side: number): string {
    return side === this.localSide ? "the concentrator" : side === 1 - this.localSide ? "the subscriber" : "one end";
  }

  /** Takes `side` for the concentrator's, unless there was better evidence. */
  orient(side: number, evidence: Evidence): void {
    if (evidence < this.evidence) return;
    this.evidence = evidence;
    this.localSide = side;
  }

  enter(phase: Phase, time: number): void {
    const wasUp = this.isUp;
    this.phase = phase;
    if (this.isUp === wasUp) return;
    this.changedAt = time;
    if (this.isUp) this.connections++;
    else this.holdsAddress = false;
  }

  /** The first cause stands: a terminate request after a refused password is not why the link failed. */
  end(phase: "terminate" | "dead", reason: string, time: number): void {
    if (this.phase === "dead") return;
    if (this.phase !== "terminate") this.reason = this.trouble ?? reason;
    this.endedAt = time;
    this.enter(phase, time);
    this.forgetProgress();
  }

  fail(reason: string): void {
    this.reason = this.trouble = reason;
  }

  works(): void {
    this.reason = "";
    this.trouble = undefined;
  }

  /** Before a new negotiation. */
  forgetProgress(): void {
    this.trouble = undefined;
    for (const end of this.ends) {
      if (end.request) end.request.isAcknowledged = false;
      end.challenge = end.ipcp = undefined;
      end.unansweredEchoes = 0;
      end.echoAt = undefined;
    }
  }
}

export function octetsOf(value: number, size: number): Buffer {
  const octets = Buffer.alloc(size);
  octets.writeUIntBE(value, 0, size);
  return octets;
}

export function numberOf(octets: Uint8Array): number {
  return octets.reduce((value, octet) => value * 256 + octet, 0);
}
