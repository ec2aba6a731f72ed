import { isDeepStrictEqual } from "node:util";
import { toTicks } from "../../clock/clock.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { PassiveRow } from "../../snmp/control/passive-rows.ts";
import { serveScalars, stored } from "../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { AddressTable, addressTableNeed, type RowPool, type TableSettings } from "./address-table.ts";
import type { AtmPort } from "./atm-port.ts";
import { ServiceClass } from "./calls.ts";
import { atmConfig, hostControl, matrixControl, portGroup, portSelection, statsControl } from "./control-mib.ts";
import { type ClassTotals, GroupCounts, Started } from "./group-counts.ts";

/** An active control row, with the time at which it became active. */
class DatedRow<Values> extends PassiveRow<Values> {
  createdAt = 0;
}

/** A collection's control row. It has data only while its group runs. */
export class CollectionRow<Values, Data> extends PassiveRow<Values> {
  group: GroupCounts | undefined;
  started: Started<Data> | undefined;
  /** The counts from the row's earlier data, since the control row's counters survive a restart of its group. */
  readonly past = { rows: 0n, dropEvents: 0n };

  get dropEvents(): bigint {
    return this.past.dropEvents + (this.started?.dropEvents ?? 0n);
  }
}

type TableRow<T extends typeof hostControl> = CollectionRow<RowValues<T>, AddressTable>;

/** The control tables, and the rule that joins them: a collection runs while its row, its group and the mode are active. */
export class PortGroups {
  readonly stats: ControlRows<typeof statsControl, CollectionRow<RowValues<typeof statsControl>, ClassTotals>>;
  readonly hosts: ControlRows<typeof hostControl, TableRow<typeof hostControl>>;
  readonly matrix: ControlRows<typeof matrixControl, TableRow<typeof matrixControl>>;
  private readonly groups: ControlRows<typeof portGroup, DatedRow<RowValues<typeof portGroup>>>;
  private readonly selections: ControlRows<typeof portSelection, DatedRow<RowValues<typeof portSelection>>>;
  private readonly mode = stored<null, "active" | "inactive">("active", () => this.reconcile());
  private readonly pools: Readonly<Record<1 | 2, RowPool>>;
  private running = new Map<object, GroupCounts>();

  constructor(
    private readonly context: FeatureContext,
    private readonly ports: readonly AtmPort[],
  ) {
    const onChange = (): Promise<void> => this.reconcile();
    const dated = <Values>(values: Values, index: Oid): DatedRow<Values> =>
      Object.assign(new DatedRow(values, index, onChange), { createdAt: toTicks(context.dataClock.now()) });
    const createTime = (row: { createdAt: number } | undefined): number => row?.createdAt ?? 0;
    const pool = (): RowPool => ({
      get limit() {
        return context.maxRows;
      },
      tables: new Set(),
    });
    this.pools = { 1: pool(), 2: pool() };

    this.groups = new ControlRows(portGroup, context, {
      activate: (values, _, index) => dated(values, index),
      read: { createTime },
    });
    this.selections = new ControlRows(portSelection, context, {
      veto: ({ index, values, stateBefore, state }, transaction) => {
        if (stateBefore === "absent" && state !== "absent") this.checkIsAtm(index[0]);
        // The request that takes a port out of one group may name another.
        const group = [this.selections.activityOf(index)?.values.collectGroup ?? values.collectGroup ?? 0];
        const isLocked = this.groups.activityOf(group) && this.groups.willBeActive(group, transaction);
        if (isLocked && (stateBefore === "active") !== (state === "active") && transaction.origin === "manager") {
          throw new Refusal(ErrorStatus.InconsistentValue, `port select group ${group[0]} is active`);
        }
      },
      activate: (values, _, index) => dated(values, index),
      read: { createTime },
    });
    this.stats = new ControlRows(statsControl, context, {
      activate: (values, _, index) => new CollectionRow(values, index, onChange),
      read: { dropEvents: (row) => row?.dropEvents ?? 0 },
    });
    this.hosts = this.tableControl(hostControl, 1, onChange);
    this.matrix = this.tableControl(matrixControl, 2, onChange);
    serveScalars(context.tree, atmConfig, { dataCollectMode: this.mode });
  }

