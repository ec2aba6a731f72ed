// Turns the changes of a transaction into entries of the state file.
import type { Setting, SettingChanges, Unsaved } from "../../snmp/tree/saved.ts";
import type { SavedEntry } from "./state-file.ts";

/** A row that the probe itself has removed in this run, and that the next start is to bring back. */
export interface RemovedRow {
  /** Undefined if the config file or the defaults supply the row. */
  readonly entry: SavedEntry | undefined;
  /** Whether a manager can cancel its return, by removing it while its index is free. */
  readonly isSuspended: boolean;
  /** The row that a manager has made at its index since, if any. */
  readonly successor?: "saved" | "volatile";
}

export interface Declared {
  readonly defaults: ReadonlyMap<string, Setting>;
  readonly configured: ReadonlyMap<string, Setting>;
}

/** Works on copies, which the caller adopts once they are on disk. */
export class SavedEntries {
  readonly entries: Record<string, SavedEntry>;
  readonly removed: Map<string, RemovedRow>;
  /** The keys of the removed rows that these changes replace with another saved row. */
  readonly replaced: string[] = [];

  constructor(
    private readonly declared: Declared,
    entries: Readonly<Record<string, SavedEntry>>,
    removed: ReadonlyMap<string, RemovedRow>,
  ) {
    this.entries = { ...entries };
    this.removed = new Map(removed);
  }

  apply(changes: SettingChanges): void {
    for (const [key, change = "removed"] of changes) {
      const removed = this.removed.get(key);
      if (!removed || !this.applyToSuccessor(key, change, removed)) this.applyToRow(key, change);
    }
  }

  /** Removing a row that only reused an index must not remove the earlier row. Returns whether it took the change. */
  private applyToSuccessor(key: string, change: Setting | Unsaved, removed: RemovedRow): boolean {
    if (typeof change === "object") {
      if ("columns" in change && removed.successor !== "saved") this.replaced.push(key);
      this.removed.set(key, { ...removed, successor: "saved" });
      return false;
    }
    const isAboutEarlierRow = removed.isSuspended && !removed.successor && change !== "volatile";
    if (isAboutEarlierRow || change === "suspended") {
      this.removed.delete(key);
      return false;
    }
    if (removed.entry) this.entries[key] = removed.entry;
    else delete this.entries[key];
    this.removed.set(key, { ...removed, successor: change === "volatile" ? change : undefined });
    return true;
  }

  private applyToRow(key: string, change: Setting | Unsaved): void {
    const { entries, removed } = this;
    const overrides = this.declared.configured.get(key);
    const isDeclared = overrides !== undefined || this.declared.defaults.has(key);
    if (typeof change === "object") entries[key] = { setting: change, overrides };
    else if (change === "suspended") removed.set(key, { entry: entries[key], isSuspended: true });
    else if (change === "removed" && isDeclared) entries[key] = { overrides };
    else if (change !== "volatile" || entries[key]?.setting) delete entries[key];
    if (change === "reverted" && isDeclared) removed.set(key, { entry: undefined, isSuspended: false });
  }
}
