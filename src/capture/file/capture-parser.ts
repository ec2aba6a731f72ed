import { type Frame, LinkType } from "../frame.ts";
import { convertToEthernet, type Medium, mediumOf } from "../link-types.ts";
import { unwrapErf } from "./erf.ts";
import { FormatError, type FormatReader, type LossListener, unknownFormat } from "./format.ts";
import { looksLikePcap, PCAP_HEADER_SIZE, PcapReader } from "./pcap.ts";
import { looksLikePcapng } from "./pcapng.ts";
import { recognise, uncountedLinkType } from "./recognise.ts";
import { Window } from "./window.ts";

const IGNORE = (): void => {};

/** Turns the octets of a capture file, in whatever pieces they arrive, into the frames of one medium. Throws FormatError. */
export class CaptureParser {
  readonly input = new Window();
  hasFrames = false;
  /** The link type of the first frame that was skipped. */
  skippedLinkType: number | undefined;
  private reader: FormatReader | undefined;

  /** `medium` can be changed before the first frame. Those of a medium that `isCountedElsewhere` are not "skipped". */
  constructor(
    public medium: Medium | "any",
    private readonly onLoss: LossListener = IGNORE,
    private readonly onSkipped: () => void = IGNORE,
    private readonly isCountedElsewhere = false,
  ) {}

  /** What the header says, if the format has one link type for the whole file. Known after a call of `next`. */
  get declaredMedium(): Medium | undefined {
    const { reader } = this;
    return reader instanceof PcapReader && reader.linkType !== LinkType.Erf ? mediumOf(reader.linkType) : undefined;
  }

  /** Fills `frame` and returns true, or returns false if more octets are needed. */
  next(frame: Frame): boolean {
    this.reader ??= recognise(this.input, this.onLoss);
    while (this.reader?.next(frame)) {
      if ((frame.linkType === LinkType.Ethernet && this.medium !== "atm") || this.convert(frame)) {
        this.hasFrames = true;
        return true;
      }
    }
    return false;
  }

  /** Call at the end of the file, after the last `next`. Returns whether it ended inside a record. */
  finish(): boolean {
    const { input } = this;
    if (!this.reader) {
      if (input.size === 0) throw new FormatError("it is empty (did the program that wrote it fail?)");
      const isKnown =
        input.size >= 4 && input.size < PCAP_HEADER_SIZE && (looksLikePcap(input) || looksLikePcapng(input));
      throw isKnown ? new FormatError("it is cut off inside its header (capture or copy it again)") : unknownFormat();
    }
    if (!this.hasFrames && this.skippedLinkType !== undefined) throw uncountedLinkType(this.skippedLinkType);
    return input.size > 0;
  }

  private convert(frame: Frame): boolean {
    if (frame.linkType === LinkType.Erf && !unwrapErf(frame, this.onLoss)) return false;
    const medium = mediumOf(frame.linkType);
    if (medium === "atm" || frame.linkType === LinkType.Ethernet || convertToEthernet(frame)) {
      if (this.medium === medium || this.medium === "any") return true;
      if (this.isCountedElsewhere) return false;
    }
    this.skippedLinkType ??= frame.linkType;
    this.onSkipped();
    return false;
  }
}
