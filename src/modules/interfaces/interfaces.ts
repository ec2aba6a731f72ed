import { Total } from "../../capture/records.ts";
import { Cell } from "../../decode/atm/cell.ts";
import { text, truth } from "../../snmp/smi/conventions.ts";
import { serveScalars, serveTable, stored } from "../../snmp/tree/serve.ts";
import type { ModuleContext } from "../context.ts";
import type { DataSource } from "../data-source.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { ifTable, ifXTable, interfaces, interfacesState, linkDown, linkUp } from "./interfaces-mib.ts";

function sum(...which: Total[]): (source: DataSource) => bigint {
  return (source) => {
    const totals = source.totals();
    return which.reduce((count, total) => count + totals[total], 0n);
  };
}

function unicastFrames(source: DataSource): bigint {
  const totals = source.totals();
  return totals[Total.Frames] - totals[Total.BadFrames] - totals[Total.Broadcast] - totals[Total.Multicast];
}

const nothingSent = (): bigint => 0n;

export function serveInterfaces({ tree, sources }: ModuleContext, notifier: Notifier): void {
  const linkTraps = stored<DataSource, "enabled" | "disabled">("enabled");
  for (const source of sources.values()) {
    source.onLinkChange((wasUp) => {
      const isUp = source.link.status === "up";
      if (isUp !== wasUp && linkTraps.get(source) === "enabled") {
        notifier.raise(isUp ? linkUp : linkDown, { index: [source.ifIndex] });
      }
    });
  }
  serveScalars(tree, interfaces, { number: () => sources.size });
  serveScalars(tree, interfacesState, { tableLastChange: () => 0 });
  serveTable(tree, ifTable, sources, {
    index: (source) => source.ifIndex,
    descr: (source) => text(source.name),
    type: ({ medium }) => (medium === "atm" ? "atm" : "ethernetCsmacd"),
    mtu: ({ link, medium }) => (medium === "atm" ? Cell.PayloadSize : link.mtu),
    speed: ({ link }) => link.bitsPerSecond,
    physAddress: ({ link }) => link.address,
    adminStatus: ({ link }) => (link.isEnabled ? "up" : "down"),
    operStatus: ({ link }) => link.status,
    lastChange: (source) => source.lastChange,
    inOctets: sum(Total.Octets),
    inUcastPkts: unicastFrames,
    inNUcastPkts: sum(Total.Broadcast, Total.Multicast),
    inDiscards: sum(Total.LostInNic, Total.LostInKernel, Total.LostInProbe),
    inErrors: sum(Total.BadFrames),
    inUnknownProtos: sum(Total.Skipped),
    outOctets: nothingSent,
    outUcastPkts: nothingSent,
    outNUcastPkts: nothingSent,
    outDiscards: nothingSent,
    outErrors: nothingSent,
    outQLen: () => 0,
    specific: () => [0, 0],
  });
  serveTable(tree, ifXTable, sources, {
    name: (source) => text(source.name),
    inMulticastPkts: sum(Total.Multicast),
    inBroadcastPkts: sum(Total.Broadcast),
    outMulticastPkts: nothingSent,
    outBroadcastPkts: nothingSent,
    HCInOctets: sum(Total.Octets),
    HCInUcastPkts: unicastFrames,
    HCInMulticastPkts: sum(Total.Multicast),
    HCInBroadcastPkts: sum(Total.Broadcast),
    HCOutOctets: nothingSent,
    HCOutUcastPkts: nothingSent,
    HCOutMulticastPkts: nothingSent,
    HCOutBroadcastPkts: nothingSent,
    linkUpDownTrapEnable: linkTraps,
    highSpeed: ({ link }) => Math.round(link.bitsPerSecond / 1e6),
    promiscuousMode: () => "true",
    connectorPresent: ({ link }) => truth(link.hasConnector),
    alias: stored(text("")),
    counterDiscontinuityTime: () => 0,
  });
}
