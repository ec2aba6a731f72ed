import { ALL_ESCAPED, type AuthProtocol, DEFAULT_FCS_SIZE, DEFAULT_MRU, type LcpOptions } from "../../codec/ppp.ts";
import type { Conduct } from "./conduct.ts";
import { Tally } from "./worker/ppp-spec.ts";

interface LcpRequest {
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
  /** Whether the end's verdict is on its answer to this. */
  isChecked?: boolean;
  /** In EAP: the identity that the end gave earlier in the exchange, in Latin-1. */
  readonly identity?: string;
}

/** The result of checking an end's password or response against the secrets for its name. */
export interface Verdict {
  readonly protocol: AuthProtocol;
  /** The one that matched, or else the first, as the operator set it. */
  readonly secret: Secret;
  readonly isRight: boolean;
}

export interface Secret {
  readonly protocol: AuthProtocol;
  /** Undefined for any name. */
  readonly identity: Uint8Array | undefined;
  readonly secret: Uint8Array;
}

/** One end of a link. What it has agreed or shown stays until a later connection says otherwise. */
export class End {
  /** What it has sent. Few ends ever send a faulty frame, so those counts, by Tally, are made when one does. */
  private frames = 0;
  private octets = 0;
  private faults: number[] | undefined = undefined;
  request: LcpRequest | undefined = undefined;
  /** Whether it has sent a request in the latest negotiation. */
  hasAsked = false;
  /** Whether a request of that negotiation was turned down before the probe saw any, or may have been. */
  hasAskedUnseen = false;
  /** Whether the first of those that the probe saw asked for authentication. */
  wantsAuthentication = false;
  /** Its first request when it was last seen to begin, and the one that was acknowledged when LCP last opened. */
  asked: LcpOptions | undefined = undefined;
  agreed: LcpOptions | undefined = undefined;
  challenge: Challenge | undefined = undefined;
  name = "";
  /** How it last authenticated itself. Only an end that may be the concentrator has this. */
  claim: { readonly protocol: AuthProtocol; readonly name: string } | undefined = undefined;
  /** Of its latest attempt to authenticate itself. */
  outcome: "none" | "pending" | "accepted" | "refused" = "none";
  /** Whether its last authentication was refused. Unlike `outcome`, this is not reset when it tries again. */
  wasRefused = false;
  verdict: Verdict | undefined = undefined;
  ipcp: IpcpRequest | undefined = undefined;
  address: number | undefined = undefined;
  primaryDns: number | undefined = undefined;
  secondaryDns: number | undefined = undefined;
  /** IPV6CP's, in hexadecimal. */
  interfaceId = "";
  unansweredEchoes = 0;
  echoId = 0;
  echoAt: number | undefined = undefined;
  /** In milliseconds, between two consecutive echo requests, the first of which was answered. */
  echoInterval: number | undefined = undefined;
  /** The link quality reports that this end has sent: the probe's count, then the end's own count. */
  reports = 0;
  reportsClaimed = 0;
  conduct: Conduct | undefined = undefined;

  /** These three getters apply to the frames that this end receives, with RFC 1661's defaults. */
  get mru(): number {
    return this.agreed?.mru || DEFAULT_MRU;
  }

  get accMap(): number {
    return this.agreed?.accm ?? ALL_ESCAPED;
  }

  get fcsSize(): number {
    return this.agreed?.fcsSize ?? DEFAULT_FCS_SIZE;
  }

  get secretCheck(): "unchecked" | "right" | "wrong" {
    return this.verdict ? (this.verdict.isRight ? "right" : "wrong") : "unchecked";
  }

  takeAddressesOf(other: End): void {
    this.ipcp = other.ipcp && { ...other.ipcp };
    this.address = other.address;
    this.primaryDns = other.primaryDns;
    this.secondaryDns = other.secondaryDns;
    this.interfaceId = other.interfaceId;
  }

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
