import type { Clock } from "../../clock/clock.ts";
import type { Endpoint } from "../wire/endpoint.ts";
import { FairQueue } from "./fair-queue.ts";
import type { AgentStatistics } from "./statistics.ts";

const MAX_QUEUED = 512;
const SLICE_MS = 1;
/** How many datagrams libuv reads from a socket in one turn of the event loop, if there are that many. */
const READS_PER_TURN = 32;
/** While the sockets are not empty, reading them gets this many times the time that answering took. */
const READING_SHARE = 4;
/**
 * A turn with a single request shows that there is no backlog. For this long after it, as in a walk, requests bypass
 * the queue.
 */
const CALM_MS = 4;

/**
 * The request queue between the sockets and the agent. Requests are answered in short slices, so timers run on time,
 * and senders are served round robin. Reading has priority over answering, since a socket that overflows drops
 * everyone's requests alike.
 */
export class Inbox {
  private readonly queue = new FairQueue<() => void>(MAX_QUEUED);
  private turn: NodeJS.Immediate | undefined;
  private arrivals = 0;
  private readUntil = 0;
  private calmUntil = 0;

  constructor(
    private readonly clock: Clock,
    private readonly statistics: AgentStatistics,
  ) {}

  add({ address, port }: Endpoint, answer: () => void): void {
    if (!this.turn && this.clock.now() < this.calmUntil) {
      answer();
      return;
    }
    this.arrivals++;
    if (this.queue.add(address, port, answer)) {
      this.statistics.inPkts++;
      this.statistics.busyDrops++;
    }
    this.turn ??= setImmediate(() => this.takeTurn());
  }

  close(): void {
    clearImmediate(this.turn);
  }

  private takeTurn(): void {
    const { clock, queue } = this;
    const start = clock.now();
    if (this.arrivals === 1 && queue.length === 1) this.calmUntil = start + CALM_MS;
    if (this.arrivals < READS_PER_TURN || start >= this.readUntil) {
      do queue.take()?.();
      while (queue.length > 0 && clock.now() < start + SLICE_MS);
      const end = clock.now();
      this.readUntil = end + READING_SHARE * (end - start);
    }
    this.arrivals = 0;
    this.turn = queue.length > 0 ? setImmediate(() => this.takeTurn()) : undefined;
  }
}
