// The sums of the records that a flow has had, so that readers can show the flow as a whole.
import { Earlier, type SharedFlows, Side, State, Word } from "./flow-layout.ts";

export class EarlierSums {
  private readonly rows: Int32Array;
  private readonly rowDoubles: Float64Array;
  private readonly low: Uint32Array;
  private readonly doubles: Float64Array;
  private readonly high: Uint32Array;
  private readonly hasHigh: Uint8Array;

  constructor(shared: SharedFlows) {
    this.rows = new Int32Array(shared.rows);
    this.rowDoubles = new Float64Array(shared.rows);
    this.low = new Uint32Array(shared.earlier);
    this.doubles = new Float64Array(shared.earlier);
    this.high = new Uint32Array(shared.earlierHigh);
    this.hasHigh = new Uint8Array(shared.hasHigh);
  }

  /** Adds the row's present counts. */
  addRecord(row: number): void {
    const { rows, rowDoubles } = this;
    const base = Math.imul(row, Word.Count);
    if (!(rows[base + Word.State] & State.Continued)) this.begin(row, base);
    for (let side: Side = Side.Client; side <= Side.Server; side++) {
      this.add(row, Earlier.Octets + side, rowDoubles[((base + Word.Octets) >> 1) + side]);
      this.add(row, Earlier.Packets, rows[base + Word.Packets + side] >>> 0);
      this.low[row * Earlier.Words + Earlier.Retransmissions] += rows[base + Word.Retransmissions + side];
    }
  }

  private begin(row: number, base: number): void {
    const { low } = this;
    for (let i = 0; i < Earlier.Start; i++) low[row * Earlier.Words + i] = 0;
    this.doubles[(row * Earlier.Words + Earlier.Start) >> 1] = this.rowDoubles[(base + Word.Start) >> 1];
    this.hasHigh[row] = 0;
  }

  private add(row: number, word: number, amount: number): void {
    const sum = this.low[row * Earlier.Words + word] + amount;
    this.low[row * Earlier.Words + word] = sum;
    if (sum < 2 ** 32) return;
    const at = row * Earlier.HighWords;
    if (this.hasHigh[row] === 0) this.high.fill(0, at, at + Earlier.HighWords);
    this.hasHigh[row] = 1;
    this.high[at + word] += Math.floor(sum / 2 ** 32);
  }
}
