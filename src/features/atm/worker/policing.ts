// Holds the cells of one direction of a circuit to its contracts. All times are in microseconds.
import { Cell } from "../../../codec/atm/cell.ts";
import type { CellContract } from "./atm-spec.ts";

/** What comes again within this time is a copy, made by the mirror. */
export const COPY_US = 2000;
/** How long after a copy the cells say nothing of a rate. */
const DISTRUST_US = 10_000_000;
/** A copy shows by the end of the second PDU. A circuit may have none, so this many cells will do: two full frames. */
const TRIAL_CELLS = 64;
/** A rate is reached once this many cells have come at 90% of it or more. */
const TELLING_CELLS = 256;
const NEAR = 0.9;

/** One contract: the virtual scheduling form of the generic cell rate algorithm. */
export class Policer {
  reportedAt = Number.NEGATIVE_INFINITY;
  /** When the next cell is due, and when the last came. */
  private due = Number.NEGATIVE_INFINITY;
  private last = Number.NEGATIVE_INFINITY;
  private isReached = false;
  /** The cells that have come at about the rate, and since when. */
  private run = 0;
  private runSince = Number.NEGATIVE_INFINITY;

  constructor(private readonly contract: CellContract) {}

  conforms(time: number, cells: number): boolean {
    // A replay that loops, or a clock that is set back, starts afresh.
    if (time < this.last - this.contract.tolerance) this.due = time;
    this.last = time;
    if (time < this.due - this.contract.tolerance) return false;
    this.due = Math.max(time, this.due) + cells * this.contract.interval;
    return true;
  }

  /** True once, when the cells first reach the rate. */
  reaches(time: number, cells: number): boolean {
    if (this.isReached) return false;
    if (time < this.runSince || (time - this.runSince) * NEAR > TELLING_CELLS * this.contract.interval) {
      this.run = 0;
      this.runSince = time;
    }
    this.run += cells;
    this.isReached = this.run >= TELLING_CELLS;
    return this.isReached;
  }
}

/** Finds out whether the mirror doubles cells or PDUs. Two cells in a row may be alike, but the ends of two PDUs hardly. */
export class CopyWatch {
  private trialCells = 0;
  private pdus = 0;
  private hash = 0;
  private endedAt = Number.NEGATIVE_INFINITY;
  private copiedAt = Number.NEGATIVE_INFINITY;

  /** Whether these cells can be taken for the circuit's own. */
  trusts(time: number, cells: number): boolean {
    if (this.pdus >= 2 || this.trialCells >= TRIAL_CELLS) return Math.abs(time - this.copiedAt) > DISTRUST_US;
    this.trialCells += cells;
    return false;
  }

  /** Takes a PDU's last cell, which has its CRC, or else the start of the whole PDU. */
  onPdu(time: number, bytes: DataView, start: number, end: number): void {
    let hash = end - start;
    for (let at = start; at + 4 <= end && at < start + Cell.PayloadSize; at += 4) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ bytes.getInt32(at), 0x9e37_79b1);
    }
    if (hash === this.hash && Math.abs(time - this.endedAt) < COPY_US) this.copiedAt = time;
    if (this.pdus < 2) this.pdus++;
    this.hash = hash;
    this.endedAt = time;
  }
}
