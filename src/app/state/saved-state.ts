import { isDeepStrictEqual } from "node:util";
import type { SourceSpec } from "../../capture/source.ts";
import type { Clock } from "../../clock/clock.ts";
import { Failure, reasonOf, UsageFailure } from "../../failure.ts";
import type { Log } from "../../log.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import type { Setting, SettingChanges, SettingStore } from "../../snmp/tree/saved.ts";
import { Engine, randomEngineId } from "../../snmp/usm/engine.ts";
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
  private asRead: State;
  private defaults: Settings = new Map();
  private configured: Settings = new Map();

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

  /** Saves the engine alone. Call before its first message. Only if it `isInUse` is that worth a Failure. */
  async saveEngine(isInUse: boolean): Promise<void> {
    this.asRead = { ...this.asRead, engine: this.state.engine };
    await (isInUse ? this.write(this.asRead) : this.tryToWrite(this.asRead));
  }

  /**
   * What to start with. The config file overrides the defaults. What a manager set overrides both, unless the
   * config file has since changed its mind about that very row: the later word counts. No manager can
   * remove a row that `isPermanent`, so a saved removal of one is dropped.
   */
  combine(
    defaults: Settings,
    configured: Settings,
    isPermanent: (key: string) => boolean,
  ): Map<string, StartingSetting> {
    this.defaults = defaults;
    this.configured = configured;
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
    const entries = { ...this.state.entries };
    for (const [key, change = "removed"] of changes) {
      const overrides = this.configured.get(key);
      if (typeof change === "object") entries[key] = { setting: change, overrides };
      else if (change === "removed" && (overrides || this.defaults.has(key))) entries[key] = { overrides };
      else if (change !== "volatile" || entries[key]?.setting) delete entries[key];
    }
    const state = { ...this.state, entries };
    await this.write(state).catch((error) => {
      this.log("error", reasonOf(error));
      throw error;
    });
    this.state = state;
  }

  /** Readies it for another probe in this process. After a cold boot, the engine and the sources' numbers remain. */
  async restart(forgetsSettings: boolean): Promise<void> {
    if (forgetsSettings) this.state = { ...this.state, entries: {} };
    await this.tryToWrite(this.state);
    this.asRead = this.state;
  }

  close(): void {
    this.folder?.close();
    this.folder = undefined;
  }

  /** For what is no reason to stop watching. The next SET that is saved makes up for it. */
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
