// Ends flows, and gives long ones their records. Each open flow is visited every few seconds of the flow clock.

import { MS_PER_TICK } from "../../../clock/clock.ts";
import { IpProtocol } from "../../../codec/layers.ts";
import type { Counters } from "../../../memory/counters.ts";
import { NO_ROW } from "../../../memory/hash-index.ts";
import { EarlierSums } from "./earlier-sums.ts";
import type { FlowConfig } from "./flow-config.ts";
import {
  EndReason,
  FlowCounter,
  FlowStatus,
  Mark,
  type SharedFlows,
  Side,
  State,
  VISIT_TICKS,
  Word,
} from "./flow-layout.ts";
import type { FlowOutput } from "./flow-output.ts";
import { type FlowTable, Queue } from "./flow-table.ts";
import type { Inspection } from "./inspection.ts";
import type { PendingLists } from "./pending-lists.ts";
import type { Responses } from "./responses.ts";

const TICKS_PER_SECOND = 1000 / MS_PER_TICK;
const US_PER_TICK = 1000 * MS_PER_TICK;
const ACTIVE_TICKS = 60 * TICKS_PER_SECOND;
/** Longer than any request is waited for, and short enough for its microseconds to be a 32-bit integer. */
const LONGEST_IDLE_TICKS = 2000 * TICKS_PER_SECOND;
/** A SYN that is younger when its source ends may yet have been answered. */
const ANSWER_TICKS = TICKS_PER_SECOND;
/** How many rows an eviction looks at in a queue. */
const CANDIDATES = 8;
/** Fewer frames do not show that a connection's other direction is missing. */
const ONE_SIDED_PACKETS = 3;

export class Expiry {
  private readonly rows: Int32Array;
  private readonly doubles: Float64Array;
  private readonly earlier: EarlierSums;
  private readonly visitTicks: number;
  private readonly idleTicks: number;
  private readonly tcpIdleTicks: number;
  private readonly hasActiveRecords: boolean;
  /** Young flows keep this many rows. Without that, a table full of idle connections would never learn a new one. */
  private readonly youngReserve: number;

  constructor(
    config: FlowConfig,
    shared: SharedFlows,
    private readonly table: FlowTable,
    private readonly pending: PendingLists,
    private readonly responses: Responses,
    private readonly inspection: Inspection,
    private readonly output: FlowOutput,
    private readonly counters: Counters,
  ) {
    this.rows = table.rows;
    this.doubles = table.doubles;
    this.earlier = new EarlierSums(shared);
    this.visitTicks = config.visitTicks;
    this.idleTicks = config.idleSeconds * TICKS_PER_SECOND;
    this.tcpIdleTicks = config.tcpIdleSeconds * TICKS_PER_SECOND;
    this.hasActiveRecords = config.hasActiveRecords;
    this.youngReserve = config.limit >> 5;
  }

  /** Visits up to `budget` of the flows that are due. The others, and all while the output is congested, can wait. */
  step(budget: number): void {
    const { table, rows } = this;
    const now = table.status[FlowStatus.Clock];
    let left = budget;
    for (let queue: Queue = Queue.Closed; queue >= 0; queue--) {
      for (let row = table.heads[queue]; row !== NO_ROW; row = table.heads[queue]) {
        if (((rows[Math.imul(row, Word.Count) + Word.Due] - now) | 0) > 0) break;
        if (left-- === 0 || this.output.isCongested) return;
        if (queue === Queue.Closed) this.endClosed(row, now);
        else this.visit(row, now);
      }
    }
  }

  /** `reason` holds unless the flow has one of its own, such as a reset. */
  end(row: number, reason: EndReason): void {
    const isTimeWait = (this.rows[Math.imul(row, Word.Count) + Word.State] & State.TimeWait) !== 0;
    if (isTimeWait) this.table.status[FlowStatus.TimeWait]--;
    else this.giveLastRecord(row, reason);
    this.table.remove(row);
  }

  endAll(): void {
    const { heads } = this.table;
    for (let queue: Queue = Queue.Closed; queue >= 0; queue--) {
      while (heads[queue] !== NO_ROW) this.end(heads[queue], EndReason.End);
    }
  }

