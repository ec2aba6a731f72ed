// A compact flow sample: a raw header, and for a tagged frame the extended switch data.

import { VLAN_MASK } from "../../codec/ethernet.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import type { Exporter, Stream } from "./exporter.ts";
import { SampleWord, UNTAGGED } from "./sampling-plan.ts";

enum Format {
  FlowSample = 1,
  RawHeader = 1,
  ExtendedSwitch = 1001,
}

/** In octets, with the format and the length, and without the frame's own octets. */
enum Size {
  FlowSample = 40,
  RawHeader = 24,
  ExtendedSwitch = 24,
}

const ETHERNET = 1;
/** A mirror does not show where a frame went. */
const UNKNOWN = 0;

export function addFlowSample(
  exporter: Exporter,
  stream: Stream,
  ifIndex: number,
  { words, start }: RingConsumer,
): void {
  const tag = words[start + SampleWord.Tag];
  const overhead = Size.FlowSample + Size.RawHeader + (tag === UNTAGGED ? 0 : Size.ExtendedSwitch);
  const size = Math.min(words[start + SampleWord.Size], (exporter.room - overhead) & ~3);
  const headerWords = (size + 3) >> 2;
  stream.pool = (stream.pool + words[start + SampleWord.Pool]) | 0;
  stream.drops = (stream.drops + words[start + SampleWord.Drops]) | 0;

  const writer = exporter.add(overhead + 4 * headerWords);
  const sample = writer.begin(Format.FlowSample);
  writer.word(++stream.flowSequence);
  writer.word(stream.sourceId);
  writer.word(words[start + SampleWord.Rate]);
  writer.word(stream.pool);
  writer.word(stream.drops);
  writer.word(ifIndex);
  writer.word(UNKNOWN);
  writer.word(tag === UNTAGGED ? 1 : 2);

  const header = writer.begin(Format.RawHeader);
  writer.word(ETHERNET);
  writer.word(words[start + SampleWord.Length]);
  writer.word(words[start + SampleWord.Stripped]);
  writer.word(size);
  writer.copy(words, start + SampleWord.Header, headerWords);
  writer.end(header);

  if (tag !== UNTAGGED) {
    const vlans = writer.begin(Format.ExtendedSwitch);
    writer.word(tag & VLAN_MASK);
    writer.word(tag >> 13);
    writer.word(UNKNOWN);
    writer.word(UNKNOWN);
    writer.end(vlans);
  }
  writer.end(sample);
}
