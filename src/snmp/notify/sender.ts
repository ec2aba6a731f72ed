import { randomInt } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import type { Clock, Timer } from "../../clock/clock.ts";
import { reasonOf } from "../../failure.ts";
import type { User } from "../access/policy.ts";
import { INTEGER32_MAX } from "../smi/syntax.ts";
import type { Engine } from "../usm/engine.ts";
import { addressOctets, type Endpoint, isIPv6Endpoint } from "../wire/endpoint.ts";
import { fitsV1, type Notification, v1Trap, v2cInform, v2cTrap } from "./messages.ts";
import { V3Inform, v3Trap } from "./v3-messages.ts";

export interface Delivery {
  readonly to: Endpoint;
  readonly kind: "v1Trap" | "trap" | "inform";
  readonly community: Uint8Array;
  /** With a user it is sent in SNMPv3, and the community is not used. */
  readonly user?: User;
  /** For an inform. */
  readonly timeoutMs: number;
  readonly retries: number;
}

/** Each delivery in flight holds a socket. */
const MAX_IN_FLIGHT = 256;
/** So that one receiver that is down cannot take them all. */
const MAX_INFORMS_TO_ONE = 128;
const SHORTEST_TIMEOUT_MS = 100;

type Finish = (failure?: string) => void;

/** Sends traps and informs. A receiver that is down costs nothing but its own informs' retries. */
export class Sender {
  /** Traps that were sent, and informs that were acknowledged. */
  delivered = 0;
  failed = 0;
  private readonly inFlight = new Map<Finish, Delivery>();

  constructor(
    private readonly clock: Clock,
    private readonly engine: Engine,
    private readonly onFailure: (to: Endpoint, reason: string) => void,
  ) {}

  send(notification: Notification, delivery: Delivery): void {
    // A socket throws on this port, where it reports all other trouble as an error event.
    if (delivery.to.port === 0) this.fail(delivery, "nothing can be sent to port 0");
    else if (delivery.kind === "v1Trap" && !fitsV1(notification))
      this.fail(delivery, "SNMPv1 cannot carry a 64-bit value");
    else if (this.isAtLimit(delivery)) this.fail(delivery, "too many others are still under way");
    else this.deliver(notification, delivery);
  }

  close(): void {
    for (const finish of this.inFlight.keys()) finish();
  }

  /**
   * Traps have a higher limit, so that informs to a dead receiver cannot block them. A trap is in flight only for a
   * moment.
   */
  private isAtLimit({ kind, to }: Delivery): boolean {
    if (kind !== "inform") return this.inFlight.size >= 2 * MAX_IN_FLIGHT;
    const toSame = [...this.inFlight.values()].filter(
      (other) => other.to.address === to.address && other.to.port === to.port,
    );
    return this.inFlight.size >= MAX_IN_FLIGHT || toSame.length >= MAX_INFORMS_TO_ONE;
  }

  private deliver(notification: Notification, delivery: Delivery): void {
    const socket = createSocket(isIPv6Endpoint(delivery.to) ? "udp6" : "udp4");
    let timer: Timer | undefined;
    const finish: Finish = (failure) => {
      if (!this.inFlight.delete(finish)) return;
      timer?.cancel();
      socket.close();
      if (failure) this.fail(delivery, failure);
      else this.delivered++;
    };
    this.inFlight.set(finish, delivery);
    socket.on("error", (error) => finish(reasonOf(error)));
    const requestId = randomInt(INTEGER32_MAX);
    if (delivery.kind !== "inform") {
      // Connects first, to learn the local address that an SNMPv1 trap must name.
      socket.once("connect", () =>
        socket.send(this.trap(socket, notification, delivery, requestId), (error) =>
          finish(error ? reasonOf(error) : undefined),
        ),
      );
      socket.connect(delivery.to.port, delivery.to.address);
      return;
    }

    const inform = delivery.user
      ? new V3Inform(this.clock, this.engine, delivery.user, requestId, notification)
      : v2cInform(delivery.community, requestId, notification);
    // An error here may be transient, such as a missing route, so it is retried like a loss.
    const transmit = (): void => socket.send(inform.message(), delivery.to.port, delivery.to.address, () => {});
    const attempt = (triesLeft: number): void => {
      transmit();
      timer = this.clock.at(this.clock.now() + Math.max(delivery.timeoutMs, SHORTEST_TIMEOUT_MS), () =>
        triesLeft > 0 ? attempt(triesLeft - 1) : finish(inform.complaint ?? "the inform was not acknowledged"),
      );
    };
    socket.on("message", (datagram) => {
      const progress = inform.hear(datagram);
      if (progress === "done") finish();
      else if (progress === "again") transmit();
    });
    attempt(delivery.retries);
  }

  private trap(socket: Socket, notification: Notification, delivery: Delivery, requestId: number): Uint8Array {
    const { to, kind, community, user } = delivery;
    if (user) return v3Trap(this.engine, user, requestId, notification);
    if (kind !== "v1Trap") return v2cTrap(community, requestId, notification);
    const agentAddress = isIPv6Endpoint(to) ? new Uint8Array(4) : addressOctets(socket.address().address);
    return v1Trap(community, agentAddress, notification);
  }

  private fail({ to }: Delivery, reason: string): void {
    this.failed++;
    this.onFailure(to, reason);
  }
}
