// Takes the place of node:dgram. An input can name any address as a receiver, so nothing is ever sent.
import { EventEmitter } from "node:events";

/** Node throws at such a port. */
function checkPort(port: unknown): void {
  if (typeof port === "number" && !(port >= 1 && port <= 0xffff)) throw new RangeError(`a datagram for port ${port}`);
}

class SilentSocket extends EventEmitter {
  connect(port: number): void {
    checkPort(port);
    queueMicrotask(() => this.emit("connect"));
  }

  send(_datagram: Uint8Array, ...rest: unknown[]): void {
    checkPort(rest[0]);
    const onSent = rest.at(-1);
    if (typeof onSent === "function") queueMicrotask(() => onSent(null));
  }

  address(): { address: string } {
    return { address: "127.0.0.1" };
  }

  getSendQueueSize(): number {
    return 0;
  }

  unref(): this {
    return this;
  }

  close(): void {}
}

export function createSocket(): SilentSocket {
  return new SilentSocket();
}
