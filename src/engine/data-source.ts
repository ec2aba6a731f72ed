import type { Medium } from "../capture/link-types.ts";
import type { LinkState, MirrorHealth, Notice, Pseudowire } from "../capture/source.ts";
import type { AnalyserHandle, AnalyserKind, AnalyserListener } from "./analyser.ts";
import type { DirectoryPlan } from "./classifier.ts";

/** A source's counts at one instant, by Total. */
export type SourceTotals = BigUint64Array;

export type SourceKind = "live" | "file" | "pipe" | "replay" | "demo" | "datagrams";

/**
 * A source of frames, as the features see it.
 *
 * The calls that return a promise take effect between two frames, after all that have arrived, and settle once they
 * have. Calls made in one turn of the event loop share their barrier, so the rows of one SET start at the same frame.
 */
export interface DataSource {
  readonly ifIndex: number;
  readonly kind: SourceKind;
  /** An interface's name, those of a tap's ports with commas between, or a file's without its folder. */
  readonly name: string;
  /** The path of a file, or of the first in a rotated set. */
  readonly firstFile?: string;
  /** A pipe is Ethernet until its header says otherwise. On a link of cells, a frame is a cell. */
  readonly medium: Medium;
  readonly mayCarryCells: boolean;
  readonly pseudowire: Pseudowire | undefined;
  /** How many capture workers share its frames. Each runs its own frame analysers. */
  readonly shards: number;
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
  /** Nothing runs until the handle's `run`. The listener gets the analyser's events. */
  analyser<Config, Command>(
    kind: AnalyserKind<Config, Command>,
    listener?: AnalyserListener,
  ): AnalyserHandle<Config, Command>;
  /** Says by which directory the protocols of decoded frames are named. At first it is empty. */
  setDirectory(directory: DirectoryPlan): Promise<void>;
  /** Called when a pipe has turned out to be a link of cells. It counts nothing before the promise has settled. */
  onMediumChange(listener: () => Promise<void>): void;
  /** Sends a whole frame, without its FCS. Only a live port can; anything else throws, as does a port that fails. */
  send(frame: Uint8Array): void;
  /** Called after `link.status` has changed. */
  onLinkChange(listener: (wasUp: boolean) => void): void;
}
