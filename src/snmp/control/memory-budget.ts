// One account of the memory that all control rows take at their largest. A row's share is set aside when it becomes
// active, so that no traffic can later take the probe past the budget.
import { type Change, Participant, type Transaction } from "../tree/transaction.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";

export const MIB = 2 ** 20;

/** Less than this is left to the garbage collector's own pace. */
const WORTH_FREEING = 16 * MIB;

/** What an active row takes at its largest. */
export interface Need {
  /** The part that it cannot do without. */
  readonly octets?: number;
  /** The part that grows with a granted size, such as buckets. The row gets as many as fit, and at least one. */
  readonly units?: {
    readonly wanted: number;
    readonly octetsEach: number;
    /** Rows that name the same pool hold these units together, and they count once. */
    readonly pool?: string;
  };
}

interface Share {
  readonly octets: number;
  readonly pool: string;
  readonly granted: number;
  readonly octetsEach: number;
}

/** By the keys of the rows. */
type Shares = Map<string, Share>;

/** A row does not fit the budget. */
export class NoRoom extends Refusal {}

function wholeShare(key: string, { octets = 0, units }: Need): Share {
  return { octets, pool: units?.pool ?? key, granted: units?.wanted ?? 0, octetsEach: units?.octetsEach ?? 0 };
}

function totalOf(shares: Iterable<Share>): number {
  const pools = new Map<string, number>();
  let total = 0;
  for (const { octets, pool, granted, octetsEach } of shares) {
    total += octets;
    pools.set(pool, Math.ceil(granted * octetsEach));
  }
  return [...pools.values()].reduce((sum, octets) => sum + octets, total);
}

/** What rows would take together if each got all that it wants. */
export function totalNeed(needs: ReadonlyMap<string, Need>): number {
  return totalOf([...needs].map(([key, need]) => wholeShare(key, need)));
}

export function inMebibytes(octets: number): string {
  return `${Number((octets / MIB).toFixed(octets < 10 * MIB ? 2 : 0))} MiB`;
}

export class MemoryBudget {
  /** Rows that were refused for want of memory. */
  refusals = 0;
  private shares: Shares = new Map();
  private readonly standingNeeds: (() => number)[] = [];
  private readonly participant = new Participant(() => this.newChange());

  /** `limit` is in octets. `onFreed` is called when rows have given much back. */
  constructor(
    readonly limit: number,
    private readonly onFreed: () => void = () => {},
  ) {}

  /** The octets that are set aside. */
  get reserved(): number {
    return this.standing + totalOf(this.shares.values());
  }

  /** The part of `reserved` that belongs to no control row. */
  get standing(): number {
    return this.standingNeeds.reduce((sum, octets) => sum + octets(), 0);
  }

  /** For tables that no control row owns. `octets` is asked each time, since it shrinks with the row limit. */
  setAside(octets: () => number): void {
    this.standingNeeds.push(octets);
  }

  /** How many of its units a row has; 0 unless it is active. */
  grantedTo(key: string): number {
    return this.shares.get(key)?.granted ?? 0;
  }

  /** Call it while the transaction is planned, so that the same request can give the memory to another row. */
  release(transaction: Transaction, key: string): void {
    this.participant.join(transaction).shares.delete(key);
  }

  /** Gives a row a share, which replaces any that it has. Throws NoRoom. */
  claim(transaction: Transaction, key: string, need: Need): void {
    const { shares } = this.participant.join(transaction);
    const whole = wholeShare(key, need);
    const { pool, octetsEach } = whole;
    const others = [...shares].filter(([other]) => other !== key);
    const free =
      this.limit -
      this.standing -
      totalOf(others.map(([, share]) => (share.pool === pool ? { ...share, granted: 0 } : share)));
    // What a pool has been granted is in use, and cannot be taken back for a newcomer.
    const least = others.find(([, share]) => share.pool === pool)?.[1].granted ?? Math.min(whole.granted, 1);
    const leastOctets = totalOf([{ ...whole, granted: least }]);
    if (leastOctets > free) {
      this.refusals++;
      const reason = `${key} needs ${inMebibytes(leastOctets)}, and ${inMebibytes(free)} of the memory budget are free`;
      throw new NoRoom(ErrorStatus.ResourceUnavailable, `${reason} (remove a row, raise --memory or lower --max-rows)`);
    }
    const granted = octetsEach > 0 ? Math.min(whole.granted, Math.floor((free - whole.octets) / octetsEach)) : 0;
    for (const [other, share] of others) if (share.pool === pool) shares.set(other, { ...share, granted });
    shares.set(key, { ...whole, granted });
  }

  private newChange(): Change & { readonly shares: Shares } {
    const shares = new Map(this.shares);
    return {
      shares,
      record: () => {},
      commit: () => {
        const before = this.reserved;
        this.shares = shares;
        if (before - this.reserved >= WORTH_FREEING) this.onFreed();
      },
    };
  }
}
