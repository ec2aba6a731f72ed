import type { Clock } from "../../clock/clock.ts";
import { reasonOf } from "../../failure.ts";
import type { View } from "../access/view.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import { ownQuery, type Query, whenReady } from "./query.ts";
import type { SettingChanges, SettingStore } from "./saved.ts";

/**
 * Who makes a change. A manager's is refused if it cannot be saved, and the probe's own goes ahead. At start-up
 * nothing is saved, and a row may refer to what is not there yet.
 */
export type Origin = "manager" | "probe" | "startUp";

/** One table's or one object's share of a transaction. The steps run in this order, each for all changes. */
export interface Change {
  /** Works out the outcome from the varbinds as a whole. May throw a Refusal. */
  plan?(): void;
  /** Checks it against what other changes plan, and acquires what it needs. May throw a Refusal; shows nothing. */
  prepare?(): void;
  /** Adds what is to be saved. */
  record(changes: SettingChanges): void;
  /** Makes it visible. Cannot fail. */
  commit(): void;
  /** Starts and stops whatever follows from it, and settles when that has taken effect. */
  takeEffect?(): Promise<void>;
}

/** Something that takes part in transactions, and keeps its share of each while it is under way. */
export class Participant<C extends Change> {
  private readonly changes = new WeakMap<Transaction, C>();

  constructor(private readonly create: (transaction: Transaction) => C) {}

  /** Its share of the transaction, which it joins if it has none yet. */
  join(transaction: Transaction): C {
    let change = this.changes.get(transaction);
    if (!change) {
      change = this.create(transaction);
      this.changes.set(transaction, change);
      transaction.add(change);
    }
    return change;
  }

  shareOf(transaction: Transaction): C | undefined {
    return this.changes.get(transaction);
  }
}

/** Assignments that happen together or not at all (RFC 3416, section 4.2.5). */
export class Transaction {
  private readonly changes: Change[] = [];

  /**
   * `query` is for the checks that read other objects. They may throw NotYet. `view` is what the manager
   * may read; the probe's own transactions have none.
   */
  constructor(
    readonly origin: Origin,
    readonly query: Query,
    readonly view?: View,
  ) {}

  add(change: Change): void {
    this.changes.push(change);
  }

  /** For a table whose rows send data out of the probe. Throws a Refusal if anything is hidden from the sender. */
  needWholeView(table: string): void {
    if (this.view?.isWhole !== false) return;
    throw new Refusal(ErrorStatus.NoAccess, `changing ${table}Table needs a view that hides nothing`);
  }

  /** Returns what is to be saved, or throws a Refusal. */
  check(): SettingChanges {
    refuseEarliest(this.changes, (change) => change.plan?.());
    refuseEarliest(this.changes, (change) => change.prepare?.());
    const settings: SettingChanges = new Map();
    for (const change of this.changes) change.record(settings);
    return settings;
  }

  async commit(): Promise<void> {
    for (const change of this.changes) change.commit();
    await Promise.all(this.changes.map((change) => change.takeEffect?.()));
  }
}

/** Runs a step for every item. If some are refused, throws the refusal of the earliest varbind. */
export function refuseEarliest<Item>(items: Iterable<Item>, step: (item: Item) => void): void {
  let earliest: Refusal | undefined;
  for (const item of items) {
    try {
      step(item);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!earliest || error.position < earliest.position) earliest = error;
    }
  }
  if (earliest) throw earliest;
}

/** Runs transactions one after the other, whoever starts them: a manager, a timer or the probe at start-up. */
export class Transactions {
  private last: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly clock: Clock,
    private readonly store: SettingStore,
  ) {}

  /** See SettingStore. */
  get keysDueBack(): readonly string[] | undefined {
    return this.store.keysDueBack;
  }

  /** `stage` fills the transaction when its turn has come. The promise rejects with any Refusal. */
  run(origin: Origin, stage: (transaction: Transaction) => void, view?: View): Promise<void> {
    return this.inTurn(async () => {
      const query = ownQuery(this.clock.now());
      const { transaction, settings } = await whenReady(() => {
        const attempt = new Transaction(origin, query, view);
        stage(attempt);
        return { transaction: attempt, settings: attempt.check() };
      });
      if (this.isClosed) return;
      if (origin !== "startUp" && settings.size > 0) await this.save(origin, settings);
      await transaction.commit();
    });
  }

  /** From now on nothing is saved or changed: the store may have passed to a successor. */
  close(): void {
    this.isClosed = true;
  }

  /** Does something while no transaction is under way. */
  inTurn(action: () => Promise<void>): Promise<void> {
    const result = this.last.then(action);
    this.last = result.catch(() => {});
    return result;
  }

  private async save(origin: Origin, settings: SettingChanges): Promise<void> {
    try {
      await this.store.save(settings);
    } catch (error) {
      if (origin === "manager") throw new Refusal(ErrorStatus.CommitFailed, reasonOf(error), 1);
    }
  }
}
