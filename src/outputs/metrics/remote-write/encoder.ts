// The body of a request by Remote-Write 1.0: this protobuf message, in snappy's block format.
//
//   WriteRequest { 1: repeated TimeSeries }
//   TimeSeries   { 1: repeated Label { 1: name, 2: value }, 2: repeated Sample { 1: double value, 2: int64 ms } }
import protobuf from "protobufjs/minimal.js";
import snappy from "snappyjs";
import type { Work } from "../../../clock/slices.ts";
import type { Family, Labels } from "../../../engine/dataset/samples.ts";
import { labelValue } from "../label-value.ts";

/** What Prometheus itself sends at most, and so what every receiver takes. */
const SAMPLES_PER_REQUEST = 2000;

/** A field's number and wire type. */
enum Key {
  Series = (1 << 3) | 2,
  Label = (1 << 3) | 2,
  LabelName = (1 << 3) | 2,
  LabelValue = (2 << 3) | 2,
  Sample = (2 << 3) | 2,
  Value = (1 << 3) | 1,
  Time = (2 << 3) | 0,
}

/** The NaN that ends a series, low word first. As a number, it would lose the bits that tell it from other NaNs. */
const STALE_WORDS = [2, 0x7ff0_0000];

export interface Request {
  readonly body: Uint8Array;
  readonly samples: number;
}

type Pairs = readonly (readonly [string, string])[];

function sortedPairs(labels: Labels): Pairs {
  return Object.entries(labels)
    .map(([name, value]) => [name, labelValue(value)] as const)
    .filter(([, value]) => value !== "")
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Without a value, it is a stale marker. */
function writeSeries(writer: protobuf.Writer, labels: Pairs, value: number | undefined, time: number): void {
  writer.uint32(Key.Series).fork();
  for (const [name, text] of labels) {
    writer.uint32(Key.Label).fork().uint32(Key.LabelName).string(name);
    writer.uint32(Key.LabelValue).string(text).ldelim();
  }
  writer.uint32(Key.Sample).fork().uint32(Key.Value);
  if (value === undefined) writer.fixed32(STALE_WORDS[0]).fixed32(STALE_WORDS[1]);
  else writer.double(value);
  writer.uint32(Key.Time).int64(time).ldelim().ldelim();
}

/** Turns each snapshot into requests, with a stale marker for each series that the one before had and this one lacks. */
export class Encoder {
  private previous = new Map<string, Pairs>();

  /** A series' own labels win over `common`. */
  constructor(private readonly common: Labels) {}

  *encode(families: readonly Family[], time: number): Work<Request[]> {
    const requests: Request[] = [];
    let writer = protobuf.Writer.create();
    let samples = 0;
    const finish = (): void => {
      // A copy of its own size: a view would keep the compressor's whole buffer in the queue.
      requests.push({ body: new Uint8Array(snappy.compress(writer.finish())), samples });
      writer = protobuf.Writer.create();
      samples = 0;
    };
    for (const [labels, value] of this.seriesOf(families)) {
      writeSeries(writer, labels, value, time);
      if (++samples === SAMPLES_PER_REQUEST) finish();
      yield;
    }
    if (samples > 0) finish();
    return requests;
  }

  private *seriesOf(families: readonly Family[]): Generator<[Pairs, number?]> {
    const gone = this.previous;
    this.previous = new Map();
    for (const { name, samples } of families) {
      for (const { suffix = "", labels, value } of samples) {
        const pairs = sortedPairs({ ...this.common, ...labels, __name__: name + suffix });
        const key = JSON.stringify(pairs);
        gone.delete(key);
        this.previous.set(key, pairs);
        yield [pairs, value];
      }
    }
    for (const pairs of gone.values()) yield [pairs];
  }
}
