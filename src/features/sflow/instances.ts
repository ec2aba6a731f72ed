// What sFlowFsTable and sFlowCpTable have in common: rows for each data source, which a receiver can take.
import { isDeepStrictEqual } from "node:util";
import type { DataSource } from "../../engine/data-source.ts";
import { dataSource, ethernetSources } from "../../engine/feature/source-column.ts";
import type { Table } from "../../snmp/smi/declaration.ts";
import { objectIdentifier } from "../../snmp/smi/syntax.ts";
import { type Edit, EditableTable, type TableOf } from "../../snmp/tree/editable-table.ts";
import { mapRows, RowMap } from "../../snmp/tree/row-sources.ts";
import { refuseEarliest, type Transaction } from "../../snmp/tree/transaction.ts";
import { ErrorStatus } from "../../snmp/wire/error-status.ts";
import { type Oid, oid, startsWith } from "../../snmp/wire/oid.ts";
import type { Exporter } from "./exporter.ts";
import type { Receivers } from "./receivers.ts";
import type { SflowContext } from "./sflow-settings.ts";

/** How many instances of each data source managers can take, beside those of the permanent receivers. */
const SPARE_INSTANCES = 4;
const ALL_PORTS = 0;
const MAX_VLAN = 4094;

const SMON_VLAN_DATA_SOURCE = oid("1.3.6.1.2.1.16.22.1.4.1");
/** In an index, an OID has its length in front. */
const VLAN_INDEX = [SMON_VLAN_DATA_SOURCE.length + 1, ...SMON_VLAN_DATA_SOURCE];

/** Which frames a row is about. */
interface Scope {
  /** The data source as a datagram names it: its type in the top octet, then its number. */
  readonly sourceId: number;
  readonly sources: readonly DataSource[];
  /** 0 for every frame, tagged or not. */
  readonly vlan: number;
}

export interface Instance<Values> extends Scope {
  readonly index: Oid;
  values: Values;
}

interface InstanceKind<Values> {
  readonly table: Table & TableOf<Values>;
  readonly defaults: Values;
  /** Of the rows that serve the permanent receivers. */
  readonly permanent: Values;
  /** Brings values within what can be done. */
  adjust?(values: Values): Values;
}

function portIndex(ifIndex: number, instance: number): Oid {
  const name = objectIdentifier.decode(dataSource.encode(ifIndex));
  return [name.length, ...name, instance];
}

/** Each port has its rows for good. A VLAN's can always be read and set, but are kept only while they are in use. */
export class Instances<Values extends { readonly receiver: number }> {
  private readonly rows = new RowMap<Instance<Values>>();
  private readonly perDataSource: number;

  constructor(
    private readonly context: SflowContext,
    private readonly receivers: Receivers,
    private readonly kind: InstanceKind<Values>,
    onChange: () => Promise<void>,
  ) {
    const all = ethernetSources(context);
    this.perDataSource = context.sflow.collectors.length + SPARE_INSTANCES;
    this.addPort(ALL_PORTS, all);
    for (const source of all) this.addPort(source.ifIndex, [source]);

    new EditableTable(context.tree, kind.table, kind.defaults, {
      rows: { ...mapRows(this.rows, ({ values }) => values), get: (index) => this.find(index)?.values },
      needsWholeView: true,
      outcome: (edit) => this.outcomeOf(edit),
      check: (edits, transaction) => this.check(edits, transaction),
      commit: ({ index, after }) => this.store(index, after),
      takeEffect: onChange,
    });
  }

  /** Resets the rows whose receiver has been released, and gives those whose receiver has a collector. */
  sweep(): Map<Instance<Values>, Exporter> {
    const sending = new Map<Instance<Values>, Exporter>();
    for (const row of this.rows.values()) {
      if (row.values.receiver === 0) continue;
      const exporter = this.receivers.exporterOf(row.values.receiver);
      if (!exporter) this.store(row.index, this.kind.defaults);
      else if (exporter.hasCollector) sending.set(row, exporter);
    }
    return sending;
  }

  private addPort(ifIndex: number, sources: readonly DataSource[]): void {
    const { defaults, permanent } = this.kind;
    for (let instance = 1; instance <= this.perDataSource; instance++) {
      const index = portIndex(ifIndex, instance);
      const isPermanent = ifIndex !== ALL_PORTS && instance <= this.context.sflow.collectors.length;
      const values = isPermanent ? { ...permanent, receiver: instance } : defaults;
      this.rows.set(index, { index, sourceId: ifIndex, sources, vlan: 0, values });
    }
  }

  private find(index: Oid): Instance<Values> | undefined {
    const kept = this.rows.get(index);
    if (kept || index.length !== VLAN_INDEX.length + 2 || !startsWith(index, VLAN_INDEX)) return kept;
    const [vlan, instance] = index.slice(VLAN_INDEX.length);
    if (vlan < 1 || vlan > MAX_VLAN || instance < 1 || instance > this.perDataSource) return undefined;
    const sources = ethernetSources(this.context);
    return { index, sourceId: (1 << 24) | vlan, sources, vlan, values: this.kind.defaults };
  }

  private outcomeOf(edit: Edit<Values>): Values {
    const { before, given } = edit;
    if (given.receiver === 0) return this.kind.defaults;
    const after = { ...before, ...given };
    if (before.receiver !== 0 && after.receiver !== before.receiver) {
      throw edit.refusal(`receiver ${before.receiver} has this row; set it to 0 first`, "receiver");
    }
    return this.kind.adjust?.(after) ?? after;
  }

  private check(edits: readonly Edit<Values>[], transaction: Transaction): void {
    const { maxControlRows, statistics } = this.context;
    let vlanRows = this.rows.values().filter(({ vlan }) => vlan !== 0).length;
    refuseEarliest(edits, (edit) => {
      const { index, before, after } = edit;
      if (
        before.receiver === 0 &&
        after.receiver !== 0 &&
        !this.receivers.isClaimedAfter(transaction, after.receiver)
      ) {
        throw edit.refusal(`receiver ${after.receiver} is not claimed`, "receiver");
      }
      if (this.rows.get(index) || this.isIdle(after) || ++vlanRows <= maxControlRows) return;
      statistics.refusedRows++;
      const reason = `${maxControlRows} rows for VLANs are in use (see --max-control-rows)`;
      throw edit.refusal(reason, undefined, ErrorStatus.ResourceUnavailable);
    });
  }

  private isIdle(values: Values): boolean {
    return isDeepStrictEqual(values, this.kind.defaults);
  }

  private store(index: Oid, values: Values): void {
    const row = this.find(index);
    if (!row) return;
    row.values = values;
    if (row.vlan !== 0 && this.isIdle(values)) this.rows.delete(index);
    else this.rows.set(index, row);
  }
}
