import type { Samples } from "../../engine/dataset/samples.ts";
import type { Collection } from "../../features/rmon/collection.ts";
import type { TableReader } from "../../memory/table-reader.ts";
import { type Reading, sourceLabels } from "./reading.ts";

interface Fill {
  readonly size: number;
  readonly limit: number;
  readonly evictions: number | bigint;
}

function report(samples: Samples, table: string, { size, limit, evictions }: Fill): void {
  if (limit === 0) return;
  const out = samples.about({ table });
  out.add("rmon_table_rows", "Rows in a table.", size);
  out.add("rmon_table_row_limit", "How many rows a table can hold.", limit);
  out.add("rmon_table_evictions_total", "Rows that are gone, most often to make way for others.", evictions);
}

/** How full each table is that the network can grow. `index` is that of its control row. */
export function readTables(reading: Reading, samples: Samples): void {
  const { rmon, rmon2, atm, ppp } = reading.modules;
  for (const [name, controls] of Object.entries({ hosts: rmon.hosts, matrix: rmon.matrix })) {
    for (const { index, row } of reading.rowsOf<Collection>(controls.active)) {
      report(samples.about({ ...sourceLabels(row.source), index: index[0] }), name, row.table);
    }
  }
  for (const [name, controls] of Object.entries({ hosts: rmon2.hosts, matrix: rmon2.matrix })) {
    for (const { index, row } of reading.rowsOf(controls.active)) {
      const out = samples.about({ ...sourceLabels(row.source), index: index[0] });
      report(out, `ip_${name}`, row.table);
      report(out, `application_${name}`, row.applications.table);
    }
  }
  for (const [name, controls] of Object.entries({ hosts: atm.groups.hosts, matrix: atm.groups.matrix })) {
    for (const { index, row } of reading.rowsOf<{ started?: { data: { table: TableReader } } }>(controls.active)) {
      if (row.started) report(samples.about({ index: index[0] }), `atm_${name}`, row.started.data.table);
    }
  }
  for (const { source } of atm.ports) {
    if (source.medium === "atm") report(samples.about(sourceLabels(source)), "atm_circuits", source.circuits);
  }
  for (const { source, table } of rmon2.addressMap.collections()) {
    report(samples.about(sourceLabels(source)), "addresses", table);
  }
  report(samples, "ppp_links", ppp.links);
}
