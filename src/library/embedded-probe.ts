import { EventEmitter, once } from "node:events";
import type { Settings } from "../app/config/settings.ts";
import type { Probe } from "../app/probe.ts";
import { ProbeRuns } from "../app/probe-runs.ts";
import { reasonOf, UsageFailure } from "../failure.ts";
import { SERVED_MODULES } from "../features/catalogue.ts";
import { isLogged, type Log } from "../log.ts";
import { type ReadableTable, readableTables } from "../snmp/smi/readable.ts";
import { readTable } from "../snmp/tree/read-table.ts";
import type { Endpoint } from "../snmp/wire/endpoint.ts";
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
  snmp: readonly Endpoint[] = [];
  url: string | undefined;
  private readonly runs: ProbeRuns;
  private readonly events = new EventEmitter<{ ready: [] }>().setMaxListeners(0);

  static async start(start: StartOptions): Promise<EmbeddedProbe> {
    const settings = await settingsOf(start);
    const log: Log = (level, message) => {
      if (isLogged(level, settings.logLevel)) start.log?.(level, message);
    };
    for (const warning of settings.warnings) log("warn", warning);
    const probe = new EmbeddedProbe(settings, log);
    await probe.whenReady();
    // A program that does not wait for `stopped` must not be ended by it.
    probe.stopped.catch((error) => log("error", reasonOf(error)));
    return probe;
  }

  private constructor(settings: Settings, log: Log) {
    this.runs = new ProbeRuns(settings, log, ({ endpoints, web }) => {
      this.snmp = endpoints;
      this.url = web.url;
      this.events.emit("ready");
    });
    this.stopped = this.runs.run();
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
      const probe = await this.whenReady();
      if (!probe) {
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
    this.runs.stop();
    await this.stopped.catch(() => {});
  }

  /** During a restart, that is the coming probe. After the stop there is none. */
  private async whenReady(): Promise<Probe | undefined> {
    if (!this.runs.current) await Promise.race([once(this.events, "ready"), this.stopped]);
    return this.runs.current;
  }
}
