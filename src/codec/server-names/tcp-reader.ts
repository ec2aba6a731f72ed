// Finds the start of a ClientHello or an HTTP request among TCP segments, and joins the segments that follow it.
import type { Payload } from "../payload.ts";
import type { Budget } from "./budget.ts";
import { readRequest } from "./http-request.ts";
import { LONGEST_MESSAGE, type Reassembly } from "./reassembly.ts";
import type { SearchState } from "./search-state.ts";
import { Reading, type ServerName } from "./server-name.ts";
import { surelyStartsHello, TlsRecord, TlsRecords } from "./tls-records.ts";

/** Each segment has its message read again from the start. Beyond this length, that is paid from the budget. */
const LONGEST_FREE_READING = 4096;

export class TcpReader {
  private readonly records: TlsRecords;

  constructor(
    private readonly state: SearchState,
    private readonly name: ServerName,
    private readonly budget: Budget,
    private readonly onNoRoom: () => void,
  ) {
    this.records = new TlsRecords(name);
  }

  read(payload: Payload): Reading {
    if (payload.hasHandshake && !payload.isFromClient) return Reading.Other;
    const { state } = this;
    const { message } = state;
    if (message !== undefined && message.isFromClient === payload.isFromClient) {
      const reading = this.join(message, payload);
      if (reading !== Reading.Other) return reading;
      state.passed = Math.max((message.sequence + message.length - payload.firstSequence) | 0, 0);
      state.dropMessage();
    }
    return this.begin(payload);
  }

  private readMessage(bytes: DataView, start: number, end: number): Reading {
    if (bytes.getUint8(start) === TlsRecord.HandshakeType) return this.records.read(bytes, start, end);
    return readRequest(bytes, start, end, this.name);
  }

  /** For a segment that continues no message. */
  private begin(payload: Payload): Reading {
    const { state } = this;
    const { bytes, start, end, sequence } = payload;
    const reading = this.readMessage(bytes, start, end);
    if (reading === Reading.Named) return reading;
    const isWhole = end - start === payload.length;
    // Only the handshake can show that a segment has overtaken the start of its message.
    const gap = payload.hasHandshake ? (sequence - payload.firstSequence - state.passed) | 0 : 0;
    if (gap > 0 && !surelyStartsHello(bytes, start, end)) {
      if (gap >= LONGEST_MESSAGE || !isWhole) return Reading.Other;
      state.startMessage(payload, (sequence - gap) | 0).add(gap, bytes, start, end);
      return Reading.Incomplete;
    }
    if (reading === Reading.Nameless) return reading;
    if (reading === Reading.Incomplete && isWhole && this.mayReplaceMessage(payload)) {
      state.startMessage(payload, sequence).add(0, bytes, start, end);
      return reading;
    }
    state.passed += Math.max(gap + payload.length, 0);
    return Reading.Other;
  }

  /** Without a handshake, a few capitals from one end must not displace a hello from the other. */
  private mayReplaceMessage({ bytes, start, end }: Payload): boolean {
    return this.state.message === undefined || surelyStartsHello(bytes, start, end);
  }

  private join(message: Reassembly, payload: Payload): Reading {
    const { bytes, start, end } = payload;
    const offset = (payload.sequence - message.sequence) | 0;
    const before = message.length;
    // The capture may have missed what the message waits for, and this may be the start of the next.
    if (before === 0 && offset > 0) {
      if (surelyStartsHello(bytes, start, end)) return Reading.Other;
      if (this.readMessage(bytes, start, end) === Reading.Named) return Reading.Named;
    }
    message.add(offset, bytes, start, end);
    const { length } = message;
    if (length === before) return Reading.Incomplete;
    if (length <= LONGEST_FREE_READING || this.budget.spend(payload.ticks)) {
      return this.readMessage(message.bytes, 0, length);
    }
    this.onNoRoom();
    return Reading.Nameless;
  }
}
