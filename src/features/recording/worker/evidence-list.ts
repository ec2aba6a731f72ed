import { overlaps, type TimeRange } from "../store/index-layout.ts";
import type { Evidence, EvidenceWindow } from "../store/lists.ts";
import type { StoredFile } from "./folder.ts";

export const MAX_EVIDENCE = 256;

function windowsOf({ windows }: Evidence, { name, whole }: StoredFile): EvidenceWindow[] {
  return windows.filter((window) => window.source === name.source && overlaps(whole, window));
}

/** What is to be kept when the ring turns. */
export class EvidenceList {
  /** Since it was last saved. */
  hasChanged = false;

  /** Oldest first. */
  constructor(public entries: readonly Evidence[]) {}

  /** Adds an entry, or gives the one with its ID longer windows. */
  preserve(entry: Evidence): void {
    const known = this.entries.find(({ id }) => id === entry.id);
    this.entries = known
      ? this.entries.map((each) => (each === known ? { ...known, windows: entry.windows } : each))
      : [...this.entries, entry].slice(-MAX_EVIDENCE);
    this.hasChanged = true;
  }

  windowsIn(file: StoredFile): TimeRange[] {
    return this.entries.flatMap((entry) => windowsOf(entry, file));
  }

  /** An entry goes with the last of its frames. */
  onDeleted(file: StoredFile, remaining: readonly StoredFile[]): void {
    this.entries = this.entries.flatMap((entry) => {
      if (windowsOf(entry, file).length === 0) return entry;
      this.hasChanged = true;
      return remaining.some((each) => windowsOf(entry, each).length > 0) ? { ...entry, isPartial: true } : [];
    });
  }
}
