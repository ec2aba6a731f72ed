import type { FeatureContext } from "../../../engine/feature/context.ts";
import { sourceAt, sourceCheck, sourceOid } from "../../../engine/feature/source-column.ts";
import { tableFootprint } from "../../../memory/footprint.ts";
import { createTable } from "../../../memory/table-layout.ts";
import type { Row } from "../../../memory/table-reader.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { PassiveRow, type PassiveRows } from "../../../snmp/control/passive-rows.ts";
import type { Query } from "../../../snmp/tree/query.ts";
import type { Indexed, RowSource } from "../../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable, stored } from "../../../snmp/tree/serve.ts";
import { compareOids, type Oid } from "../../../snmp/wire/oid.ts";
import type { Collection } from "../../rmon/collection.ts";
import { noneDropped } from "../../rmon/rmon2-conventions.ts";
import { AddressCounter, FIRST_ADDRESS, NETWORK } from "../address-keys.ts";
import { changedRows, changedViews } from "../changed-rows.ts";
import { DirectoryCollection } from "../directory-collection.ts";
import { limitOf } from "../layered-collection.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { type AddressMapConfig, addressMapAnalyser, MAP_SHAPE, MapCounter } from "./address-map-analyser.ts";
import { addressMap, addressMapControl, addressMapScalars } from "./address-map-mib.ts";

const ORDER = [NETWORK, FIRST_ADDRESS];

/** One source's part of addressMapTable, whose index ends in the source. */
class SourceMap extends DirectoryCollection<AddressMapConfig> implements RowSource<Row> {
  private readonly rows: RowSource<Row>;
  private readonly suffix: Oid;

  constructor(context: FeatureContext, directory: ProtocolDirectory, ifIndex: number) {
    const table = createTable(MAP_SHAPE, context.maxRows);
    super(directory, sourceAt(context, ifIndex), addressMapAnalyser, { table, limit: 0 }, "addressMapConfig");
    this.rows = changedRows(this.table, ORDER, context);
    this.suffix = [sourceOid(ifIndex).length, ...sourceOid(ifIndex)];
  }

  setLimit(limit: number): Promise<void> {
    return this.analyser.run({ ...this.config, limit });
  }

  get(index: Oid, query: Query): Row | undefined {
    const { length } = this.suffix;
    return compareOids(index.slice(-length), this.suffix) === 0
      ? this.rows.get(index.slice(0, -length), query)
      : undefined;
  }

  next(index: Oid, query: Query): Indexed<Row> | undefined {
    // The mark, the protocol, and the address with its length.
    const length = 3 + (index.at(2) ?? 0);
    const same = [...index.slice(0, length), ...this.suffix];
    const row = index.length >= length && compareOids(same, index) > 0 ? this.get(same, query) : undefined;
    if (row) return { index: same, row };
    const found = this.rows.next(index, query);
    return found && { index: [...found.index, ...this.suffix], row: found.row };
  }
}

function physicalAddress(row: Row): Uint8Array {
  const address = Buffer.alloc(6);
  address.writeUInt32BE(row.low(MapCounter.MacStart));
  address.writeUInt16BE(row.low(MapCounter.MacEnd) >>> 16, 4);
  return address;
}

/** RMON2's address map. Control rows that name the same source share its rows. */
export class AddressMap implements RowSource<Row> {
  private readonly controls: PassiveRows<typeof addressMapControl>;
  private readonly maxDesired = stored<null, number>(-1, () => this.reconcile());
  private readonly maps = new Map<number, SourceMap>();
  /**
   * The insertions of sources that are no longer mapped. They count as deletes too, since all of those rows are gone.
   */
  private retired = 0n;

  constructor(
    private readonly context: FeatureContext,
    private readonly directory: ProtocolDirectory,
  ) {
    this.controls = new ControlRows(addressMapControl, context, {
      check: sourceCheck(context),
      memory({ dataSource }) {
        const octetsEach = tableFootprint(MAP_SHAPE, context.maxRows, changedViews(context.maxRows, ORDER));
        return { units: { wanted: 1, octetsEach, pool: `address map ${dataSource}` } };
      },
      activate: (values: RowValues<typeof addressMapControl>, _, index) =>
        new PassiveRow(values, index, () => this.reconcile()),
      read: { droppedFrames: noneDropped },
    });
    const sum = (count: "insertions" | "evictions") => (): bigint =>
      [...this.maps.values()].reduce((total, { table }) => total + table[count], this.retired);
    serveScalars(context.tree, addressMapScalars, {
      inserts: sum("insertions"),
      deletes: sum("evictions"),
      maxDesiredEntries: this.maxDesired,
    });
    serveTable(context.tree, addressMap, this, {
      physicalAddress,
      lastChange: (row) => row.low(AddressCounter.Changed),
    });
  }

  /** One for each source that is mapped. */
  collections(): Collection[] {
    return [...this.maps.values()];
  }

  get(index: Oid, query: Query): Row | undefined {
    return this.maps.get(index[index.length - 1])?.get(index, query);
  }

  next(index: Oid, query: Query): Indexed<Row> | undefined {
    const candidates = [...this.maps.values()].flatMap((map) => map.next(index, query) ?? []);
    return candidates.sort((a, b) => compareOids(a.index, b.index)).at(0);
  }

  private async reconcile(): Promise<void> {
    const { context, maps } = this;
    const wanted = new Set(this.controls.activities().map(({ values }) => values.dataSource));
    const effects: Promise<void>[] = [];
    for (const [ifIndex, map] of maps) {
      if (wanted.has(ifIndex)) continue;
      maps.delete(ifIndex);
      this.retired += map.table.insertions;
      effects.push(map.stop());
    }
    for (const ifIndex of wanted) {
      if (maps.has(ifIndex)) continue;
      const map = new SourceMap(context, this.directory, ifIndex);
      maps.set(ifIndex, map);
      effects.push(map.start());
    }
    const desired = this.maxDesired.get(null);
    const limit = limitOf(desired < 0 ? desired : Math.floor(desired / maps.size), context);
    await Promise.all([...effects, ...[...maps.values()].map((map) => map.setLimit(limit))]);
  }
}
