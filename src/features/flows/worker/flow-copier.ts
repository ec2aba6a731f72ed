import {
  Earlier,
  KEY_WORDS,
  MAC_WORDS,
  PREFIX_WORDS,
  RecordWord,
  type SharedFlows,
  State,
  Word,
} from "./flow-layout.ts";

function copyWords(from: Int32Array, start: number, count: number, into: Int32Array, at: number): void {
  for (let i = 0; i < count; i++) into[at + i] = from[start + i];
}

/** Gathers the parts of a flow in the layout of a record. Parts that the flow does not have are left as they were. */
export class FlowCopier {
  private readonly rows: Int32Array;
  private readonly prefixes: Int32Array;
  private readonly macs: Int32Array | undefined;
  private readonly earlier: Int32Array;
  private readonly earlierHigh: Int32Array;
  private readonly hasHigh: Uint8Array;
  private readonly firstSlot: number;

  constructor(shared: SharedFlows) {
    this.firstSlot = shared.firstSlot;
    this.rows = new Int32Array(shared.rows);
    this.prefixes = new Int32Array(shared.prefixes);
    this.macs = shared.macs && new Int32Array(shared.macs);
    this.earlier = new Int32Array(shared.earlier);
    this.earlierHigh = new Int32Array(shared.earlierHigh);
    this.hasHigh = new Uint8Array(shared.hasHigh);
  }

  copyKey(row: number, into: Int32Array, at: number): void {
    copyWords(this.rows, Math.imul(row, Word.Count), KEY_WORDS, into, at + RecordWord.Row);
    if (into[at + RecordWord.Row + Word.State] & State.Ipv6) {
      copyWords(this.prefixes, row * PREFIX_WORDS, PREFIX_WORDS, into, at + RecordWord.Prefixes);
    }
  }

  copyFlow(row: number, into: Int32Array, at: number): void {
    this.copyKey(row, into, at);
    const rest = Math.imul(row, Word.Count) + KEY_WORDS;
    copyWords(this.rows, rest, Word.Count - KEY_WORDS, into, at + RecordWord.Row + KEY_WORDS);
    into[at + RecordWord.Slot] = this.firstSlot + row;
    if (this.macs) copyWords(this.macs, row * MAC_WORDS, MAC_WORDS, into, at + RecordWord.Macs);
    if (into[at + RecordWord.Row + Word.State] & State.Continued) {
      copyWords(this.earlier, row * Earlier.Words, Earlier.Words, into, at + RecordWord.Sums);
      for (let i = 0; i < Earlier.HighWords; i++) {
        into[at + RecordWord.HighSums + i] =
          this.hasHigh[row] === 0 ? 0 : this.earlierHigh[row * Earlier.HighWords + i];
      }
    }
  }
}
