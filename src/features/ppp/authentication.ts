// Tracks PAP (RFC 1334), CHAP (RFC 1994) with Microsoft's forms of it, and EAP (RFC 3748).
import { type AuthProtocol, countedField, type Packet, Protocol, wireText, withMessage } from "../../codec/ppp.ts";
import type { End, Secret } from "./end.ts";
import { Evidence, type Link } from "./link.ts";
import { MD5_SIZE, MS_CHAP_SIZE, MS_CHAP_VERSIONS, proofIn } from "./responses.ts";
import { NO_SIDE } from "./worker/ppp-spec.ts";

export enum Pap {
  Request = 1,
  Ack,
  Nak,
}

/** EAP's codes are the same. */
export enum Chap {
  Challenge = 1,
  Response,
  Success,
  Failure,
}

const EAP_IDENTITY = 1;
const EAP_MD5 = 4;
const MAX_CHALLENGE = 255;

/** The secrets with which an end of a link is to authenticate itself. */
export type SecretsOf = (link: Link, end: End) => readonly Secret[];

/** Undefined for MS-CHAP of an unknown version. */
function chapProtocolOf(
  response: Buffer,
  challenge: string | undefined,
  agreed: AuthProtocol | undefined,
): AuthProtocol | undefined {
  if (response.length === MD5_SIZE) return "chap";
  if (agreed?.startsWith("msChap")) return agreed;
  return response.length === MS_CHAP_SIZE ? MS_CHAP_VERSIONS[challenge?.length ?? 0] : "other";
}

/** One authentication packet. Its sender is `side`. */
export class Exchange {
  constructor(
    private readonly link: Link,
    private readonly side: number,
    private readonly packet: Packet,
    private readonly time: number,
    private readonly secretsOf: SecretsOf,
  ) {}

  /** Returns false for a malformed packet. */
  track(protocol: number): boolean {
    const { code, data } = this.packet;
    if (protocol === Protocol.Pap) {
      if (code === Pap.Request) return this.onPassword();
      if (code === Pap.Ack || code === Pap.Nak) this.onOutcome(code === Pap.Ack, countedField(data, 0));
    } else if (code === Chap.Success || code === Chap.Failure) {
      this.onOutcome(code === Chap.Success, protocol === Protocol.Chap ? data : undefined);
    } else if (protocol === Protocol.Eap) this.onEap();
    else {
      const value = countedField(data, 0);
      if (!value) return false;
      const name = data.subarray(1 + value.length);
      if (code === Chap.Challenge) this.onChallenge(value, wireText(name));
      else if (code === Chap.Response) this.onResponse(value, name);
    }
    return true;
  }

  /**
   * The end that is authenticating itself. If frames have no direction, it is the first end that `fits`, among those
   * that agreed to authenticate; the remote end is tried first.
   */
  private claimant(isSender: boolean, fits: (end: End) => boolean): End {
    const { link, side } = this;
    if (side !== NO_SIDE) {
      const claimant = isSender ? side : 1 - side;
      if (link.evidence < Evidence.Authentication && !link.local.agreed)
        link.orient(1 - claimant, Evidence.Authentication);
      return link.ends[claimant];
    }
    const asked = [link.remote, link.local].filter((end) => this.peerOf(end).agreed?.authentication !== "none");
    return asked.find(fits) ?? asked.at(0) ?? link.remote;
  }

  private peerOf(end: End): End {
    return end === this.link.local ? this.link.remote : this.link.local;
  }

  private attempt(end: End, protocol: AuthProtocol | undefined): void {
    const { link } = this;
    end.outcome = "pending";
    if (!link.isUp) link.enter("authenticate", this.time);
    if (end === link.remote) link.authentication = protocol ?? link.authentication;
  }

  private claim(end: End, protocol: AuthProtocol | undefined, name: Buffer): void {
    const { link } = this;
    end.name = wireText(name);
    if (protocol && (end === link.local || link.evidence === Evidence.Guess)) end.claim = { protocol, name: end.name };
  }

  private check(end: End, protocol: AuthProtocol, name: Buffer, isProvedBy: (secret: Uint8Array) => boolean): void {
    const known = this.secretsOf(this.link, end).filter(
      (each) => each.protocol === protocol && name.equals(each.identity ?? name),
    );
    const proved = known.find(({ secret }) => isProvedBy(secret));
    // A refusal of a wrong secret says nothing about the server.
    if (!end.verdict?.isRight) end.wasRefused = false;
    end.verdict =
      known.length > 0 ? { protocol, secret: proved ?? known[0], isRight: proved !== undefined } : undefined;
    if (end.challenge) end.challenge.isChecked = true;
  }

