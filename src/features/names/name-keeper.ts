import type { Clock, Timer } from "../../clock/clock.ts";
import { inSlices } from "../../clock/slices.ts";
import type { StateFile } from "../../engine/feature/context.ts";
import { reasonOf } from "../../failure.ts";
import type { NameStore } from "./name-store.ts";
import { formatNames, restoreNames, SAVED_TABLES } from "./names-file.ts";

export const SAVE_EVERY_MS = 600_000;

/** Has the learned names outlast the process. Nothing that is wrong with their file stops the probe. */
export class NameKeeper {
  failedSaves = 0;
  private mayWrite = true;
  private isFailing = false;
  private savedChanges = 0;
  private timer: Timer | undefined;
  private lastSave: Promise<void> = Promise.resolve();

  constructor(
    private readonly file: StateFile,
    private readonly stores: ReadonlyMap<string, NameStore>,
    private readonly clock: Clock,
    private readonly warn: (message: string) => void,
  ) {}

  start(): void {
    this.restore();
    this.savedChanges = this.changes;
    this.saveLater();
  }

  stop(): void {
    this.timer?.cancel();
  }

  /** Writes the file if a name has changed. It never rejects. */
  save(): Promise<void> {
    this.lastSave = this.lastSave.then(() => this.write());
    return this.lastSave;
  }

  private get changes(): number {
    const tables = [...this.stores.values()].flatMap((store) => SAVED_TABLES.map((key) => store.tables[key]));
    return tables.reduce((sum, table) => sum + table.changes, 0);
  }

  private saveLater(): void {
    this.timer = this.clock.at(this.clock.now() + SAVE_EVERY_MS, () => {
      this.saveLater();
      return this.save();
    });
  }

  private restore(): void {
    const { path } = this.file;
    let text: string | undefined;
    try {
      text = this.file.read();
    } catch (error) {
      this.leaveAlone(`cannot read ${path}: ${reasonOf(error)}`, "fix that");
    }
    const outcome = text === undefined ? "restored" : restoreNames(text, this.stores);
    if (outcome === "newer") this.leaveAlone(`${path} is from a newer rmon-probe`, "upgrade");
    if (outcome === "damaged") this.warn(`${path} is damaged; host names are learned afresh, and will replace it`);
  }

  private leaveAlone(cause: string, fix: string): void {
    this.mayWrite = false;
    this.warn(`${cause}; host names are learned afresh, and not saved (${fix} or move the file away, and restart)`);
  }

  private async write(): Promise<void> {
    const { changes, file } = this;
    if (!this.mayWrite || changes === this.savedChanges) return;
    try {
      await file.write(await inSlices(formatNames(this.stores)));
      this.savedChanges = changes;
      this.isFailing = false;
    } catch (error) {
      this.failedSaves++;
      if (!this.isFailing)
        this.warn(`cannot save ${file.path}: ${reasonOf(error)} (a restart will lose new host names)`);
      this.isFailing = true;
    }
  }
}
