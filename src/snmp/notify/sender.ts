import { randomInt } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import type { Clock, Timer } from "../../clock/clock.ts";
import { reasonOf } from "../../failure.ts";
import { addressOctets, type Endpoint, isIPv6Endpoint } from "../agent/endpoint.ts";
import { PduType } from "../wire/pdu.ts";
import { acknowledges, fitsV1, type Notification, v1Trap, v2cMessage } from "./messages.ts";

export interface Delivery {
  readonly to: Endpoint;
  readonly kind: "v1Trap" | "trap" | "inform";
  readonly community: Uint8Array;
  /** For an inform. */
  readonly timeoutMs: number;
  readonly retries: number;
}

/** Each delivery under way holds a socket. */
const MAX_UNDER_WAY = 256;
const SHORTEST_TIMEOUT_MS = 100;

type Finish = (failure?: string) => void;

/** Sends traps and informs. A receiver that is down costs nothing but its own informs' retries. */
export class Sender {
  /** Traps that were sent, and informs that were acknowledged. */
  delivered = 0;
  failed = 0;
  private readonly underWay = new Set<Finish>();

  constructor(
    private readonly clock: Clock,
    private readonly onFailure: (to: Endpoint, reason: string) => void,
  ) {}

  send(notification: Notification, delivery: Delivery): void {
    if (delivery.kind === "v1Trap" && !fitsV1(notification)) this.fail(delivery, "SNMPv1 cannot carry a 64-bit value");
    else if (this.isCrowded(delivery)) this.fail(delivery, "too many others are still under way");
    else this.deliver(notification, delivery);
  }

  close(): void {
    for (const finish of this.underWay) finish();
  }

  /** Informs to a dead receiver leave room for traps, which are under way for only a moment. */
  private isCrowded({ kind }: Delivery): boolean {
    return this.underWay.size >= (kind === "inform" ? MAX_UNDER_WAY : 2 * MAX_UNDER_WAY);
  }

  private deliver(notification: Notification, delivery: Delivery): void {
    const socket = createSocket(isIPv6Endpoint(delivery.to) ? "udp6" : "udp4");
    let timer: Timer | undefined;
    const finish: Finish = (failure) => {
      if (!this.underWay.delete(finish)) return;
      timer?.cancel();
      socket.close();
      if (failure) this.fail(delivery, failure);
      else this.delivered++;
    };
    this.underWay.add(finish);
    socket.on("error", (error) => finish(reasonOf(error)));
    const requestId = randomInt(2 ** 31 - 1);
    if (delivery.kind !== "inform") {
      sendTrap(socket, notification, delivery, requestId, finish);
      return;
    }

    const message = v2cMessage(PduType.Inform, requestId, delivery.community, notification);
    const attempt = (triesLeft: number): void => {
      // An error here may pass, as a missing route does, so it is retried like a loss.
      socket.send(message, delivery.to.port, delivery.to.address, () => {});
      timer = this.clock.at(this.clock.now() + Math.max(delivery.timeoutMs, SHORTEST_TIMEOUT_MS), () =>
        triesLeft > 0 ? attempt(triesLeft - 1) : finish("the inform was not acknowledged"),
      );
    };
    socket.on("message", (datagram) => acknowledges(datagram, requestId) && finish());
    attempt(delivery.retries);
  }

  private fail({ to }: Delivery, reason: string): void {
    this.failed++;
    this.onFailure(to, reason);
  }
}

/** Connects first, to learn the local address that an SNMPv1 trap must name. */
function sendTrap(
  socket: Socket,
  notification: Notification,
  delivery: Delivery,
  requestId: number,
  finish: Finish,
): void {
  const { to, kind, community } = delivery;
  socket.once("connect", () => {
    const agentAddress = isIPv6Endpoint(to) ? new Uint8Array(4) : addressOctets(socket.address().address);
    const message =
      kind === "v1Trap"
        ? v1Trap(community, agentAddress, notification)
        : v2cMessage(PduType.Trap, requestId, community, notification);
    socket.send(message, (error) => finish(error ? reasonOf(error) : undefined));
  });
  socket.connect(to.port, to.address);
}
