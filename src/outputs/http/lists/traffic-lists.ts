// What RMON, RMON2 and SMON have counted on an Ethernet source.
import { macDigits } from "../../../codec/mac-text.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import { byAddresses, ipAddressAt, macAddress, macAddressAt } from "../../../engine/dataset/address-columns.ts";
import { Problem } from "../../../engine/dataset/problem.ts";
import { by, type Items, inTexts } from "../../../engine/dataset/scan.ts";
import { byField, bySum, counted, rowsOf } from "../../../engine/dataset/table-columns.ts";
import type { CollectionName } from "../../../features/collection-names.ts";
import {
  CONVERSATION_COUNTS,
  type Collected,
  collectionOf,
  HOST_COUNTS,
  IP_CONVERSATION_COUNTS,
  IP_HOST_COUNTS,
  NUMBERED_COUNTS,
} from "../../../features/readout/traffic.ts";
import { HOST_ADDRESS, HostCounter } from "../../../features/rmon/hosts/host-analyser.ts";
import { MATRIX_DESTINATION, MATRIX_SOURCE } from "../../../features/rmon/matrix/matrix-analyser.ts";
import { AddressCounter, FIRST_ADDRESS, SECOND_ADDRESS } from "../../../features/rmon2/address-keys.ts";
import { MapCounter } from "../../../features/rmon2/address-map/address-map-analyser.ts";
import { NUMBER } from "../../../features/rmon2/numbered-counts.ts";
import type { Served } from "../../../features/served.ts";
import type { Row } from "../../../memory/table-reader.ts";

export function notCollected(source: DataSource, name: CollectionName): Problem {
  return new Problem(404, `this is not collected on ${source.name} (add ${name} to --collect, or make a control row)`);
}

function collected({ modules }: Served, source: DataSource, name: Collected): Items<Row> {
  if (source.medium !== "ethernet") throw new Problem(404, `${source.name} is no Ethernet source (see /api/v1/probe)`);
  const collection = collectionOf(modules, source, name);
  if (!collection) throw notCollected(source, name);
  return { ...rowsOf(collection.table), sourceOctets: () => collection.sourceOctets };
}

export function hosts(served: Served, source: DataSource) {
  const address = macAddressAt(HOST_ADDRESS);
  const counts = counted({
    ...HOST_COUNTS,
    outBroadcastFrames: HostCounter.OutBroadcast,
    outMulticastFrames: HostCounter.OutMulticast,
  });
  return {
    items: collected(served, source, "hosts"),
    orders: {
      address: byField(HOST_ADDRESS),
      // Those without a vendor come last.
      vendor: by((row: Row) => address.vendor(row)?.toLowerCase() ?? "\uffff"),
      octets: bySum(HostCounter.OutOctets, HostCounter.InOctets),
      ...counts.orders,
    },
    defaultSort: "-octets",
    ...byAddresses(address),
    show: (row: Row) => ({ address: address.text(row), vendor: address.vendor(row), ...counts.show(row) }),
  };
}

export function conversations(served: Served, source: DataSource) {
  const [from, to] = [macAddressAt(MATRIX_SOURCE), macAddressAt(MATRIX_DESTINATION)];
  const counts = counted(CONVERSATION_COUNTS);
  return {
    items: collected(served, source, "matrix"),
    orders: { source: byField(MATRIX_SOURCE), destination: byField(MATRIX_DESTINATION), ...counts.orders },
    defaultSort: "-octets",
    ...byAddresses(from, to),
    show: (row: Row) => ({
      source: from.text(row),
      sourceVendor: from.vendor(row),
      destination: to.text(row),
      destinationVendor: to.vendor(row),
      ...counts.show(row),
    }),
  };
}

export function ipHosts(served: Served, source: DataSource) {
  const address = ipAddressAt(FIRST_ADDRESS);
  const counts = counted(IP_HOST_COUNTS);
  return {
    items: collected(served, source, "ip-hosts"),
    orders: {
      address: byField(FIRST_ADDRESS),
      octets: bySum(AddressCounter.OutOctets, AddressCounter.InOctets),
      ...counts.orders,
    },
    defaultSort: "-octets",
    ...byAddresses(address),
    show: (row: Row) => ({ address: address.text(row), ...counts.show(row) }),
  };
}

export function ipConversations(served: Served, source: DataSource) {
  const [from, to] = [ipAddressAt(FIRST_ADDRESS), ipAddressAt(SECOND_ADDRESS)];
  const counts = counted(IP_CONVERSATION_COUNTS);
  return {
    items: collected(served, source, "ip-matrix"),
    orders: { source: byField(FIRST_ADDRESS), destination: byField(SECOND_ADDRESS), ...counts.orders },
    defaultSort: "-octets",
    ...byAddresses(from, to),
    show: (row: Row) => ({ source: from.text(row), destination: to.text(row), ...counts.show(row) }),
  };
}

/** The MAC address from which each IP address last sent. Either kind names a host. */
export function addresses(served: Served, source: DataSource) {
  const macOf = (row: Row): number => row.low(MapCounter.MacStart) * 2 ** 16 + (row.low(MapCounter.MacEnd) >>> 16);
  const [ip, mac] = [ipAddressAt(FIRST_ADDRESS), macAddress(macOf)];
  return {
    items: collected(served, source, "addresses"),
    orders: { address: byField(FIRST_ADDRESS), mac: by(macOf) },
    defaultSort: "address",
    searching: byAddresses(ip, mac).searching,
    addressed: (given: readonly string[]) => [(given.every(macDigits) ? mac : ip).isOneOf(given)],
    show: (row: Row) => ({ address: ip.text(row), mac: mac.text(row), vendor: mac.vendor(row) }),
  };
}

const numberedCounts = counted(NUMBERED_COUNTS);

export function protocols(served: Served, source: DataSource) {
  const nameOf = (row: Row): string => served.modules.rmon2.directory.nameOf(row.key(0));
  return {
    items: collected(served, source, "protocols"),
    orders: { name: by(nameOf), ...numberedCounts.orders },
    defaultSort: "-octets",
    searching: inTexts((row: Row) => [nameOf(row)]),
    show: (row: Row) => ({ name: nameOf(row), ...numberedCounts.show(row) }),
  };
}

export function vlans(served: Served, source: DataSource) {
  return {
    items: collected(served, source, "vlans"),
    orders: { vlan: byField(NUMBER), ...numberedCounts.orders },
    defaultSort: "-octets",
    searching: inTexts((row: Row) => [row.key(0)]),
    show: (row: Row) => ({ vlan: row.key(0), ...numberedCounts.show(row) }),
  };
}
