import type { AdvertisedPrefix, Advertisement } from "../../codec/router-advertisement.ts";
import { isAbout } from "./checks.ts";

/** The least interval that can be provisioned is 30 ms. What comes sooner is a copy. */
const COPY_MS = 20;
/** A router answers a solicitation within 3.5 s (RFC 4861, section 6.2.6). */
const SOLICITED_MS = 4000;
/** A router that shuts down takes its leave with up to this many, of lifetime 0 (section 6.2.5). */
const FINAL_ADVERTISEMENTS = 3;
/** The gaps after the first three advertisements are cut to 16 s (section 6.2.4). */
const INITIAL_ADVERTISEMENTS = 3;
const INITIAL_GAP_MS = 16_000;
const MAX_PREFIXES = 16;
/** The first three advertisements may come early, and one that is lost doubles a gap, so it takes this many to tell. */
export const TELLING_GAPS = 4;

function isSame(one: AdvertisedPrefix, other: AdvertisedPrefix): boolean {
  return one.length === other.length && Buffer.compare(one.address, other.address) === 0;
}

/** The router advertisements that one end has sent in one connection. */
export class Advertisements {
  latest: Advertisement | undefined = undefined;
  count = 0;
  /** The latest form of each, since an advertisement need not carry them all. */
  prefixes: readonly AdvertisedPrefix[] = [];
  /** How many went to all nodes without a solicitation, and the latest gaps between those, in milliseconds. */
  unsolicited = 0;
  gaps: readonly number[] = [];
  private sentAt = Number.NEGATIVE_INFINITY;
  private multicastAt: number | undefined = undefined;
  private solicitedAt = Number.NEGATIVE_INFINITY;
  private losses = 0;
  /** How many in a row have had a lifetime of 0. */
  private finals = 0;

  constructor(readonly connection: number) {}

  /** Whether a lifetime of 0 in the latest may be a farewell, and no setting. */
  get mayBeLeaving(): boolean {
    return this.finals > 0 && this.finals <= FINAL_ADVERTISEMENTS;
  }

  /** Whether the latest gap may have been cut short, for being one of the first. */
  get mayBeStarting(): boolean {
    const gap = this.gaps.at(-1) ?? 0;
    return this.count <= INITIAL_ADVERTISEMENTS + 1 && (gap < INITIAL_GAP_MS || isAbout(gap, INITIAL_GAP_MS));
  }

  onSolicitation(time: number): void {
    this.solicitedAt = time;
  }

  add(advertisement: Advertisement, time: number, losses: number): void {
    const isCopy = time - this.sentAt < COPY_MS;
    if (!isCopy) {
      this.sentAt = time;
      this.finals = advertisement.lifetime === 0 ? this.finals + 1 : 0;
    }
    if (this.mayBeLeaving && this.latest?.lifetime) return;
    this.latest = advertisement;
    const others = this.prefixes.filter((old) => !advertisement.prefixes.some((each) => isSame(each, old)));
    this.prefixes = [...advertisement.prefixes, ...others].slice(0, MAX_PREFIXES);
    if (isCopy) return;
    this.count++;
    if (!advertisement.isMulticast) return;
    if (time - this.solicitedAt > SOLICITED_MS) {
      // What was lost may have been a solicitation.
      if (losses === this.losses) this.unsolicited++;
      if (this.multicastAt !== undefined && losses === this.losses)
        this.gaps = [...this.gaps, time - this.multicastAt].slice(-TELLING_GAPS);
    }
    this.multicastAt = time;
    this.losses = losses;
  }
}
