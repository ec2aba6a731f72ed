// Follows one capture buffer, a batch of frames at a time.
import { Ethernet } from "../../codec/ethernet.ts";
import type { Session } from "../session.ts";
import type { Conditions } from "./conditions.ts";
import { DecodedFrame } from "./decoded-frame.ts";
import { Download, Downloader } from "./downloader.ts";
import { Matcher, OwnTraffic } from "./matcher.ts";
import { backlog, indexAfter, type RemoteBuffer } from "./remote-buffer.ts";

const MAX_BATCH = 512;
const MIN_BATCH = 8;

/** Bits of captureBufferPacketStatus. */
enum Status {
  Damaged = 4,
  AfterLoss = 8,
}

interface CapturedFrame {
  /** Like `length`, without the FCS: some agents keep it and others do not, and none says which. */
  readonly octets: Uint8Array;
  readonly length: number;
  /** In microseconds since 1970. */
  readonly time: number;
  readonly isDamaged: boolean;
  /** The agent itself lost frames before this one. */
  readonly isAfterLoss: boolean;
}

interface Batch {
  readonly frames: readonly CapturedFrame[];
  /** Frames that passed the agent's filters, and left the buffer before they were read. */
  readonly missed: number;
  /** Frames of SNMP with the agent, which were left out. */
  readonly own: number;
  /** Frames that are still to be read. */
  readonly waiting: number;
}

export class FrameReader {
  private readonly downloader: Downloader;
  private readonly matcher: Matcher;
  private readonly ownTraffic: OwnTraffic;
  private next = 1;
  private batchSize = MAX_BATCH;
  private isOverrun = false;

  /** `snap` is the most octets to keep of a frame. */
  constructor(
    session: Session,
    readonly buffer: RemoteBuffer,
    conditions: Conditions,
    private readonly snap: number,
  ) {
    this.downloader = new Downloader(session, buffer);
    this.matcher = new Matcher(conditions);
    this.ownTraffic = new OwnTraffic(session.agent, session.localPort);
  }

  /** See FragmentVerdicts. */
  get forgottenDatagrams(): number {
    return this.matcher.fragments.forgotten + this.ownTraffic.fragments.forgotten;
  }

  /** If it throws, the next call reads the same frames. */
  async read(): Promise<Batch> {
    const { dropped, held } = backlog(await this.buffer.contents(), this.next);
    // While frames come faster than they can be read, the oldest are gone before all their slices are here.
    const skipped = this.isOverrun && dropped > 0 ? Math.max(held - this.batchSize, 0) : 0;
    const first = indexAfter(this.next, dropped + skipped);
    const count = Math.min(held - skipped, this.batchSize);
    const downloads = Array.from({ length: count }, (_, position) => new Download(indexAfter(first, position)));
    const { frames, own } = await this.download(downloads);
    const gone = downloads.filter(({ isGone }) => isGone).length;
    this.next = indexAfter(first, count);
    this.isOverrun = gone > 0 || skipped > 0;
    this.batchSize = gone > 0 ? Math.max(this.batchSize >> 1, MIN_BATCH) : Math.min(2 * this.batchSize, MAX_BATCH);
    return { frames, own, missed: dropped + skipped + gone, waiting: held - skipped - count };
  }

  private async download(downloads: readonly Download[]): Promise<{ frames: CapturedFrame[]; own: number }> {
    const { downloader, matcher, buffer, snap } = this;
    const headSize = await downloader.fetchHeads(downloads);
    const heads = downloads
      .filter(({ isGone }) => !isGone)
      .map((each) => ({ each, head: new DecodedFrame(each.octets) }));
    const foreign = heads.filter(({ head }) => !this.ownTraffic.includes(head));
    const own = heads.length - foreign.length;
    const candidates = foreign.filter(({ head }) => matcher.mayMatch(head));
    const wanted = candidates.map(({ each }) => each);
    if (wanted.length === 0) return { frames: [], own };

    await downloader.fetchDetails(wanted);
    const lengthOf = ({ length }: Download): number => Math.max(length - Ethernet.FcsSize, 0);
    const undecided = new Set(candidates.filter(({ head }) => head.isCutInHeaders).map(({ each }) => each));
    const endOf = (each: Download): number => (undecided.has(each) ? lengthOf(each) : Math.min(lengthOf(each), snap));
    await downloader.fetchOctets(wanted, headSize, endOf);
    // After a restart in between, the slices would be of different frames.
    await buffer.contents();
    const frames = wanted
      .filter((each) => !each.isGone && matcher.matches(new DecodedFrame(each.octets, lengthOf(each))))
      .map((each) => ({
        octets: each.octets.subarray(0, Math.min(lengthOf(each), snap)),
        length: lengthOf(each),
        time: buffer.timeOf(each),
        isDamaged: (each.status & Status.Damaged) !== 0,
        isAfterLoss: (each.status & Status.AfterLoss) !== 0,
      }));
    return { frames, own };
  }
}
