import type { Medium } from "../capture/link-types.ts";
import type { LinkState, MirrorHealth, Notice } from "../capture/source.ts";
import type { CollectorSpec } from "../features/analysers.ts";
import type { TapPlans } from "../features/taps.ts";
import type { RingConsumer } from "../memory/ring.ts";
import type { TableReader } from "../memory/table-reader.ts";
import type { TableOrder } from "./collector.ts";
import type { SideMessage } from "./records.ts";

/** A source's counts at one instant, by Total. */
export type SourceTotals = BigUint64Array;

export type SourceKind = "live" | "file" | "pipe" | "replay" | "demo" | "datagrams";

/**
 * A source of frames, as the MIB modules see it.
 *
 * The calls that return a promise take effect between two frames, after all that have arrived, and settle once they
 * have. Calls made in one turn of the event loop share their barrier, so the rows of one SET start at the same frame.
 */
export interface DataSource {
  readonly ifIndex: number;
  readonly kind: SourceKind;
  /** An interface's name, those of a tap's ports with commas between, or a file's without its folder. */
  readonly name: string;
  /** A pipe is Ethernet until its header says otherwise, and so may be ATM. On an ATM link, a frame is a cell. */
  readonly medium: Medium;
  readonly mayBeAtm: boolean;
  /** By CircuitCounter. */
  readonly circuits: TableReader;
  readonly link: LinkState;
  /** When `link.status` last changed, in ticks of the data clock. */
  readonly lastChange: number;
  readonly health: MirrorHealth;
  /** The name of the source that gets the replies to this one's frames, if the two are the ports of a tap. */
  readonly otherHalf?: string;
  readonly notices?: readonly Notice[];
  /** The time of day when the data clock was 0, in milliseconds since 1970. A file knows it once it has started. */
  readonly timeOfDayAtZero: number;
  /** Every frame in the totals is in the tables too. */
  totals(): SourceTotals;
  /** Gives the totals at the barrier. */
  barrier(): Promise<SourceTotals>;
  attach(collector: CollectorSpec): Promise<void>;
  tell(collector: CollectorSpec, order: TableOrder): Promise<void>;
  detach(collector: CollectorSpec): Promise<void>;
  /** Gives some of the capture worker's taps a new plan. */
  setTaps(plans: Partial<TapPlans>): Promise<void>;
  /** The message is borrowed. All that were sent before a barrier or a timer's deadline come before it. */
  onSideMessage(kind: SideMessage, listener: (message: RingConsumer) => void): void;
  /** Sends a whole frame, without its FCS. Only a live port can; anything else throws, as does a port that fails. */
  send(frame: Uint8Array): void;
  /** Called after `link.status` has changed. */
  onLinkChange(listener: (wasUp: boolean) => void): void;
}
