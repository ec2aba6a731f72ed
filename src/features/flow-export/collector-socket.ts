import { createSocket, type Socket } from "node:dgram";
import type { Clock } from "../../clock/clock.ts";
import { errorCode, reasonOf } from "../../failure.ts";
import { type Endpoint, isIPv6Endpoint } from "../../snmp/wire/endpoint.ts";

/** A host sends an ICMP error about once a second at most, so a shorter silence does not show that the port is open. */
const BACK_AFTER_MS = 2000;
/** Errors that are closer together than this belong to one outage. */
const OUTAGE_GAP_MS = 60_000;
/** A socket that takes nothing for this long is not merely on a slow link. */
const STALL_MS = 1000;

/** A UDP socket that is connected, so that ICMP errors tell whether the collector is there. */
export class CollectorSocket {
  errors = 0;
  private socket: Socket | undefined;
  private isConnected = false;
  private isClosed = false;
  private failedAt = Number.NEGATIVE_INFINITY;
  /** When the first datagram after the last error was sent. */
  private triedAt: number | undefined;
  private sentAt = 0;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly clock: Clock,
    private readonly onOutage: (reason: string) => void,
  ) {}

  get isAway(): boolean {
    return this.errors > 0 && (this.triedAt === undefined || this.clock.now() - this.triedAt < BACK_AFTER_MS);
  }

  /** Whether the kernel has taken all that was sent. */
  get isReady(): boolean {
    return this.isConnected && this.socket?.getSendQueueCount() === 0;
  }

  /** Opens the socket if it is not open, and notices if it is stuck. Settles when that has succeeded or failed. */
  async check(): Promise<void> {
    if (this.isClosed || this.isReady) return;
    if (!this.socket) return this.open();
    if (!this.isConnected) return;
    if (!this.isAway && this.clock.now() - this.sentAt < STALL_MS) return;
    if (this.triedAt !== undefined) this.errors++;
    this.noteOutage("the network takes no datagrams");
  }

  /** Only while it `isReady`. */
  send(parts: readonly Uint8Array[], onDone: (isSent: boolean) => void): void {
    const { socket } = this;
    this.sentAt = this.clock.now();
    this.triedAt ??= this.sentAt;
    socket?.send(parts, (error) => {
      if (error) this.fail(socket, error);
      onDone(!error);
    });
  }

  close(): void {
    this.isClosed = true;
    this.disconnect();
  }

  private open(): Promise<void> {
    const { address, port } = this.endpoint;
    const socket = createSocket(isIPv6Endpoint(this.endpoint) ? "udp6" : "udp4").unref();
    this.socket = socket;
    return new Promise((resolve) => {
      socket.on("error", (error) => this.fail(socket, error));
      socket.on("close", resolve);
      socket.on("connect", () => {
        this.isConnected = true;
        resolve();
      });
      socket.connect(port, address);
    });
  }

  private fail(socket: Socket, error: Error): void {
    if (socket !== this.socket) return;
    this.errors++;
    this.noteOutage(reasonOf(error));
    // A connected socket keeps its source address, which the machine may have lost.
    if (errorCode(error) !== "ECONNREFUSED") this.disconnect();
  }

  private noteOutage(reason: string): void {
    const now = this.clock.now();
    if (now - this.failedAt > OUTAGE_GAP_MS) this.onOutage(reason);
    this.failedAt = now;
    this.triedAt = undefined;
  }

  private disconnect(): void {
    this.socket?.close();
    this.socket = undefined;
    this.isConnected = false;
  }
}
