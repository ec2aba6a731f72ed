// Tracks PAP (RFC 1334), CHAP (RFC 1994) with Microsoft's forms of it, and EAP (RFC 3748).
import { createHash } from "node:crypto";
import { type AuthProtocol, countedField, type Packet, Protocol, wireText, withMessage } from "../../codec/ppp.ts";
import type { End, Secret } from "./end.ts";
import { Evidence, type Link } from "./link.ts";
import { NO_SIDE } from "./worker/ppp-spec.ts";

enum Pap {
  Request = 1,
  Ack,
  Nak,
}

/** EAP's codes are the same. */
enum Chap {
  Challenge = 1,
  Response,
  Success,
  Failure,
}

const EAP_IDENTITY = 1;
const MD5_SIZE = 16;
const MAX_CHALLENGE = 255;

/** The secrets with which an end of a link is to authenticate itself. */
export type SecretsOf = (link: Link, end: End) => readonly Secret[];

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

  private attempt(end: End, protocol: AuthProtocol): void {
    const { link } = this;
    end.outcome = "pending";
    if (!link.isUp) link.enter("authenticate", this.time);
    if (end === link.remote) link.authentication = protocol;
  }

  private check(end: End, protocol: AuthProtocol, name: Buffer, isProvedBy: (secret: Uint8Array) => boolean): void {
    const known = this.secretsOf(this.link, end).filter(
      (each) => each.protocol === protocol && name.equals(each.identity),
    );
    const isRight = known.some(({ secret }) => isProvedBy(secret));
    // A refusal of a wrong secret says nothing about the server.
    if (!end.verdict?.isRight) end.wasRefused = false;
    end.verdict = known.length > 0 ? { protocol, secret: known[0], isRight } : undefined;
  }

  private onPassword(): boolean {
    const { data, id } = this.packet;
    const name = countedField(data, 0);
    const password = name && countedField(data, 1 + name.length);
    if (!name || !password) return false;
    const end = this.claimant(true, (each) => each.outcome === "none" || each.name === wireText(name));
    end.name = wireText(name);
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
    const agreed = this.peerOf(end).agreed?.authentication;
    const protocol = agreed?.startsWith("msChap") ? agreed : value.length === MD5_SIZE ? "chap" : "other";
    end.name = wireText(name);
    this.attempt(end, protocol);
    const { challenge } = end;
    if (challenge?.id !== id) {
      end.verdict = undefined;
      return;
    }
    challenge.isAnswered = true;
    this.check(end, protocol, name, (secret) =>
      createHash("md5")
        .update(Uint8Array.of(id))
        .update(secret)
        .update(challenge.value, "latin1")
        .digest()
        .equals(value),
    );
  }

  private onEap(): void {
    const { code, id, data } = this.packet;
    if (code === Chap.Challenge) {
      const end = this.claimant(false, (each) => each.challenge?.isAnswered !== false);
      end.challenge = { id, value: "", isAnswered: false };
    } else if (code === Chap.Response) {
      const end = this.claimant(true, ({ challenge }) => challenge?.id === id && !challenge.isAnswered);
      end.challenge = { id, value: "", isAnswered: true };
      end.verdict = undefined;
      if (data[0] === EAP_IDENTITY) end.name = wireText(data.subarray(1));
      this.attempt(end, "eap");
    }
  }

  private onOutcome(isAccepted: boolean, message: Buffer | undefined): void {
    const { link } = this;
    const end = this.claimant(false, (each) => each.outcome === "pending" && each.challenge?.id === this.packet.id);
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
