import { type Frame, LinkType } from "../frame.ts";
import type { FrameRun } from "../frame-run.ts";
import { convertToEthernet, isCounted, isEnvelope, type Medium, mediumOf } from "../link-types.ts";
import { removeEnvelope } from "../pseudo-headers.ts";
import { ErfReader, unwrapErf } from "./erf.ts";
import { FormatError, type FormatReader, type LossListener, unknownFormat } from "./format.ts";
import { looksLikePcap, looksLikePcapng, skipCutOffRecord } from "./magic.ts";
import { PCAP_HEADER_SIZE, PcapReader } from "./pcap.ts";
import { recognise, uncountedLinkType } from "./recognise.ts";
import { Window } from "./window.ts";

const IGNORE = (): void => {};

/** Turns the octets of a capture file, in whatever pieces they arrive, into the frames of one medium. Throws FormatError. */
export class CaptureParser {
  hasFrames = false;
  /** Whether frames were skipped only because they are of the other medium. */
  hasSecondMedium = false;
  /** The link type of the first frame that was skipped. */
  skippedLinkType: number | undefined;
  /** Whether a file that has another joined to it ended inside a record. */
  hasCutOffPart = false;
  private reader: FormatReader | undefined;

  /** `medium` can be changed before the first frame. Those of a medium that `isCountedElsewhere` are not "skipped". */
  constructor(
    public medium: Medium | "any",
    private readonly onLoss: LossListener = IGNORE,
    private readonly onSkipped: () => void = IGNORE,
    private readonly isCountedElsewhere = false,
    readonly input = new Window(),
  ) {}

  /** A parser that goes on from here in `spare`, with a copy of what has arrived. It reports no loss and no skips. */
  fork(medium: Medium | "any", spare: Window): CaptureParser {
    spare.copy(this.input);
    const parser = new CaptureParser(medium, IGNORE, IGNORE, false, spare);
    parser.reader = this.reader?.fork(spare);
    return parser;
  }

  /** What the header says, if the format has one link type for the whole file. Known after a call of `next`. */
  get declaredMedium(): Medium | undefined {
    const { reader } = this;
    return reader instanceof PcapReader && !isEnvelope(reader.linkType) ? mediumOf(reader.linkType) : undefined;
  }

  /** The link type in the header of a pcap file, if none of its frames can be counted. Known after a call of `next`. */
  get uncountedLinkType(): number | undefined {
    const { reader } = this;
    const isUncounted = reader instanceof PcapReader && !isCounted(reader.linkType) && !isEnvelope(reader.linkType);
    return isUncounted ? reader.linkType : undefined;
  }

  /** Where the last frame's section, or its part of a joined file, starts in the file. */
  get sectionStart(): number {
    return this.reader?.sectionStart ?? 0;
  }

  /** Fills `frame` and returns true, or returns false if more octets are needed. */
  next(frame: Frame): boolean {
    do {
      while (this.reader?.next(frame)) {
        if ((frame.linkType === LinkType.Ethernet && this.medium !== "atm") || this.convert(frame)) {
          this.hasFrames = true;
          return true;
        }
      }
    } while (this.readFileHeader());
    return false;
  }

  nextRun(run: FrameRun): void {
    if (this.medium !== "atm") this.reader?.nextRun?.(run);
  }

  /**
   * Call at the end of the file. A record that was cut off may claim more octets than all the files after it have.
   * Returns whether such a file was found, and `next` has more to give.
   */
  resume(): boolean {
    const { reader, input } = this;
    if (!reader || reader instanceof ErfReader || !skipCutOffRecord(input, input.size)) return false;
    this.hasCutOffPart = true;
    return this.startReader();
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
    this.reader.checkEnd?.();
    const uncounted = this.skippedLinkType ?? this.uncountedLinkType;
    if (!this.hasFrames && uncounted !== undefined) throw uncountedLinkType(uncounted);
    return input.size > 0;
  }

  /** Takes the header of the file, or of the next one that was joined to it. Returns whether there was one. */
  private readFileHeader(): boolean {
    const { reader } = this;
    if (reader && !reader.ending) return false;
    this.hasCutOffPart ||= reader?.ending === "cutOff";
    return this.startReader();
  }

  private startReader(): boolean {
    const { reader } = this;
    const next = recognise(this.input, this.onLoss, reader ? reader.section + 1 : 0);
    this.reader = next ?? reader;
    return next !== undefined;
  }

  private convert(frame: Frame): boolean {
    if (frame.linkType === LinkType.Erf && !unwrapErf(frame, this.onLoss)) return false;
    removeEnvelope(frame);
    const medium = mediumOf(frame.linkType);
    if (medium === "atm" || frame.linkType === LinkType.Ethernet || convertToEthernet(frame)) {
      if (this.medium === medium || this.medium === "any") return true;
      if (this.isCountedElsewhere) return false;
      this.hasSecondMedium = true;
    }
    this.skippedLinkType ??= frame.linkType;
    this.onSkipped();
    return false;
  }
}