  private tableControl(
    declaration: typeof hostControl,
    addresses: 1 | 2,
    onChange: () => Promise<void>,
  ): PortGroups["hosts"] {
    const tablesPerRow = BigInt(addresses);
    const deletes = (row: TableRow<typeof hostControl> | undefined): bigint =>
      tablesPerRow * ((row?.past.rows ?? 0n) + (row?.started?.data.table.evictions ?? 0n));
    return new ControlRows(declaration, this.context, {
      memory: (values) => addressTableNeed(addresses, values, this.pools[addresses]),
      activate: (values, _, index) => new CollectionRow(values, index, onChange),
      read: {
        inserts: (row) => deletes(row) + tablesPerRow * BigInt(row?.started?.data.table.size ?? 0),
        deletes,
        dropEvents: (row) => (row?.dropEvents ?? 0n) + BigInt(row?.started?.data.dropEvents ?? 0),
      },
    });
  }

  private checkIsAtm(ifIndex: number): void {
    if (this.ports.some(({ source }) => source.ifIndex === ifIndex && source.mayCarryCells)) return;
    throw new Refusal(ErrorStatus.NoCreation, `there is no ATM source with ifIndex ${ifIndex}`);
  }

  /**
   * Starts and stops collections to match the control rows. The barrier first counts earlier cells under the old
   * configuration.
   */
  private async reconcile(): Promise<void> {
    await Promise.all(this.ports.map(({ source }) => source.barrier()));
    const before = this.running;
    const selected = this.selections.activities();
    this.running = new Map();
    for (const port of this.ports) port.listener = undefined;
    for (const pool of Object.values(this.pools)) pool.tables.clear();

    const byIndex = new Map<number, GroupCounts>();
    for (const row of this.mode.get(null) === "active" ? this.groups.activities() : []) {
      const ports = this.ports.filter(({ source }) =>
        selected.some(({ index, values }) => index[0] === source.ifIndex && values.collectGroup === row.index[0]),
      );
      const kept = before.get(row);
      const group =
        kept && isDeepStrictEqual(kept.ports.map(ifIndexOf), ports.map(ifIndexOf)) ? kept : new GroupCounts(ports);
      group.stats = group.hosts = group.matrix = undefined;
      for (const port of ports) port.listener = group.listenerFor(port);
      this.running.set(row, group);
      byIndex.set(row.index[0], group);
    }

    const noCounts = (): ClassTotals => ({
      [ServiceClass.CbrAndVbr]: [0n, 0n, 0n, 0n],
      [ServiceClass.AbrAndUbr]: [0n, 0n, 0n, 0n],
    });
    for (const row of this.stats.activities()) {
      if (this.bindToGroup(row, byIndex, noCounts) && row.group) row.group.stats = row.started;
    }
    this.bindTables(this.hosts.activities(), byIndex, 1, "hosts");
    this.bindTables(this.matrix.activities(), byIndex, 2, "matrix");
  }

  private bindTables(
    rows: readonly CollectionRow<TableSettings, AddressTable>[],
    groups: ReadonlyMap<number, GroupCounts>,
    addresses: 1 | 2,
    name: "hosts" | "matrix",
  ): void {
    const pool = this.pools[addresses];
    for (const row of rows) {
      const before = row.started?.data;
      const started = this.bindToGroup(
        row,
        groups,
        () => new AddressTable(addresses, row.values, pool, this.context.protocolClock),
      );
      if (before && before !== started?.data) {
        row.past.rows += before.table.evictions + BigInt(before.table.size);
        row.past.dropEvents += BigInt(before.dropEvents);
      }
      if (!started || !row.group) continue;
      row.group[name] = started;
      pool.tables.add(started.data);
    }
  }

  /** Binds a row to its current group. The row's data starts from zero whenever the group is a new one. */
  private bindToGroup<Data>(
    row: CollectionRow<unknown, Data>,
    groups: ReadonlyMap<number, GroupCounts>,
    create: () => Data,
  ): Started<Data> | undefined {
    const group = groups.get(row.index[0]);
    if (group === row.group) return row.started;
    row.past.dropEvents = row.dropEvents;
    row.started = group && new Started(create(), group.ports, toTicks(this.context.dataClock.now()));
    row.group = group;
    return row.started;
  }
}

function ifIndexOf({ source }: AtmPort): number {
  return source.ifIndex;
}
