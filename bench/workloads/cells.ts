// The ATM workload: cells in random order on signalled circuits, in an ERF file.
import { circuitOf } from "../../src/codec/atm/cell.ts";
import { MessageType } from "../../src/codec/atm/q2931.ts";
import { cell, ERF_CELL_RECORD_SIZE, erfCellRecord } from "../../src/features/atm/demo/cells.ts";
import { atmAddress, SignallingChannel } from "../../src/features/atm/demo/signalling.ts";
import { Random } from "../../src/random.ts";
import { START_MICROSECONDS, shuffled, type Workload } from "./workload.ts";

const START_MS = START_MICROSECONDS / 1000;
const FIRST_VCI = 32;

/** Every call has two addresses of its own. All are cbrAndVbr, which keeps the signalling out of their class. */
function setUpCalls(circuits: number): Buffer {
  const channel = new SignallingChannel();
  const records: Buffer[] = [];
  for (let i = 0; i < circuits; i++) {
    const reference = i + 1;
    const setup = { type: MessageType.Setup, reference, calling: atmAddress(1, i), called: atmAddress(2, i) };
    const connect = { type: MessageType.Connect, reference, isReply: true, circuit: circuitOf(0, FIRST_VCI + i) };
    for (const [direction, message] of [setup, connect].entries()) {
      records.push(...channel.cells(direction, message).map((sent) => erfCellRecord(sent, direction, START_MS)));
    }
  }
  return Buffer.concat(records);
}

function* chunksOf(count: number, circuits: number): Iterable<Uint8Array> {
  const records = Array.from({ length: circuits }, (_, i) => erfCellRecord(cell(circuitOf(0, FIRST_VCI + i)), 0, 0));
  const order = shuffled(count, circuits, new Random(2931));
  yield setUpCalls(circuits);
  const chunk = Buffer.alloc(10_000 * ERF_CELL_RECORD_SIZE);
  for (let next = 0; next < count; ) {
    let at = 0;
    for (; at < chunk.length && next < count; at += ERF_CELL_RECORD_SIZE, next++) {
      records[order[next]].copy(chunk, at);
      chunk.writeUInt32LE(Math.floor(((next % 1e6) / 1e6) * 2 ** 32), at);
      chunk.writeUInt32LE(START_MS / 1000 + Math.floor(next / 1e6), at + 4);
    }
    yield chunk.subarray(0, at);
  }
}

export function cells(count: number, circuits: number): Workload {
  return { name: "cells", frames: count, chunks: () => chunksOf(count, circuits) };
}
