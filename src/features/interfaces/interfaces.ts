import { toTicks } from "../../clock/clock.ts";
import { Cell } from "../../codec/atm/cell.ts";
import type { FeatureContext } from "../../engine/context.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { Total } from "../../engine/records.ts";
import { EMPTY, text, truth } from "../../snmp/smi/conventions.ts";
import { type Stored, serveScalars, serveTable, stored } from "../../snmp/tree/serve.ts";
import { oid } from "../../snmp/wire/oid.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { PPP } from "../ppp/lcp-mib.ts";
import { Link } from "../ppp/link.ts";
import type { Links } from "../ppp/links.ts";
import { octetsOf } from "../ppp/octets.ts";
import { Tally } from "../ppp/worker/ppp-spec.ts";
import { discards, unicastFrames } from "./input-counts.ts";
import { either, type Interface, interfaceRows, stackRows } from "./interface-rows.ts";
import { ifStack, ifTable, ifXTable, interfaces, interfacesState, linkDown, linkUp } from "./interfaces-mib.ts";

type TrapSwitch = "enabled" | "disabled";

function sum(...which: Total[]): (source: DataSource) => bigint {
  return (source) => {
    const totals = source.totals();
    return which.reduce((count, total) => count + totals[total], 0n);
  };
}

const none = (): bigint => 0n;
const received = (tally: Tally) => (link: Link) => BigInt(link.received(tally));
const transmitted = (tally: Tally) => either(none, (link) => BigInt(link.transmitted(tally)));
const inOctets = either(sum(Total.Octets), received(Tally.Octets));
const inUnicast = either((source) => unicastFrames(source.totals()), received(Tally.Frames));
const inMulticast = either(sum(Total.Multicast), none);
const inBroadcast = either(sum(Total.Broadcast), none);
const PPP_MIB = oid(PPP);

/** Only a source is at the bottom of its stack, and so notifies by default (RFC 2863). */
function notifyOfChanges({ sources }: FeatureContext, notifier: Notifier, links: Links): Stored<Interface, TrapSwitch> {
  const switches = new WeakMap<Interface, TrapSwitch>();
  const get = (row: Interface): TrapSwitch => switches.get(row) ?? (row instanceof Link ? "disabled" : "enabled");
  const notify = (row: Interface, isUp: boolean, time?: number): void => {
    if (get(row) === "enabled") notifier.raise(isUp ? linkUp : linkDown, { index: [row.ifIndex], time });
  };
  for (const source of sources.values()) {
    source.onLinkChange((wasUp) => {
      if ((source.link.status === "up") !== wasUp) notify(source, !wasUp);
    });
  }
  const linksUp = new WeakSet<Link>();
  links.onChanged.push((link, time) => {
    if (link.isUp === linksUp.has(link)) return;
    if (link.isUp) linksUp.add(link);
    else linksUp.delete(link);
    notify(link, link.isUp, time);
  });
  return { get, set: (row, value) => void switches.set(row, value) };
}

export function serveInterfaces(context: FeatureContext, notifier: Notifier, links: Links): void {
  const { tree, sources } = context;
  const rows = interfaceRows(sources, links);
  const lastChange = (): number => toTicks(links.changedAt);
  const speed = (row: Interface): number => (row instanceof Link ? 0 : row.link.bitsPerSecond);
  serveScalars(tree, interfaces, { number: () => sources.size + links.size });
  serveScalars(tree, interfacesState, { tableLastChange: lastChange, stackLastChange: lastChange });
  serveTable(tree, ifStack, stackRows(rows, links), { status: () => "active" });
  serveTable(tree, ifTable, rows, {
    index: (row) => row.ifIndex,
    descr: (row) => text(row.name),
    type: (row) => (row instanceof Link ? "ppp" : row.medium === "atm" ? "atm" : "ethernetCsmacd"),
    mtu: either(
      ({ link, medium }) => (medium === "atm" ? Cell.PayloadSize : link.mtu),
      ({ remote }) => remote.mru,
    ),
    speed,
    physAddress: either(
      ({ link }) => link.address,
      ({ client }) => (client ? octetsOf(client, 6) : EMPTY),
    ),
    adminStatus: (row) => (row instanceof Link || row.link.isEnabled ? "up" : "down"),
    operStatus: (row) => (row instanceof Link ? (row.isUp ? "up" : "down") : row.link.status),
    lastChange: (row) => (row instanceof Link ? toTicks(row.changedAt) : row.lastChange),
    inOctets,
    inUcastPkts: inUnicast,
    inNUcastPkts: either(sum(Total.Broadcast, Total.Multicast), none),
    inDiscards: either((source) => discards(source.totals()), none),
    inErrors: either(sum(Total.BadFrames), (link) => BigInt(link.errors)),
    inUnknownProtos: either(sum(Total.Skipped), none),
    outOctets: transmitted(Tally.Octets),
    outUcastPkts: transmitted(Tally.Frames),
    outNUcastPkts: none,
    outDiscards: none,
    outErrors: none,
    outQLen: () => 0,
    specific: (row) => (row instanceof Link ? PPP_MIB : [0, 0]),
  });
  serveTable(tree, ifXTable, rows, {
    name: (row) => text(row.name),
    inMulticastPkts: inMulticast,
    inBroadcastPkts: inBroadcast,
    outMulticastPkts: none,
    outBroadcastPkts: none,
    HCInOctets: inOctets,
    HCInUcastPkts: inUnicast,
    HCInMulticastPkts: inMulticast,
    HCInBroadcastPkts: inBroadcast,
    HCOutOctets: transmitted(Tally.Octets),
    HCOutUcastPkts: transmitted(Tally.Frames),
    HCOutMulticastPkts: none,
    HCOutBroadcastPkts: none,
    linkUpDownTrapEnable: notifyOfChanges(context, notifier, links),
    highSpeed: (row) => Math.round(speed(row) / 1e6),
    promiscuousMode: (row) => truth(!(row instanceof Link)),
    connectorPresent: (row) => truth(!(row instanceof Link) && row.link.hasConnector),
    alias: stored(text("")),
    counterDiscontinuityTime: () => 0,
  });
}