  /** Frees a row: that of a closed flow, else of the oldest half-open one, else of an established one that is idle. */
  evict(): void {
    const { table, rows } = this;
    const { heads, lengths } = table;
    if (heads[Queue.Closed] !== NO_ROW) {
      this.end(heads[Queue.Closed], EndReason.Evicted);
      return;
    }
    // A flow that was established since its last visit moves only now. Each moves once, so the loop costs little.
    while (heads[Queue.Young] !== NO_ROW) {
      const base = Math.imul(heads[Queue.Young], Word.Count);
      if (!(rows[base + Word.State] & State.Established)) break;
      table.move(heads[Queue.Young], Queue.Established, rows[base + Word.Due]);
    }
    const takesYoung = lengths[Queue.Young] > this.youngReserve || lengths[Queue.Established] === 0;
    this.end(takesYoung ? heads[Queue.Young] : this.idlestEstablished(), EndReason.Evicted);
  }

  private endClosed(row: number, now: number): void {
    const { rows, table } = this;
    const base = Math.imul(row, Word.Count);
    const state = rows[base + Word.State];
    this.giveLastRecord(row, EndReason.Idle);
    if (!(state & State.Reset) && !((rows[base + Word.Marks] | rows[base + Word.Marks + 1]) & Mark.FinPending)) {
      table.remove(row);
      return;
    }
    table.move(row, Queue.Young, (now + this.visitTicks) | 0);
    rows[base + Word.State] = (state & State.Key) | State.Judged | State.TimeWait;
    this.clearCounts(base);
    table.status[FlowStatus.TimeWait]++;
  }

  private giveLastRecord(row: number, reason: EndReason): void {
    const base = Math.imul(row, Word.Count);
    const isClosed = (this.rows[base + Word.State] & State.Closed) !== 0;
    const ownReason = this.reasonOf(base, reason);
    this.responses.abandonRequests(row, isClosed ? 0 : this.idleUs(base), true);
    this.responses.settle(row);
    this.judgeSides(base);
    this.output.record(row, ownReason);
    this.inspection.release(row);
    this.pending.clear(base);
    if (ownReason === EndReason.Unanswered) this.counters.add(FlowCounter.Unanswered, 1);
    if (ownReason === EndReason.Evicted) this.counters.add(FlowCounter.Evicted, 1);
  }

  /** A sampled LRU. The flows that are passed over go to the end of the queue, so that the next sample is another. */
  private idlestEstablished(): number {
    const { table, rows } = this;
    let idlest = table.heads[Queue.Established];
    for (let i = Math.min(CANDIDATES, table.lengths[Queue.Established]); i > 0; i--) {
      const row = table.heads[Queue.Established];
      const base = Math.imul(row, Word.Count);
      if (((rows[base + Word.LastTick] - rows[Math.imul(idlest, Word.Count) + Word.LastTick]) | 0) < 0) idlest = row;
      table.move(row, Queue.Established, rows[base + Word.Due]);
    }
    return idlest;
  }

  private visit(row: number, now: number): void {
    const { rows } = this;
    const base = Math.imul(row, Word.Count);
    const state = rows[base + Word.State];
    // One more tick, because the last frame came at some time during LastTick.
    if (((now - rows[base + Word.LastTick]) | 0) > (state & State.Open ? this.tcpIdleTicks : this.idleTicks) + 1) {
      this.end(row, EndReason.Idle);
      return;
    }
    if (state & (State.Asked | State.Dns)) this.responses.abandonRequests(row, this.idleUs(base), false);
    // A flow that has been silent for a whole visit has no gap that can still be filled in time.
    if (!(state & State.Dns) && this.idleUs(base) >= VISIT_TICKS * US_PER_TICK) this.pending.clear(base);
    this.judgeSides(base);
    this.measureRate(base, now);
    const hasNews = (rows[base + Word.Packets] | rows[base + Word.Packets + 1]) !== 0;
    const isRecordDue = this.hasActiveRecords && ((now - rows[base + Word.RecordTick]) | 0) >= ACTIVE_TICKS;
    // The packet counts have 32 bits.
    if ((hasNews && isRecordDue) || (rows[base + Word.Packets] | rows[base + Word.Packets + 1]) < 0) {
      this.giveActiveRecord(row, now);
    }
    this.table.move(row, state & State.Established ? Queue.Established : Queue.Young, (now + this.visitTicks) | 0);
  }

