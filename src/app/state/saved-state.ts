import { isDeepStrictEqual } from "node:util";
import type { SourceSpec } from "../../capture/source.ts";
import type { Clock } from "../../clock/clock.ts";
import type { StateFile } from "../../engine/feature/context.ts";
import { Failure, reasonOf, UsageFailure } from "../../failure.ts";
import type { Log } from "../../log.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import type { Setting, SettingChanges, SettingStore } from "../../snmp/tree/saved.ts";
import { Engine, randomEngineId } from "../../snmp/usm/engine.ts";
import { type RemovedRow, SavedEntries } from "./saved-entries.ts";
import { numberSources } from "./source-numbers.ts";
import { EMPTY_STATE, formatState, parseState, type State } from "./state-file.ts";
import { StateFolder } from "./state-folder.ts";

type Settings = ReadonlyMap<string, Setting>;

export interface StartingSetting {
  readonly setting: Setting;
  readonly from: "default" | "config" | "state";
}

/** What outlasts the process: the engine, the sources' numbers, and what managers have set. Without a folder, nothing does. */
export class SavedState implements SettingStore {
  keysDueBack: readonly string[] = [];
  private asRead: State;
  private defaults: Settings = new Map();
  private configured: Settings = new Map();
  private removed: ReadonlyMap<string, RemovedRow> = new Map();

  /** Throws a Failure if the folder is in use, or its file is damaged or too new. That file is left as it is. */
  static async open(path: string | undefined, log: Log): Promise<SavedState> {
    if (path === undefined) return new SavedState(log);
    const folder = new StateFolder(path, log);
    try {
      const text = folder.read();
      return new SavedState(log, folder, text === undefined ? EMPTY_STATE : await parseState(text, folder.path));
    } catch (error) {
      folder.close();
      throw error;
    }
  }

  constructor(
    private readonly log: Log,
    private folder?: StateFolder,
    private state: State = EMPTY_STATE,
  ) {
    this.asRead = state;
  }

  get isKept(): boolean {
    return this.folder !== undefined;
  }

  file(name: string): StateFile | undefined {
    return this.folder?.file(name);
  }

  numberSources(specs: readonly SourceSpec[]): number[] {
    const { ifIndexes, known } = numberSources(specs, this.state.sources);
    this.state = { ...this.state, sources: known };
    return ifIndexes;
  }

  /**
   * This run's engine. Without a folder it is a new one each time, so that no message of an earlier run fits it. The
   * count goes on when the ID changes, since an ID may come back. Throws a UsageFailure.
   */
  bootEngine(clock: Clock, configuredId: string | undefined): Engine {
    if (configuredId !== undefined && !this.folder) {
      throw new UsageFailure(
        "a fixed engine ID needs a saved boots count, or old messages could be replayed (give --state-dir)",
      );
    }
    const id = configuredId ?? this.state.engine?.id ?? Buffer.from(randomEngineId()).toString("hex");
    const boots = Math.min((this.state.engine?.boots ?? 0) + 1, INTEGER32_MAX);
    this.state = { ...this.state, engine: { id, boots } };
    return new Engine(clock, Buffer.from(id, "hex"), boots);
  }

  /** Saves the engine alone. Call before its first message. A failed write is a Failure only if it `isInUse`. */
  async saveEngine(isInUse: boolean): Promise<void> {
    this.asRead = { ...this.asRead, engine: this.state.engine };
    await (isInUse ? this.write(this.asRead) : this.tryToWrite(this.asRead));
  }

  /**
   * The settings to start with. Precedence, lowest first: defaults, config file, SETs. A row that has changed in
   * the config file since its SET is taken from the config file. No manager can
   * remove a row that `isPermanent`, so a saved removal of one is dropped.
   */
  combine(
    defaults: Settings,
    configured: Settings,
    isPermanent: (key: string) => boolean,
  ): Map<string, StartingSetting> {
    this.defaults = defaults;
    this.configured = configured;
    this.removed = new Map();
    this.keysDueBack = [];
    const start = new Map<string, StartingSetting>();
    for (const [key, setting] of defaults) start.set(key, { setting, from: "default" });
    for (const [key, setting] of configured) start.set(key, { setting, from: "config" });

    const entries = { ...this.state.entries };
    for (const [key, { setting, overrides }] of Object.entries(entries)) {
      if (!isDeepStrictEqual(overrides, configured.get(key))) {
        this.log("warn", `the config file has changed for ${key}, and replaces what was set over SNMP`);
        delete entries[key];
      } else if (setting) start.set(key, { setting, from: "state" });
      else if (isPermanent(key)) delete entries[key];
      else start.delete(key);
    }
    this.state = { ...this.state, entries };
    return start;
  }

  /** Says which default and configured rows are missing or inactive because of what is saved. Call after `combine`. */
  reportHiddenRows(): void {
    for (const [key, { setting }] of Object.entries(this.state.entries)) {
      if (!setting) this.reportHidden(key, "it is saved as removed");
      else if ("active" in setting && !setting.active) this.reportHidden(key, "it is saved as inactive");
    }
  }

  /** Warns if `key` is that of a default or configured row, which its saved entry keeps from working. */
  reportHidden(key: string, cause: string): void {
    if (!this.configured.has(key) && !this.defaults.has(key)) return;
    const kind = this.configured.has(key) ? "configured" : "default";
    const fix = `set it again over SNMP, or stop the probe and delete "${key}" from ${this.folder?.path ?? "state.json"}`;
    this.log("warn", `saved state hides the ${kind} ${key}: ${cause} (to bring it back, ${fix})`);
  }

  /** Saves what the start has changed. Call once it has succeeded, so that a mistyped name takes no number. */
  async saveStart(): Promise<void> {
    if (!isDeepStrictEqual(this.state, this.asRead)) await this.tryToWrite(this.state);
  }

  async save(changes: SettingChanges): Promise<void> {
    const { defaults, configured } = this;
    const next = new SavedEntries({ defaults, configured }, this.state.entries, this.removed);
    next.apply(changes);
    const state = { ...this.state, entries: next.entries };
    if ([...changes.values()].some((change) => change !== "suspended")) {
      await this.write(state).catch((error) => {
        this.log("error", reasonOf(error));
        throw error;
      });
    }
    this.state = state;
    this.removed = next.removed;
    this.keysDueBack = [...next.removed].flatMap(([key, { successor }]) => (successor === "saved" ? [] : key));
    for (const key of this.isKept ? next.replaced : []) {
      this.log(
        "warn",
        `the new ${key} replaces a row that was due back at the next start ` +
          "(to keep that row, remove the new one before the probe stops, and use another index)",
      );
    }
  }

  /** Prepares the state for another probe in this process. After a cold boot, the engine and the sources' numbers remain. */
  async restart(forgetsSettings: boolean): Promise<void> {
    if (forgetsSettings) this.state = { ...this.state, entries: {} };
    await this.tryToWrite(this.state);
    this.asRead = this.state;
  }

  close(): void {
    this.folder?.close();
    this.folder = undefined;
  }

  /** For a write whose failure need not stop the probe. The next SET writes the whole state again. */
  private async tryToWrite(state: State): Promise<void> {
    await this.write(state).catch((error) => this.log("warn", reasonOf(error)));
  }

  private async write(state: State): Promise<void> {
    const { folder } = this;
    try {
      await folder?.write(formatState(state));
    } catch (error) {
      throw new Failure(`cannot save ${folder?.path}: ${reasonOf(error)} (fix that, or give another --state-dir)`);
    }
  }
}
