import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import type { Clock, Timer } from "../../clock/clock.ts";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import { type Endpoint, formatEndpoint, isIPv6Endpoint, isWildcard } from "../wire/endpoint.ts";
import type { Agent } from "./agent.ts";
import type { Inbox } from "./inbox.ts";
import { interfaceAddresses, loopbackAliases } from "./local-addresses.ts";

const RESCAN_MS = 1000;
/** Holds a flood for the length of a slice. The kernel grants at most net.core.rmem_max. */
const RECEIVE_BUFFER_SIZE = 2 ** 20;

const FIXES: Readonly<Record<string, string>> = {
  EADDRINUSE: "stop the program that has the port, or choose another with --listen",
  EACCES: "ports below 1024 need root or CAP_NET_BIND_SERVICE; or choose another with --listen",
  EADDRNOTAVAIL: "this machine has no such address; choose one that it has with --listen",
};

/**
 * The UDP sockets for one `--listen`. A reply must come from the address that was asked, which node:dgram cannot
 * arrange on a wildcard socket. So a wildcard means a socket for each address of the machine, as they come and go.
 */
export class Listener {
  private readonly sockets = new Map<string, Socket>();
  private rescanTimer: Timer | undefined;
  private isClosed = false;

  /** Port 0 asks for any free port; `open` then puts the real one in `endpoint`. */
  constructor(
    public endpoint: Endpoint,
    private readonly agent: Agent,
    private readonly inbox: Inbox,
    private readonly clock: Clock,
  ) {}

  async open(): Promise<void> {
    try {
      const socket = await this.bind(this.endpoint.address);
      this.endpoint = { ...this.endpoint, port: socket.address().port };
    } catch (error) {
      const fix = FIXES[errorCode(error) ?? ""] ?? "choose another address with --listen";
      throw new Failure(`cannot listen on ${formatEndpoint(this.endpoint)}: ${reasonOf(error)} (${fix})`);
    }
    // For a wildcard, that bind has shown that the port is free on every address.
    if (isWildcard(this.endpoint)) await this.rescanAddresses(isIPv6Endpoint(this.endpoint) ? [] : loopbackAliases());
    if (this.isClosed) this.keepOnly([]);
  }

  /** It may be called while `open` is under way. */
  close(): void {
    this.isClosed = true;
    this.rescanTimer?.cancel();
    this.keepOnly([]);
  }

  private async rescanAddresses(aliases: readonly string[]): Promise<void> {
    const addresses = [...interfaceAddresses(isIPv6Endpoint(this.endpoint)), ...aliases];
    this.keepOnly(addresses);
    for (const address of addresses) {
      // A new IPv6 address cannot be bound until it has passed duplicate detection; the next scan tries again.
      if (!this.sockets.has(address)) await this.bind(address).catch(() => {});
    }
    if (this.isClosed) this.keepOnly([]);
    else this.rescanTimer = this.clock.at(this.clock.now() + RESCAN_MS, () => this.rescanAddresses(aliases));
  }

  private keepOnly(addresses: readonly string[]): void {
    for (const [address, socket] of this.sockets) {
      if (addresses.includes(address)) continue;
      socket.close();
      this.sockets.delete(address);
    }
  }

  private async bind(address: string): Promise<Socket> {
    const socket = createSocket({
      type: isIPv6Endpoint(this.endpoint) ? "udp6" : "udp4",
      ipv6Only: isIPv6Endpoint(this.endpoint),
      recvBufferSize: RECEIVE_BUFFER_SIZE,
      // The socket is given only IP addresses, and Node's own lookup would delay each reply.
      lookup: (host, _, done) => done(null, host, isIPv6Endpoint(this.endpoint) ? 6 : 4),
    });
    try {
      const listening = once(socket, "listening");
      socket.bind(this.endpoint.port, address);
      await listening;
    } catch (error) {
      socket.close();
      throw error;
    }
    // A reply that cannot be sent is as good as lost on the way, and the manager asks again.
    socket.on("error", () => {});
    socket.on("message", (datagram, sender) =>
      this.inbox.add(sender, () =>
        this.agent.receive(datagram, formatEndpoint(sender), (reply) => {
          if (sender.port !== 0 && this.sockets.get(address) === socket)
            socket.send(reply, sender.port, sender.address);
        }),
      ),
    );
    this.sockets.set(address, socket);
    return socket;
  }
}
