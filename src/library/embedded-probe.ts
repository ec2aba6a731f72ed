import { Failure, UsageFailure } from "../failure.ts";
import type { Boot } from "../modules/context.ts";
import { SERVED_MODULES } from "../modules/mibs.ts";
import { LOG_LEVELS, type Log } from "../probe/log.ts";
import { Probe } from "../probe/probe.ts";
import type { Settings } from "../probe/settings.ts";
import { SavedState } from "../probe/state/saved-state.ts";
import { type Endpoint, formatEndpoint } from "../snmp/agent/endpoint.ts";
import { type ReadableTable, readableTables } from "../snmp/smi/readable.ts";
import { readTable } from "../snmp/tree/read-table.ts";
import type { Oid } from "../snmp/wire/oid.ts";
import { Tag } from "../snmp/wire/value.ts";
import type { Cell, Row, RunningProbe, StartOptions } from "./api.ts";
import { settingsOf, unknownName } from "./start-options.ts";

const PAGE_ROWS = 1000;

let tables: Map<string, ReadableTable> | undefined;

function tableNamed(name: string): ReadableTable {
  tables ??= readableTables(SERVED_MODULES);
  const table = tables.get(name);
  if (!table) throw unknownName("table", String(name), [...tables.keys()]);
  return table;
}

/** A probe inside another program. It does what the command does around a Probe, without signals or output. */
export class EmbeddedProbe implements RunningProbe {
  readonly stopped: Promise<void>;
  readonly snmp: readonly Endpoint[];
  readonly url: string | undefined;
  /** The probe that runs. During a restart it is the coming one, and after the stop there is none. */
  private current: Promise<Probe | undefined>;
  private readonly settings: Settings;
  private isStopping = false;
  private onStop = (): void => {};

  static async start(start: StartOptions): Promise<EmbeddedProbe> {
    const settings = await settingsOf(start);
    const log: Log = (level, message) => {
      if (LOG_LEVELS.indexOf(level) <= LOG_LEVELS.indexOf(settings.logLevel)) start.log?.(level, message);
    };
    for (const warning of settings.warnings) log("warn", warning);
    const state = await SavedState.open(settings.stateDir, log);
    try {
      return new EmbeddedProbe(await boot(settings, log, state), settings, log, state);
    } catch (error) {
      state.close();
      throw error;
    }
  }

  private constructor(
    first: Probe,
    settings: Settings,
    private readonly log: Log,
    private readonly state: SavedState,
  ) {
    const { endpoints, web } = first;
    this.snmp = endpoints;
    this.url = web.url;
    // A restart keeps the ports that the system chose.
    this.settings = { ...settings, listen: endpoints, http: web.endpoint ? formatEndpoint(web.endpoint) : "off" };
    this.current = Promise.resolve(first);
    this.stopped = this.supervise().finally(() => {
      this.current = Promise.resolve(undefined);
      state.close();
    });
    // A program that does not wait for `stopped` must not be ended by it.
    this.stopped.catch((error) => log("error", error instanceof Failure ? error.message : String(error)));
  }

  async readTable(name: string): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const row of this.rows(name)) rows.push(row);
    return rows;
  }

  async *rows(name: string): AsyncIterable<Row> {
    const table = tableNamed(name);
    const wide = table.columns.filter(({ column }) => column.syntax.tag === Tag.Counter64);
    for (let after: Oid | undefined = []; after; ) {
      const probe = await this.current;
      if (!probe || this.isStopping) {
        await this.stopped;
        throw new UsageFailure(`cannot read ${name}: the probe has stopped (read before you call stop)`);
      }
      const page = await readTable(probe.context, table, { limit: PAGE_ROWS, after });
      for (const { values } of page.rows) {
        const row: Record<string, Cell> = { ...values };
        for (const { name } of wide) if (name in row) row[name] = BigInt(String(row[name]));
        yield row;
      }
      after = page.next;
    }
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    this.onStop();
    await this.stopped.catch(() => {});
  }

  private async supervise(): Promise<void> {
    for (let probe = await this.current; probe; probe = await this.current) {
      // A promise of its own for each probe: one that outlived the race would keep the probe in memory.
      const stopWanted = new Promise<undefined>((resolve) => {
        this.onStop = () => resolve(undefined);
        if (this.isStopping) this.onStop();
      });
      const ending = Promise.race([stopWanted, probe.failed, probe.restartWanted]);
      await ending.catch(() => {});
      this.current = this.replace(probe, ending);
    }
  }

  /** Stops a probe, and starts the next if a manager has asked for that. */
  private async replace(old: Probe, ending: Promise<Boot | undefined>): Promise<Probe | undefined> {
    const { settings, log, state } = this;
    await old.stop();
    const wanted = await ending;
    if (!wanted) return undefined;
    log("info", `a manager asked for a ${wanted}`);
    await state.restart(wanted === "coldBoot");
    const probe = await boot(settings, log, state);
    probe.pipeline.releaseSoon();
    return probe;
  }
}

async function boot(settings: Settings, log: Log, state: SavedState): Promise<Probe> {
  const probe = new Probe(settings, log, state);
  try {
    await probe.start();
    return probe;
  } catch (error) {
    await probe.stop();
    throw error;
  }
}
