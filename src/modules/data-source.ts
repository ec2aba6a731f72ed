import type { LinkState, MirrorHealth } from "../capture/source.ts";
import type { CollectorSpec } from "./collectors.ts";

/** A source's counts at one instant, by Total. */
export type SourceTotals = BigUint64Array;

export type SourceKind = "live" | "file" | "pipe" | "replay" | "demo";

/**
 * A source of frames, as the MIB modules see it.
 *
 * `barrier`, `attach` and `detach` take effect between two frames, after all that have arrived, and settle once they
 * have. Calls made in one turn of the event loop share their barrier, so the rows of one SET start at the same frame.
 */
export interface DataSource {
  readonly ifIndex: number;
  readonly kind: SourceKind;
  /** An interface's name, or a file's without its folder. */
  readonly name: string;
  readonly link: LinkState;
  /** When `link.status` last changed, in ticks of the data clock. */
  readonly lastChange: number;
  readonly health: MirrorHealth;
  /** Every frame in the totals is in the tables too. */
  totals(): SourceTotals;
  /** Gives the totals at the barrier. */
  barrier(): Promise<SourceTotals>;
  attach(collector: CollectorSpec): Promise<void>;
  detach(collector: CollectorSpec): Promise<void>;
}
