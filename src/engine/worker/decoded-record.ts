import type { Frame } from "../../capture/frame.ts";
import { ABSENT, Ipv4, Ipv6 } from "../../codec/layers.ts";
import { type Classifier, Layer } from "../classifier.ts";
import { DecodedWord } from "../records.ts";

/**
 * Fills the words that a decoded record has beyond a plain one, and returns the RecordFlags that go with them. The
 * classifier has just decoded the frame.
 */
export function writeDecoded(classifier: Classifier, frame: Frame, words: Int32Array, at: number): number {
  const { protocols, layers } = classifier;
  words[at + DecodedWord.Protocols + Layer.Base] = protocols[Layer.Base];
  words[at + DecodedWord.Protocols + Layer.Network] = protocols[Layer.Network];
  words[at + DecodedWord.Protocols + Layer.Transport] = protocols[Layer.Transport];
  words[at + DecodedWord.Protocols + Layer.Application] = protocols[Layer.Application];
  words[at + DecodedWord.TagControl] = layers.tagControl === ABSENT ? frame.impliedTag : layers.tagControl;
  const { ipVersion, network } = layers;
  if (ipVersion === 0) return 0;
  const isV4 = ipVersion === 4;
  const head = (protocols[Layer.Network] << 8) | (isV4 ? 4 : 16);
  const source = network + (isV4 ? Ipv4.Source : Ipv6.Source);
  const destination = network + (isV4 ? Ipv4.Destination : Ipv6.Destination);
  writeAddress(head, frame.bytes, source, isV4, words, at + DecodedWord.Source);
  writeAddress(head, frame.bytes, destination, isV4, words, at + DecodedWord.Destination);
  return classifier.flags;
}

function writeAddress(head: number, bytes: DataView, from: number, isV4: boolean, words: Int32Array, at: number): void {
  words[at] = head;
  words[at + 1] = bytes.getInt32(from);
  words[at + 2] = isV4 ? 0 : bytes.getInt32(from + 4);
  words[at + 3] = isV4 ? 0 : bytes.getInt32(from + 8);
  words[at + 4] = isV4 ? 0 : bytes.getInt32(from + 12);
}
