import { BpfProgram } from "../codec/bpf.ts";
import { Ethernet, EtherType, isVlanTag } from "../codec/ethernet.ts";
import { ABSENT, findPseudowireType, skipMplsLabels } from "../codec/layers.ts";
import { SwitchTag, sizeOfTags } from "../codec/switch-tags.ts";
import { Frame } from "./frame.ts";
import { FrameBuffer } from "./frame-buffer.ts";

/** Which headers are hidden from a filter, so that it sees what is beneath them. */
export interface HiddenTags {
  readonly vlanTags: boolean;
  readonly switchTags: boolean;
  /** Ethernet over MPLS. */
  readonly pseudowires: boolean;
}

const ALL_HIDDEN: HiddenTags = { vlanTags: true, switchTags: true, pseudowires: true };
const NONE_HIDDEN: HiddenTags = { vlanTags: false, switchTags: false, pseudowires: false };

const isMpls = (type: number): boolean => type === EtherType.Mpls || type === EtherType.MplsMulticast;

/** Whether a primitive has `ether proto`, or an `ether[...]` that does not start inside the MAC addresses. */
function readsEtherType(primitive: string): boolean {
  const offsets = [...primitive.matchAll(/\b(?:ether|link)\s*\[([^\]:]*)/g)].map(([, offset]) => Number(offset));
  return /\b(ether|link)\s+proto\b/.test(primitive) || offsets.some((offset) => !(offset + 4 <= Ethernet.Type));
}

/** The numbers that an expression may compare with an EtherType. */
function etherTypesIn(expression: string): number[] {
  let isAboutEtherType = false;
  return expression.split(/\band\b|\bor\b|&&|\|\|/).flatMap((primitive) => {
    // A number alone repeats the keywords before it, as in "ether proto 0x800 or 0x8100".
    const isNumberAlone = /^([\s(!]|not)*\d\w*[\s)]*$/.test(primitive);
    if (!isNumberAlone) isAboutEtherType = readsEtherType(primitive);
    const numbers = isAboutEtherType ? (primitive.match(/\b\d\w*/g) ?? []).map(Number) : [];
    // Four octets may be a whole tag, which starts with its EtherType, or may end with one.
    return numbers.flatMap((number) => [number >>> 16, number & 0xffff]);
  });
}

/** An expression sees the headers that it asks about: by the words `vlan` and `mpls`, or by their EtherTypes. */
export function tagsHiddenFrom(expression: string): HiddenTags {
  const words: readonly string[] = expression.match(/[\w.-]+/g) ?? [];
  const types = etherTypesIn(expression);
  if (types.some((type) => isVlanTag(type) || type in SwitchTag)) return NONE_HIDDEN;
  return {
    vlanTags: !words.includes("vlan"),
    switchTags: true,
    pseudowires: !words.includes("mpls") && !types.some(isMpls),
  };
}

/** Applies --filter. */
export class FrameFilter {
  private readonly program: BpfProgram;
  private readonly tagged = new Frame();
  private readonly buffer = new FrameBuffer();

  constructor(
    instructions: ArrayBuffer,
    private readonly hides = ALL_HIDDEN,
  ) {
    this.program = new BpfProgram(instructions);
  }

  accepts(frame: Frame): boolean {
    const { bytes, start, captured, length } = frame;
    const hidden = this.hides.switchTags ? this.hiddenSize(bytes, start, start + captured) : 0;
    const lacksTag =
      frame.impliedTag !== ABSENT &&
      !this.hides.vlanTags &&
      hidden + Ethernet.HeaderSize <= captured &&
      !isVlanTag(bytes.getUint16(start + Ethernet.Type + hidden));
    return lacksTag ? this.acceptsWithTag(frame, hidden) : this.program.accepts(bytes, start, captured, length, hidden);
  }

  /** The octets between the MAC addresses and the first EtherType that the program is to see. */
  private hiddenSize(bytes: DataView, start: number, end: number): number {
    const { vlanTags, pseudowires } = this.hides;
    for (let hidden = 0; ; ) {
      hidden += sizeOfTags(bytes, start + hidden, end, vlanTags);
      const at = start + Ethernet.Type + hidden;
      if (!pseudowires || at + 2 > end || !isMpls(bytes.getUint16(at))) return hidden;
      const inner = findPseudowireType(bytes, skipMplsLabels(bytes, at + 2, end), end);
      if (inner === ABSENT) return hidden;
      hidden += inner - at;
    }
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