  private measureRate(base: number, now: number): void {
    const { rows, doubles } = this;
    const octets = doubles[(base + Word.Octets) >> 1] + doubles[((base + Word.Octets) >> 1) + 1];
    const mark = (octets / 16) | 0;
    const ticks = this.visitTicks + ((now - rows[base + Word.Due]) | 0);
    const perSecond = (((mark - rows[base + Word.RateMark]) >>> 0) * 16 * TICKS_PER_SECOND) / ticks;
    rows[base + Word.Rate] = Math.min(Math.round(perSecond), 2 ** 32 - 1);
    rows[base + Word.RateMark] = mark;
    rows[base + Word.State] |= State.Visited;
  }

  /** Sends what is new since the last record, and starts the counts again. */
  private giveActiveRecord(row: number, now: number): void {
    const { rows, doubles } = this;
    const base = Math.imul(row, Word.Count);
    this.output.record(row, EndReason.Active);
    this.earlier.addRecord(row);
    const responses = rows[base + Word.Responses] >>> 0;
    const lastMean =
      responses === 0
        ? rows[base + Word.MaxResponseTime]
        : ~Math.round(doubles[(base + Word.ResponseTime) >> 1] / responses);
    this.clearCounts(base);
    rows[base + Word.MaxResponseTime] = lastMean;
    rows[base + Word.RecordTick] = now;
    rows[base + Word.State] |= State.Continued | (rows[base + Word.State] & State.HasSynAck ? State.RttReported : 0);
  }

  private clearCounts(base: number): void {
    const { rows, doubles } = this;
    for (let side: Side = Side.Client; side <= Side.Server; side++) {
      doubles[((base + Word.Octets) >> 1) + side] = 0;
      rows[base + Word.Packets + side] = rows[base + Word.Retransmissions + side] = 0;
      rows[base + Word.Marks + side] &= ~Mark.TcpFlags;
    }
    rows[base + Word.OutOfOrder] = rows[base + Word.Duplicates] = rows[base + Word.ZeroWindows] = 0;
    rows[base + Word.Responses] = rows[base + Word.MaxResponseTime] = rows[base + Word.RateMark] = 0;
    doubles[(base + Word.ResponseTime) >> 1] = 0;
    doubles[(base + Word.Start) >> 1] = doubles[(base + Word.End) >> 1];
  }

  /** Counts an open TCP connection, once, by whether the mirror shows both of its directions. */
  private judgeSides(base: number): void {
    const { rows } = this;
    if ((rows[base + Word.State] & (State.Open | State.Judged)) !== State.Open) return;
    const isTwoSided = (rows[base + Word.Marks] & rows[base + Word.Marks + 1] & Mark.Seen) !== 0;
    if (!isTwoSided && rows[base + Word.Packets] + rows[base + Word.Packets + 1] < ONE_SIDED_PACKETS) return;
    rows[base + Word.State] |= State.Judged;
    this.counters.add(isTwoSided ? FlowCounter.TwoSided : FlowCounter.OneSided, 1);
  }

  private reasonOf(base: number, given: EndReason): EndReason {
    const { rows } = this;
    const state = rows[base + Word.State];
    if (state & State.Closed) {
      return state & State.Finished ? EndReason.Fin : state & State.Refused ? EndReason.Refused : EndReason.Reset;
    }
    const hasOnlySyns =
      (state & (State.Protocol | State.HasSyn | State.Open)) === (IpProtocol.Tcp | State.HasSyn) &&
      !(rows[base + Word.Marks + Side.Server] & Mark.Seen);
    if (!hasOnlySyns || given === EndReason.Evicted) return given;
    const hasWaited = rows[base + Word.Retransmissions] > 0 || this.idleUs(base) >= (ANSWER_TICKS - 1) * US_PER_TICK;
    return given === EndReason.Idle || hasWaited ? EndReason.Unanswered : given;
  }

  /** How long the flow has certainly been silent. */
  private idleUs(base: number): number {
    const ticks = (this.table.status[FlowStatus.Clock] - this.rows[base + Word.LastTick] - 1) | 0;
    return Math.min(Math.max(ticks, 0), LONGEST_IDLE_TICKS) * US_PER_TICK;
  }
}
