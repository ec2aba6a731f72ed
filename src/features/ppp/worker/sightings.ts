import { MAX_ROWS } from "./link-counts.ts";
import { Carrier, carrierOf, Entry, type Inspection, Sighting } from "./ppp-spec.ts";

/** What was sent is forgotten after this long, since another worker may have seen the link connect again. */
const PERIOD_MS = 60_000;
/** The addresses that one link can report in that time. */
const MAX_CHANGES = 64;
const NOTHING = -1;

enum Coverage {
  Unknown,
  Inspected,
  Ignored,
}

/** Tells the main thread what is new in a link's data. A sender is twice its row, plus its side. */
export class Sightings {
  /** By row. */
  private readonly coverage = new Uint8Array(MAX_ROWS);
  private readonly periodEnds = new Float64Array(MAX_ROWS);
  private readonly changes = new Uint8Array(MAX_ROWS);
  /** By sender and Sighting: the value that was last sent. */
  private readonly sent = new Int32Array(2 * MAX_ROWS * Sighting.Count);
  private readonly places: ReadonlySet<number>;
  private readonly clients: ReadonlySet<number>;

  /** `entries` has an Entry for each row. */
  constructor(
    private readonly inspection: Inspection,
    private readonly entries: Float64Array,
    readonly send: (sender: number, sighting: Sighting, value: number) => void,
  ) {
    this.places = new Set(inspection.lines.map(({ place }) => place));
    this.clients = new Set(inspection.lines.map(({ client }) => client));
  }

  /** Call when a row is given to another link, or its link negotiates. */
  forget(row: number): void {
    this.coverage[row] = Coverage.Unknown;
    this.periodEnds[row] = 0;
  }

  /** Whether a row's link is inspected. Call it before reporting anything of the row. */
  covers(row: number, time: number): boolean {
    if (this.coverage[row] === Coverage.Unknown) this.coverage[row] = this.coverageOf(row * Entry.Doubles);
    if (this.coverage[row] === Coverage.Ignored) return false;
    if (time >= this.periodEnds[row]) {
      this.periodEnds[row] = time + PERIOD_MS;
      this.changes[row] = 0;
      this.sent.fill(NOTHING, 2 * row * Sighting.Count, 2 * (row + 1) * Sighting.Count);
    }
    return true;
  }

  /** Sends a value that is above 0, and greater than those before. */
  raise(sender: number, sighting: Sighting, value: number): void {
    const at = sender * Sighting.Count + sighting;
    if (value === 0 || value <= this.sent[at]) return;
    this.sent[at] = value;
    this.send(sender, sighting, value);
  }

  /** Sends a value that differs from the one before. */
  change(sender: number, sighting: Sighting, value: number): void {
    const at = sender * Sighting.Count + sighting;
    if (value === this.sent[at] || this.changes[sender >> 1] === MAX_CHANGES) return;
    this.changes[sender >> 1]++;
    this.sent[at] = value;
    this.send(sender, sighting, value);
  }

  private coverageOf(entry: number): Coverage {
    const { entries, clients } = this;
    const place = entries[entry + Entry.Place];
    const hasClient =
      carrierOf(place) !== Carrier.Ethernet ||
      clients.has(entries[entry + Entry.Address]) ||
      clients.has(entries[entry + Entry.Address + 1]);
    return this.inspection.isForAll || (this.places.has(place) && hasClient) ? Coverage.Inspected : Coverage.Ignored;
  }
}
