// The rows of one shard: the index that finds a packet's flow, and the queues in which flows wait to be visited.
//
// Every flow is in one of three doubly linked queues. All flows of a queue wait equally long, so each queue is in the
// order in which its flows are due, and expiry never has to search.
import type { FrameRun } from "../../../capture/frame-run.ts";
import { HashIndex, NO_ROW } from "../../../memory/hash-index.ts";
import { publish } from "../../../memory/ordering.ts";
import { flowKeys } from "./flow-keys.ts";
import { FlowStatus, type SharedFlows, State, Word } from "./flow-layout.ts";
import { flowPrefetcher } from "./flow-prefetcher.ts";
import type { Packet } from "./packet.ts";

export enum Queue {
  /** New flows, and those that were not established at their last visit. */
  Young,
  Established,
  Closed,
  Count,
}

export interface FlowTable {
  readonly rows: Int32Array;
  /** The rows again, at half the offset. */
  readonly doubles: Float64Array;
  readonly status: Int32Array;
  /** By Queue: the row that is due first, or NO_ROW, and how many rows there are. */
  readonly heads: Int32Array;
  readonly lengths: Int32Array;
  readonly prefetch: (run: FrameRun) => void;
  /** The packet's flow, or NO_ROW. It sets `packet.side`. */
  find(): number;
  /** Makes a flow of the packet that `find` was last called for, with its sender as `packet.side`. There must be room. */
  add(due: number): number;
  remove(row: number): void;
  /** Puts a row at the end of a queue. Call it before setting one of the bits of State.Closed. */
  move(row: number, queue: Queue, due: number): void;
}

function queueOf(state: number): Queue {
  if (state & State.Closed) return Queue.Closed;
  return state & State.InEstablishedQueue ? Queue.Established : Queue.Young;
}

/** A closure, for the reason that `tableWriter` gives. */
export function flowTable(shared: SharedFlows, packet: Packet): FlowTable {
  const rows = new Int32Array(shared.rows);
  const status = new Int32Array(shared.status);
  const prefixes = new Int32Array(shared.prefixes);
  const keys = flowKeys(rows, prefixes, packet);
  const index = new HashIndex(shared.index, shared.capacity, keys);
  const heads = new Int32Array(Queue.Count).fill(NO_ROW);
  const tails = new Int32Array(Queue.Count).fill(NO_ROW);
  const lengths = new Int32Array(Queue.Count);
  /** Free rows are chained through their Next. The one freed last is used first, since it is still in the cache. */
  const state = { hash: 0, firstFree: NO_ROW };

  const append = (row: number, queue: Queue, due: number): void => {
    const base = Math.imul(row, Word.Count);
    const tail = tails[queue];
    rows[base + Word.Previous] = tail;
    rows[base + Word.Next] = NO_ROW;
    rows[base + Word.Due] = due;
    if (tail === NO_ROW) heads[queue] = row;
    else rows[Math.imul(tail, Word.Count) + Word.Next] = row;
    tails[queue] = row;
    lengths[queue]++;
  };

  const unlink = (row: number): void => {
    const base = Math.imul(row, Word.Count);
    const queue = queueOf(rows[base + Word.State]);
    const previous = rows[base + Word.Previous];
    const next = rows[base + Word.Next];
    if (previous === NO_ROW) heads[queue] = next;
    else rows[Math.imul(previous, Word.Count) + Word.Next] = next;
    if (next === NO_ROW) tails[queue] = previous;
    else rows[Math.imul(next, Word.Count) + Word.Previous] = previous;
    lengths[queue]--;
  };

  const free = (row: number): void => {
    rows[Math.imul(row, Word.Count) + Word.Next] = state.firstFree;
    state.firstFree = row;
  };

  /** Goes on from a worker that died, perhaps in the middle of a change. Only the flows themselves are trusted. */
  const takeOver = (): void => {
    const isInUse = (row: number): boolean => rows[row * Word.Count + Word.State] !== 0;
    status[FlowStatus.TimeWait] = 0;
    index.restore(status[FlowStatus.Extent], isInUse);
    for (let row = 0; row < status[FlowStatus.Extent]; row++) {
      rows[row * Word.Count + Word.Pending] = rows[row * Word.Count + Word.NameSearch] = 0;
      if (rows[row * Word.Count + Word.State] & State.TimeWait) status[FlowStatus.TimeWait]++;
      if (isInUse(row)) append(row, queueOf(rows[row * Word.Count + Word.State]), status[FlowStatus.Clock]);
      else free(row);
    }
    status[FlowStatus.Size] = lengths.reduce((sum, length) => sum + length);
  };
  if (status[FlowStatus.Extent] > 0) takeOver();

  return {
    rows,
    doubles: new Float64Array(shared.rows),
    status,
    heads,
    lengths,
    prefetch: flowPrefetcher(keys, index, rows, prefixes),
    find() {
      const ports = (packet.sourcePort << 16) | packet.destinationPort;
      state.hash = keys.hashOf(packet.kind, packet.prefixes, packet.source, packet.destination, ports);
      return index.find(state.hash, 0);
    },
    add(due) {
      let row = state.firstFree;
      if (row === NO_ROW) row = status[FlowStatus.Extent]++;
      else state.firstFree = rows[Math.imul(row, Word.Count) + Word.Next];
      const base = Math.imul(row, Word.Count);
      for (let at = base + Word.End; at < base + Word.Count; at++) rows[at] = 0;
      keys.write(row);
      append(row, Queue.Young, due);
      publish(rows, base + Word.State, packet.kind);
      index.add(state.hash, row);
      status[FlowStatus.Size]++;
      return row;
    },
    remove(row) {
      unlink(row);
      index.delete(row);
      publish(rows, Math.imul(row, Word.Count) + Word.State, 0);
      free(row);
      status[FlowStatus.Size]--;
    },
    move(row, queue, due) {
      unlink(row);
      if (queue === Queue.Established) rows[Math.imul(row, Word.Count) + Word.State] |= State.InEstablishedQueue;
      append(row, queue, due);
    },
  };
}
