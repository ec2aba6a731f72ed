import { Total } from "../../capture/totals.ts";
import { toTicks } from "../../clock/clock.ts";
import { Cell } from "../../codec/atm/cell.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { text, truth } from "../../snmp/smi/conventions.ts";
import { type Stored, serveScalars, serveTable, stored } from "../../snmp/tree/serve.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { discards, unicastFrames } from "./input-counts.ts";
import { either, type Interface, interfaceRows, isSublayer, stackRows } from "./interface-rows.ts";
import { ifStack, ifTable, ifXTable, interfaces, interfacesState, linkDown, linkUp } from "./interfaces-mib.ts";
import type { Sublayer, Sublayers } from "./sublayers.ts";

type TrapSwitch = "enabled" | "disabled";

function sum(...which: Total[]): (source: DataSource) => bigint {
  return (source) => {
    const totals = source.totals();
    return which.reduce((count, total) => count + totals[total], 0n);
  };
}

const none = (): bigint => 0n;
const counted = (count: keyof Sublayer["counts"]) => (sublayer: Sublayer) => BigInt(sublayer.counts[count]);
const outOctets = either(none, counted("outOctets"));
const outFrames = either(none, counted("outFrames"));
const inOctets = either(sum(Total.Octets), counted("inOctets"));
const inUnicast = either((source) => unicastFrames(source.totals()), counted("inFrames"));
const inMulticast = either(sum(Total.Multicast), none);
const inBroadcast = either(sum(Total.Broadcast), none);

/** Only a source is at the bottom of its stack, and so notifies by default (RFC 2863). */
function notifyOfChanges(
  { sources }: FeatureContext,
  notifier: Notifier,
  sublayers: Sublayers,
): Stored<Interface, TrapSwitch> {
  const switches = new WeakMap<Interface, TrapSwitch>();
  const get = (row: Interface): TrapSwitch => switches.get(row) ?? (isSublayer(row) ? "disabled" : "enabled");
  const notify = (row: Interface, isUp: boolean, time?: number): void => {
    if (get(row) === "enabled") notifier.raise(isUp ? linkUp : linkDown, { index: [row.ifIndex], time });
  };
  for (const source of sources.values()) {
    source.onLinkChange((wasUp) => {
      if ((source.link.status === "up") !== wasUp) notify(source, !wasUp);
    });
  }
  const linksUp = new WeakSet<Sublayer>();
  sublayers.onChange((link, time) => {
    if (link.isUp === linksUp.has(link)) return;
    if (link.isUp) linksUp.add(link);
    else linksUp.delete(link);
    notify(link, link.isUp, time);
  });
  return { get, set: (row, value) => void switches.set(row, value) };
}

export function serveInterfaces(context: FeatureContext, notifier: Notifier, sublayers: Sublayers): void {
  const { tree, sources } = context;
  const rows = interfaceRows(sources, sublayers);
  const lastChange = (): number => toTicks(sublayers.changedAt);
  const speed = (row: Interface): number => (isSublayer(row) ? 0 : row.link.bitsPerSecond);
  serveScalars(tree, interfaces, { number: () => sources.size + sublayers.size });
  serveScalars(tree, interfacesState, { tableLastChange: lastChange, stackLastChange: lastChange });
  serveTable(tree, ifStack, stackRows(rows, sublayers), { status: () => "active" });
  serveTable(tree, ifTable, rows, {
    index: (row) => row.ifIndex,
    descr: (row) => text(row.name),
    type: (row) => (isSublayer(row) ? row.ifType : row.medium === "atm" ? "atm" : "ethernetCsmacd"),
    mtu: either(
      ({ link, medium }) => (medium === "atm" ? Cell.PayloadSize : link.mtu),
      ({ mtu }) => mtu,
    ),
    speed,
    physAddress: either(
      ({ link }) => link.address,
      ({ physAddress }) => physAddress,
    ),
    adminStatus: (row) => (isSublayer(row) || row.link.isEnabled ? "up" : "down"),
    operStatus: (row) => (isSublayer(row) ? (row.isUp ? "up" : "down") : row.link.status),
    lastChange: (row) => (isSublayer(row) ? toTicks(row.changedAt) : row.lastChange),
    inOctets,
    inUcastPkts: inUnicast,
    inNUcastPkts: either(sum(Total.Broadcast, Total.Multicast), none),
    inDiscards: either((source) => discards(source.totals()), none),
    inErrors: either(sum(Total.BadFrames), (link) => BigInt(link.errors)),
    inUnknownProtos: either(sum(Total.Skipped), none),
    outOctets,
    outUcastPkts: outFrames,
    outNUcastPkts: none,
    outDiscards: none,
    outErrors: none,
    outQLen: () => 0,
    specific: (row) => (isSublayer(row) ? row.specific : [0, 0]),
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
    HCOutOctets: outOctets,
    HCOutUcastPkts: outFrames,
    HCOutMulticastPkts: none,
    HCOutBroadcastPkts: none,
    linkUpDownTrapEnable: notifyOfChanges(context, notifier, sublayers),
    highSpeed: (row) => Math.round(speed(row) / 1e6),
    promiscuousMode: (row) => truth(!isSublayer(row)),
    connectorPresent: (row) => truth(!isSublayer(row) && row.link.hasConnector),
    alias: stored(text("")),
    counterDiscontinuityTime: () => 0,
  });
}
