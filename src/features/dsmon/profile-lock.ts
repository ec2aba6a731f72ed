// dsmonAggControlLocked: either the profiles can be changed, or frames are counted.

import { toTicks } from "../../clock/clock.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { truth, truthValue } from "../../snmp/smi/conventions.ts";
import { rowsBy } from "../../snmp/tree/row-sources.ts";
import { columnObject, refuseSecondValue } from "../../snmp/tree/serve.ts";
import { type Change, Participant, type Transaction } from "../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { aggScalars, MAX_GROUPS } from "./dsmon-mib.ts";

/** What the lock suspends. */
export interface Suspendable {
  /** A transaction that is being planned will lock the profiles. */
  planResumption(transaction: Transaction): void;
  resume(ticks: number): Promise<void>;
  suspend(): Promise<void>;
}

interface LockChange extends Change {
  wanted?: boolean;
}

export class ProfileLock {
  isLocked = true;
  private changes = 0;
  private changedAt = 0;

  constructor(private readonly context: FeatureContext) {}

  /** Throws a Refusal for a manager's change to the profiles. The lock counts as it was before the request. */
  checkUnlocked({ origin }: Transaction): void {
    if (!this.isLocked || origin !== "manager") return;
    throw new Refusal(ErrorStatus.InconsistentValue, "the profiles are locked (set dsmonAggControlLocked to false)");
  }

  /** The lock takes part in transactions itself, because locking can stop control rows. */
  serve(collections: Suspendable): void {
    const { tree } = this.context;
    const instance = rowsBy([this], () => 0);
    const participant = new Participant((transaction) => this.changeIn(transaction, collections));
    tree.add(columnObject(aggScalars, "maxAggGroups", instance, () => MAX_GROUPS));
    tree.add(columnObject(aggScalars, "aggControlChanges", instance, () => this.changes));
    tree.add(columnObject(aggScalars, "aggControlLastChangeTime", instance, () => this.changedAt));
    tree.add({
      ...columnObject(aggScalars, "aggControlLocked", instance, () => truth(this.isLocked)),
      stage(transaction, index, given) {
        const wanted = truthValue.decode(given) === "true";
        if (!instance.get(index)) throw new Refusal(ErrorStatus.NoCreation, "there is no such instance");
        const change = participant.join(transaction);
        refuseSecondValue(change.wanted, wanted);
        change.wanted = wanted;
      },
    });
  }

  private changeIn(transaction: Transaction, collections: Suspendable): LockChange {
    const wasLocked = this.isLocked;
    const change: LockChange = {
      plan() {
        if (change.wanted && !wasLocked) collections.planResumption(transaction);
      },
      // It is not saved: a manager that went away without locking would keep the probe from counting for good.
      record() {},
      commit: () => {
        if (change.wanted === wasLocked) return;
        this.isLocked = !wasLocked;
        if (transaction.origin === "startUp") return;
        this.changes++;
        this.changedAt = toTicks(this.context.dataClock.now());
      },
      takeEffect: async () => {
        if (change.wanted === wasLocked) return;
        await (this.isLocked ? collections.resume(this.changedAt) : collections.suspend());
      },
    };
    return change;
  }
}
