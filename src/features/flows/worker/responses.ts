// Times the responses of TCP servers and of DNS servers.
import type { Counters } from "../../../memory/counters.ts";
import { FlowCounter, Mark, NO_TIMESTAMP, Outcome, RESPONSE_TIMEOUT_US, Side, State, Word } from "./flow-layout.ts";
import type { FlowOutput } from "./flow-output.ts";
import type { FlowTable } from "./flow-table.ts";
import type { Packet } from "./packet.ts";
import { Entry, NO_ENTRY, type PendingLists } from "./pending-lists.ts";

const DNS_HEADER_SIZE = 12;
const DNS_IS_ANSWER = 0x8000;
const DNS_NAME_ERROR = 3;
/** How many queries of one flow may wait at once. Each answer searches them. */
const MOST_QUERIES = 256;
/** A copy of a query that comes sooner is the mirror's, not the client's. */
const DUPLICATE_US = 1000;
/** ExchangeOctets are sent before they can wrap. */
const MOST_OCTETS = 1 << 30;
const LONGEST_US = 2 ** 31 - 1;

export class Responses {
  longestWaitUs: number = RESPONSE_TIMEOUT_US;
  private readonly rows: Int32Array;
  private readonly doubles: Float64Array;

  constructor(
    table: FlowTable,
    private readonly packet: Packet,
    private readonly pending: PendingLists,
    private readonly output: FlowOutput,
    private readonly counters: Counters,
  ) {
    this.rows = table.rows;
    this.doubles = table.doubles;
  }

  /** The packet is a TCP segment with data that has not been seen before. */
  onNewData(row: number): void {
    const { rows, packet } = this;
    const base = Math.imul(row, Word.Count);
    this.addOctets(row);
    if (packet.side === Side.Client) {
      rows[base + Word.AskedAt] = packet.at;
      rows[base + Word.State] |= State.Asked;
    } else if (rows[base + Word.State] & State.Asked) {
      rows[base + Word.State] &= ~State.Asked;
      this.answer(row, (packet.at - rows[base + Word.AskedAt]) | 0, 0);
    }
  }

  /** The packet's data is late. */
  onLateData(row: number, isRetransmission: boolean): void {
    this.addOctets(row);
    if (isRetransmission && this.packet.side === Side.Client) this.output.exchange(row, Outcome.Retried, 0, 0);
  }

  /** `payload` is where the packet's DNS message starts. */
  onDns(row: number, payload: number, packetEnd: number): void {
    const { packet, pending, rows } = this;
    if (payload + DNS_HEADER_SIZE > packetEnd || payload + 4 > packet.end) return;
    const id = packet.bytes.getUint16(payload);
    const flags = packet.bytes.getUint16(payload + 2);
    const isAnswer = (flags & DNS_IS_ANSWER) !== 0;
    // Two servers that both use port 53 may ask each other in one flow. Only its client's queries are timed.
    if (isAnswer !== (packet.side === Side.Server)) return;
    this.addOctets(row);

    const base = Math.imul(row, Word.Count);
    const { words } = pending;
    let before = NO_ENTRY;
    let entry = rows[base + Word.Pending];
    let waiting = 0;
    for (; entry !== NO_ENTRY && words[entry + Entry.Id] !== id; waiting++) {
      before = entry;
      entry = words[entry + Entry.Next];
    }
    if (entry === NO_ENTRY) {
      if (isAnswer || (waiting < MOST_QUERIES && pending.add(base, packet.at, id) !== NO_ENTRY)) return;
      this.counters.add(FlowCounter.Untracked, 1);
      return;
    }
    const waitUs = (packet.at - words[entry + Entry.At]) | 0;
    if (isAnswer) {
      pending.remove(base, before, entry);
      this.answer(row, waitUs, flags & 0xf);
    } else if (waitUs > DUPLICATE_US) this.output.exchange(row, Outcome.Retried, 0, 0);
  }

  /**
   * Stops waiting for the requests that are too old, or for all if the flow is ending. `idleUs` is how long the flow
   * is known to have been silent.
   */
  abandonRequests(row: number, idleUs: number, isEnding: boolean): void {
    const { rows, pending } = this;
    const base = Math.imul(row, Word.Count);
    if (rows[base + Word.State] & State.Dns) {
      for (let before = NO_ENTRY, entry = rows[base + Word.Pending]; entry !== NO_ENTRY; ) {
        if (this.abandon(row, pending.words[entry + Entry.At], idleUs, isEnding)) {
          entry = pending.remove(base, before, entry);
        } else {
          before = entry;
          entry = pending.words[entry + Entry.Next];
        }
      }
      return;
    }
    // Where the server's direction is not mirrored, a missing response says nothing.
    const isWaiting = rows[base + Word.State] & State.Asked && rows[base + Word.Marks + Side.Server] & Mark.Seen;
    if (isWaiting && this.abandon(row, rows[base + Word.AskedAt], idleUs, isEnding)) {
      rows[base + Word.State] &= ~State.Asked;
    }
  }

  /** Sends the octets that no exchange has had yet. */
  settle(row: number): void {
    const at = Math.imul(row, Word.Count) + Word.ExchangeOctets;
    if ((this.rows[at] | this.rows[at + 1]) !== 0) this.output.exchange(row, Outcome.Octets, 0, 0);
  }

  private addOctets(row: number): void {
    const at = Math.imul(row, Word.Count) + Word.ExchangeOctets + this.packet.side;
    if (this.rows[at] >= MOST_OCTETS) this.settle(row);
    if (this.rows[at] < MOST_OCTETS) this.rows[at] += this.packet.frameLength;
  }

  private answer(row: number, waitUs: number, responseCode: number): void {
    // With timestamps that are out of order or missing, the time is not known.
    if (waitUs < 0 || this.packet.time[0] === NO_TIMESTAMP) return;
    const { rows, counters } = this;
    const base = Math.imul(row, Word.Count);
    const isDns = (rows[base + Word.State] & State.Dns) !== 0;
    if (waitUs > RESPONSE_TIMEOUT_US) counters.add(isDns ? FlowCounter.DnsTimeouts : FlowCounter.Timeouts, 1);
    else {
      counters.add(isDns ? FlowCounter.DnsResponses : FlowCounter.Responses, 1);
      if (responseCode !== 0) {
        counters.add(responseCode === DNS_NAME_ERROR ? FlowCounter.DnsNameErrors : FlowCounter.DnsFailures, 1);
      }
      rows[base + Word.Responses]++;
      this.doubles[(base + Word.ResponseTime) >> 1] += waitUs;
      if (waitUs > rows[base + Word.MaxResponseTime]) rows[base + Word.MaxResponseTime] = waitUs;
    }
    this.output.exchange(row, Outcome.Answered, waitUs, responseCode);
  }

  /** Returns whether the request has been given up. */
  private abandon(row: number, askedAt: number, idleUs: number, isEnding: boolean): boolean {
    const base = Math.imul(row, Word.Count);
    const untilLastFrame = ((this.doubles[(base + Word.End) >> 1] | 0) - askedAt) | 0;
    const waitUs = Math.min(Math.max(untilLastFrame, 0) + idleUs, LONGEST_US) | 0;
    if (!isEnding && waitUs <= this.longestWaitUs) return false;
    if (waitUs > RESPONSE_TIMEOUT_US) {
      this.counters.add(this.rows[base + Word.State] & State.Dns ? FlowCounter.DnsTimeouts : FlowCounter.Timeouts, 1);
    }
    this.output.exchange(row, Outcome.Abandoned, waitUs, 0);
    return true;
  }
}
