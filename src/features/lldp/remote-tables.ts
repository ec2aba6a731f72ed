import type { Advertisement } from "../../codec/lldp.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { mapRows, RowMap, type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { stampOf, timeFiltered } from "../../snmp/tree/time-filter.ts";
import { addressColumns, addressRows } from "./management-addresses.ts";
import type { Neighbours } from "./neighbours.ts";
import { organisationalTlvs, remoteAddresses, remoteSystems, unknownTlvs } from "./remote-mib.ts";

function unknownRows({ unknown }: Advertisement): RowMap<Uint8Array> {
  const rows = new RowMap<Uint8Array>();
  for (const [type, value] of unknown) rows.set([type], value);
  return rows;
}

/** An OUI has a fixed size, and so no length in the index. */
function organisationalRows({ organisational }: Advertisement): RowMap<Uint8Array> {
  const rows = new RowMap<Uint8Array>();
  for (const { oui, subtype, value } of organisational) {
    let number = 1;
    while (rows.get([...oui, subtype, number])) number++;
    rows.set([...oui, subtype, number], value);
  }
  return rows;
}

/** `ports` is by ifIndex. */
export function serveRemoteTables({ tree, dataClock }: FeatureContext, ports: RowSource<Neighbours>): void {
  const since = (mark: number): RowSource<Advertisement> =>
    mapRows(
      rowsUnder(ports, ({ rows }) => rows),
      ({ advertisement, changedAt }) => (stampOf(changedAt, dataClock.now()) >= mark ? advertisement : undefined),
    );
  /** A neighbour's own rows are put in order when they are first asked for. */
  const under = <Row>(rowsOf: (advertisement: Advertisement) => RowMap<Row>): RowSource<Row> => {
    const made = new WeakMap<Advertisement, RowMap<Row>>();
    const once = (advertisement: Advertisement): RowMap<Row> => {
      const rows = made.get(advertisement) ?? rowsOf(advertisement);
      made.set(advertisement, rows);
      return rows;
    };
    return timeFiltered((mark) => rowsUnder(since(mark), once, () => 2));
  };

  serveTable(tree, remoteSystems, timeFiltered(since), {
    chassisIdSubtype: ({ chassis }) => chassis.subtype,
    chassisId: ({ chassis }) => chassis.id,
    portIdSubtype: ({ port }) => port.subtype,
    portId: ({ port }) => port.id,
    portDesc: ({ portDescription }) => portDescription ?? EMPTY,
    sysName: ({ systemName }) => systemName ?? EMPTY,
    sysDesc: ({ systemDescription }) => systemDescription ?? EMPTY,
    sysCapSupported: ({ capabilities }) => capabilities?.supported ?? [],
    sysCapEnabled: ({ capabilities }) => capabilities?.enabled ?? [],
  });
  const addresses = under((advertisement) => addressRows(advertisement.addresses));
  serveTable(tree, remoteAddresses, addresses, addressColumns);
  serveTable(tree, unknownTlvs, under(unknownRows), { info: (value) => value });
  serveTable(tree, organisationalTlvs, under(organisationalRows), { value: (value) => value });
}
