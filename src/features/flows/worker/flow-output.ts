// Writes records, exchanges and names to the event queue.
import type { EventQueue } from "../../../engine/analyser.ts";
import type { Counters } from "../../../memory/counters.ts";
import { NO_ROOM } from "../../../memory/ring.ts";
import { FlowCopier } from "./flow-copier.ts";
import {
  type EndReason,
  ExchangeWord,
  FlowCounter,
  FlowEvent,
  NameWord,
  type Outcome,
  RecordWord,
  type SharedFlows,
  Word,
} from "./flow-layout.ts";

export class FlowOutput {
  wantsExchanges = false;
  /** Whether even a live port waits for room. */
  keepsAll = false;
  private readonly rows: Int32Array;
  private readonly copier: FlowCopier;
  private readonly octets: Uint8Array;
  private readonly firstSlot: number;

  constructor(
    shared: SharedFlows,
    private readonly events: EventQueue,
    private readonly counters: Counters,
  ) {
    this.rows = new Int32Array(shared.rows);
    this.copier = new FlowCopier(shared);
    this.octets = new Uint8Array(events.words.buffer);
    this.firstSlot = shared.firstSlot;
  }

  /** While this is true, events are lost, so whatever can wait should. */
  get isCongested(): boolean {
    return !this.keepsAll && this.events.isCongested;
  }

  record(row: number, reason: EndReason): void {
    const { events } = this;
    const at = this.reserve(RecordWord.Count);
    this.counters.add(at === NO_ROOM ? FlowCounter.LostRecords : FlowCounter.Records, 1);
    if (at === NO_ROOM) return;
    this.copier.copyFlow(row, events.words, at);
    events.words[at + RecordWord.EndReason] = reason;
    events.commit(FlowEvent.Record, RecordWord.Count);
  }

  /** The event takes with it the flow's ExchangeOctets. If it is lost, they stay for the next one. */
  exchange(row: number, outcome: Outcome, waitUs: number, responseCode: number): void {
    const { events, rows } = this;
    const octets = Math.imul(row, Word.Count) + Word.ExchangeOctets;
    if (this.wantsExchanges) {
      const at = this.reserve(ExchangeWord.Count);
      if (at === NO_ROOM) {
        this.counters.add(FlowCounter.LostExchanges, 1);
        return;
      }
      const { words } = events;
      this.copier.copyKey(row, words, at);
      words[at + ExchangeWord.Outcome] = outcome;
      words[at + ExchangeWord.WaitUs] = waitUs;
      words[at + ExchangeWord.ClientOctets] = rows[octets];
      words[at + ExchangeWord.ServerOctets] = rows[octets + 1];
      words[at + ExchangeWord.ResponseCode] = responseCode;
      events.commit(FlowEvent.Exchange, ExchangeWord.Count);
    }
    rows[octets] = rows[octets + 1] = 0;
  }

  /** Returns false if the event is lost. */
  name(row: number, name: Uint8Array, length: number): boolean {
    const { events, octets } = this;
    const words = NameWord.Octets + ((length + 3) >> 2);
    const at = this.reserve(words);
    if (at === NO_ROOM) {
      this.counters.add(FlowCounter.LostNames, 1);
      return false;
    }
    events.words[at + NameWord.Slot] = this.firstSlot + row;
    events.words[at + NameWord.Length] = length;
    for (let i = 0, to = 4 * (at + NameWord.Octets); i < length; i++) octets[to + i] = name[i];
    events.commit(FlowEvent.Name, words);
    return true;
  }

  ended(): void {
    this.events.waitForRoom(0);
    this.events.commit(FlowEvent.Ended, 0);
  }

  /** On a live port, flows fill only half of the queue: a flood must leave room for the other analysers' events. */
  private reserve(words: number): number {
    if (this.keepsAll) return this.events.waitForRoom(words);
    return this.events.isCongested ? NO_ROOM : this.events.reserve(words);
  }
}