  /** Checks an end's response to the challenge that it was last sent, if the probe saw that. */
  private checkResponse(end: End, protocol: AuthProtocol | undefined, value: Buffer, name: Buffer): void {
    const { id } = this.packet;
    const challenge =
      end.challenge?.id === id && end.challenge.value ? Buffer.from(end.challenge.value, "latin1") : undefined;
    const proof = protocol && challenge && proofIn(protocol, { id, challenge, value, name });
    if (protocol && proof) this.check(end, protocol, name, proof);
    else end.verdict = undefined;
  }

  private onPassword(): boolean {
    const { data, id } = this.packet;
    const name = countedField(data, 0);
    const password = name && countedField(data, 1 + name.length);
    if (!name || !password) return false;
    const end = this.claimant(true, (each) => each.outcome === "none" || each.name === wireText(name));
    this.claim(end, "pap", name);
    end.challenge = { id, value: "", isAnswered: true };
    this.attempt(end, "pap");
    this.check(end, "pap", name, (secret) => password.equals(secret));
    return true;
  }

  private onChallenge(value: Buffer, name: string): void {
    const end = this.claimant(false, (each) => !each.challenge || this.peerOf(each).name === name);
    end.challenge = { id: this.packet.id, value: value.toString("latin1", 0, MAX_CHALLENGE), isAnswered: false };
    this.peerOf(end).name = name;
  }

  private onResponse(value: Buffer, name: Buffer): void {
    const { id } = this.packet;
    const end = this.claimant(true, (each) => each.challenge?.id === id && this.peerOf(each).name !== wireText(name));
    const challenge = end.challenge?.id === id ? end.challenge : undefined;
    const protocol = chapProtocolOf(value, challenge?.value, this.peerOf(end).agreed?.authentication);
    this.claim(end, protocol, name);
    this.attempt(end, protocol);
    if (challenge) challenge.isAnswered = true;
    this.checkResponse(end, protocol, value, name);
  }

  /** | type | data |, where the data of MD5 is that of CHAP. */
  private onEap(): void {
    const { code, id, data } = this.packet;
    const value = data[0] === EAP_MD5 ? countedField(data, 1) : undefined;
    if (code === Chap.Challenge) {
      const end = this.claimant(false, (each) => each.challenge?.isAnswered !== false);
      const identity = data[0] === EAP_IDENTITY ? undefined : end.challenge?.identity;
      end.challenge = { id, value: value?.toString("latin1") ?? "", isAnswered: false, identity };
    } else if (code === Chap.Response) {
      const end = this.claimant(true, ({ challenge }) => challenge?.id === id && !challenge.isAnswered);
      this.attempt(end, "eap");
      if (data[0] !== EAP_IDENTITY) this.onEapAnswer(end, value);
      else {
        this.claim(end, "eap", data.subarray(1));
        end.challenge = { id, value: "", isAnswered: true, identity: data.toString("latin1", 1, 1 + MAX_CHALLENGE) };
      }
    }
  }

  private onEapAnswer(end: End, value: Buffer | undefined): void {
    const { id } = this.packet;
    const identity = end.challenge?.identity;
    if (end.challenge?.id === id) end.challenge.isAnswered = true;
    else end.challenge = { id, value: "", isAnswered: true, identity };
    if (value && identity !== undefined) this.checkResponse(end, "eap", value, Buffer.from(identity, "latin1"));
    else end.verdict = undefined;
    // Without directions, the packets of two ends that both authenticate can be mixed up, since they carry no names.
    if (!this.link.isDirected && end.agreed?.authentication !== "none" && !end.verdict?.isRight)
      end.verdict = undefined;
  }

  private onOutcome(isAccepted: boolean, message: Buffer | undefined): void {
    const { link } = this;
    const end = this.claimant(false, (each) => each.outcome === "pending" && each.challenge?.id === this.packet.id);
    // The verdict may be on an earlier attempt, if the probe missed this one.
    if (!isAccepted && !(end.challenge?.isChecked && end.challenge.id === this.packet.id)) end.verdict = undefined;
    end.outcome = isAccepted ? "accepted" : "refused";
    end.wasRefused = !isAccepted;
    if (isAccepted) end.challenge = undefined;
    if (!isAccepted) {
      const cause = end.verdict && (end.verdict.isRight ? " although its secret was right" : " for a wrong secret");
      link.fail(withMessage(`${link.roleOf(link.ends.indexOf(end))} was refused${cause ?? ""}`, message));
      return;
    }
    const isThrough = (each: End): boolean =>
      each.outcome === "accepted" || (this.peerOf(each).agreed?.authentication ?? "none") === "none";
    if (link.phase !== "authenticate" || !link.ends.every(isThrough)) return;
    link.works();
    link.enter("network", this.time);
  }
}
