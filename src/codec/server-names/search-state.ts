// What is kept of a flow between its payloads, in one word:
//
//   bits 31-16  with a slot: its index in the pool; without: `passed`
//   bit  8      whether it has a slot
//   bits 7-0    `payloads`
import type { Payload } from "../payload.ts";
import type { Reassembly } from "./reassembly.ts";
import type { ReassemblyPool, Slot } from "./reassembly-pool.ts";

enum Field {
  Payloads = 0xff,
  HasSlot = 0x100,
  ValueShift = 16,
  LargestValue = 0xffff,
}

/** The state of the flow in hand. */
export class SearchState {
  payloads = 0;
  /** How many of a TCP client's first octets are known to start no hello. */
  passed = 0;
  message: Slot | undefined = undefined;
  private flow = 0;

  constructor(private readonly pool: ReassemblyPool) {}

  /** False if the flow's message has been evicted. */
  load(flow: number, word: number): boolean {
    const hasSlot = (word & Field.HasSlot) !== 0;
    const value = word >>> Field.ValueShift;
    this.flow = flow;
    this.payloads = word & Field.Payloads;
    this.passed = hasSlot ? 0 : value;
    this.message = hasSlot ? this.pool.find(value, flow) : undefined;
    return !hasSlot || this.message !== undefined;
  }

  toWord(): number {
    const { message, payloads } = this;
    if (message !== undefined) return (message.index << Field.ValueShift) | Field.HasSlot | payloads;
    return (Math.min(this.passed, Field.LargestValue) << Field.ValueShift) | payloads;
  }

  /** An empty message in the direction of the payload. It replaces any that the flow has. */
  startMessage(payload: Payload, sequence: number): Reassembly {
    this.dropMessage();
    const message = this.pool.take(this.flow, payload.ticks);
    message.isFromClient = payload.isFromClient;
    message.sequence = sequence;
    this.message = message;
    return message;
  }

  dropMessage(): void {
    if (this.message !== undefined) this.pool.free(this.message);
    this.message = undefined;
  }
}
