import { BpfProgram } from "../codec/bpf.ts";
import { Ethernet, EtherType, isVlanTag } from "../codec/ethernet.ts";
import { ABSENT } from "../codec/layers.ts";
import { SwitchTag, sizeOfTags } from "../codec/switch-tags.ts";
import { Frame } from "./frame.ts";
import { FrameBuffer } from "./frame-buffer.ts";

/** Which tags are hidden from a filter, so that it sees what is beneath them. */
export type HiddenTags = "all" | "switchTags" | "none";

/** An expression sees the tags that it asks about: by the word `vlan`, or by an EtherType in hexadecimal. */
export function tagsHiddenFrom(expression: string): HiddenTags {
  const words: readonly string[] = expression.match(/[\w.-]+/g) ?? [];
  // Eight digits may be a whole VLAN tag, which starts with its EtherType.
  const numbers = words.filter((word) => /^0x(\w{4}){1,2}$/i.test(word)).map((word) => Number(word.slice(0, 6)));
  if (numbers.some((number) => isVlanTag(number) || number in SwitchTag)) return "none";
  return words.includes("vlan") ? "switchTags" : "all";
}

/** Applies --filter. */
export class FrameFilter {
  private readonly program: BpfProgram;
  private readonly hidesVlanTags: boolean;
  private readonly hidesSwitchTags: boolean;
  private readonly tagged = new Frame();
  private readonly buffer = new FrameBuffer();

  constructor(instructions: ArrayBuffer, hidden: HiddenTags = "all") {
    this.program = new BpfProgram(instructions);
    this.hidesVlanTags = hidden === "all";
    this.hidesSwitchTags = hidden !== "none";
  }

  accepts(frame: Frame): boolean {
    const { bytes, start, captured, length } = frame;
    const hidden = this.hidesSwitchTags ? sizeOfTags(bytes, start, start + captured, this.hidesVlanTags) : 0;
    const lacksTag =
      frame.impliedTag !== ABSENT &&
      !this.hidesVlanTags &&
      hidden + Ethernet.HeaderSize <= captured &&
      !isVlanTag(bytes.getUint16(start + Ethernet.Type + hidden));
    return lacksTag ? this.acceptsWithTag(frame, hidden) : this.program.accepts(bytes, start, captured, length, hidden);
  }

  /** Shows the program a copy, with the frame's implied tag after the `hidden` octets. */
  private acceptsWithTag(frame: Frame, hidden: number): boolean {
    const { tagged } = this;
    tagged.copyFields(frame);
    this.buffer.adopt(tagged, Ethernet.TagSize);
    const { bytes } = tagged;
    const tag = Ethernet.Type + hidden;
    for (let at = 0; at < tag; at++) bytes.setUint8(at, bytes.getUint8(at + Ethernet.TagSize));
    bytes.setUint16(tag, EtherType.Vlan);
    bytes.setUint16(tag + 2, frame.impliedTag);
    return this.program.accepts(bytes, 0, frame.captured + Ethernet.TagSize, frame.length, hidden);
  }
}
