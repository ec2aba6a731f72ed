// The ATM workload: cells in random order on signalled circuits, in an ERF file.
import { closeSync, openSync, writeSync } from "node:fs";
import { circuitOf } from "../src/decode/atm/cell.ts";
import { MessageType } from "../src/decode/atm/q2931.ts";
import { cell, ERF_CELL_RECORD_SIZE, erfCellRecord } from "../src/traffic/atm/cells.ts";
import { atmAddress, SignallingChannel } from "../src/traffic/atm/signalling.ts";
import { Random } from "../src/traffic/random.ts";
import { expectColumn } from "./check.ts";
import { shuffle } from "./workloads.ts";

export const CELLS = 10_000_000;
export const CIRCUITS = 10_000;

const START_MS = 1_700_000_000_000;
const FIRST_VCI = 32;

/** Every call has two addresses of its own. All are cbrAndVbr, which keeps the signalling out of their class. */
function setUpCalls(): Buffer {
  const channel = new SignallingChannel();
  const records: Buffer[] = [];
  for (let i = 0; i < CIRCUITS; i++) {
    const reference = i + 1;
    const setup = { type: MessageType.Setup, reference, calling: atmAddress(1, i), called: atmAddress(2, i) };
    const connect = { type: MessageType.Connect, reference, isReply: true, circuit: circuitOf(0, FIRST_VCI + i) };
    for (const [direction, message] of [setup, connect].entries()) {
      records.push(...channel.cells(direction, message).map((sent) => erfCellRecord(sent, direction, START_MS)));
    }
  }
  return Buffer.concat(records);
}

export function writeCells(path: string): void {
  const records = Array.from({ length: CIRCUITS }, (_, i) => erfCellRecord(cell(circuitOf(0, FIRST_VCI + i)), 0, 0));
  const order = Uint32Array.from({ length: CELLS }, (_, i) => i % CIRCUITS);
  shuffle(order, new Random(2931));
  const fd = openSync(path, "w");
  writeSync(fd, setUpCalls());
  const chunk = Buffer.alloc(10_000 * ERF_CELL_RECORD_SIZE);
  for (let next = 0; next < CELLS; ) {
    let at = 0;
    for (; at < chunk.length && next < CELLS; at += ERF_CELL_RECORD_SIZE, next++) {
      records[order[next]].copy(chunk, at);
      chunk.writeUInt32LE(Math.floor(((next % 1e6) / 1e6) * 2 ** 32), at);
      chunk.writeUInt32LE(START_MS / 1000 + Math.floor(next / 1e6), at + 4);
    }
    writeSync(fd, chunk, 0, at);
  }
  closeSync(fd);
}

export function checkCells(port: number): void {
  expectColumn(port, "atmStatsCells.1.1", 1, CELLS);
  expectColumn(port, "atmStatsNumCalls.1.1", 1, CIRCUITS);
  expectColumn(port, "rmonProbeAtmCalls", 1, CIRCUITS);
  expectColumn(port, "atmMatrixSDCells", CIRCUITS, CELLS / CIRCUITS);
}
