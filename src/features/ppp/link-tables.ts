// Serves what the links have shown.

import { text } from "../../snmp/smi/conventions.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import type { ObjectTree } from "../../snmp/tree/object-tree.ts";
import { RowMap } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { End } from "./end.ts";
import { linkStatus, lqr, lqrExtensions } from "./lcp-mib.ts";
import type { Link } from "./link.ts";
import type { Links } from "./links.ts";
import { octetsOf } from "./octets.ts";
import { pppLink } from "./private-mib.ts";
import { goodOctetsReceived } from "./quality-reports.ts";
import { NO_SESSION, Tally } from "./worker/ppp-spec.ts";

const enabledIf = (isOn: boolean | undefined): "enabled" | "disabled" => (isOn ? "enabled" : "disabled");
const addressOf = ({ address }: End): Uint8Array | undefined => (address ? octetsOf(address, 4) : undefined);

/** An end that was asked for a period of 0 answers each of its peer's reports, and so has its peer's period. */
function periodOf(sender: End, receiver: End): number | undefined {
  const asked = receiver.agreed?.lqrPeriod;
  const period = asked === 0 ? sender.agreed?.lqrPeriod : asked;
  return period ? Math.min(period, INTEGER32_MAX) : undefined;
}

export function serveLinkTables(tree: ObjectTree, links: Links): void {
  serveTable(tree, linkStatus, links, {
    physicalIndex: ({ source }) => source.ifIndex,
    badAddresses: (link) => link.received(Tally.BadAddresses),
    badControls: (link) => link.received(Tally.BadControls),
    packetTooLongs: (link) => link.received(Tally.TooLongs),
    badFCSs: (link) => link.received(Tally.BadFcss),
    localMRU: ({ local }) => local.mru,
    remoteMRU: ({ remote }) => remote.mru,
    localToPeerACCMap: ({ remote }) => octetsOf(remote.accMap, 4),
    peerToLocalACCMap: ({ local }) => octetsOf(local.accMap, 4),
    localToRemoteProtocolCompression: ({ remote }) => enabledIf(remote.agreed?.compressesProtocol),
    remoteToLocalProtocolCompression: ({ local }) => enabledIf(local.agreed?.compressesProtocol),
    localToRemoteACCompression: ({ remote }) => enabledIf(remote.agreed?.compressesAddress),
    remoteToLocalACCompression: ({ local }) => enabledIf(local.agreed?.compressesAddress),
    transmitFcsSize: ({ remote }) => remote.fcsSize,
    receiveFcsSize: ({ local }) => local.fcsSize,
  });

  const monitored = new RowMap<Link>();
  links.onChanged.push((link) => {
    const index = [link.ifIndex];
    if (link.local.agreed?.lqrPeriod === undefined && link.remote.agreed?.lqrPeriod === undefined)
      monitored.delete(index);
    else if (!monitored.get(index)) monitored.set(index, link);
  });
  links.onRemoved.push((link) => monitored.delete([link.ifIndex]));
  serveTable(tree, lqr, monitored, {
    quality: () => "notDetermined",
    inGoodOctets: goodOctetsReceived,
    localPeriod: ({ local, remote }) => periodOf(local, remote),
    remotePeriod: ({ local, remote }) => periodOf(remote, local),
    outLQRs: ({ local }) => local.reportsClaimed,
    inLQRs: ({ remote }) => remote.reports,
  });
  serveTable(tree, lqrExtensions, monitored, { lastReceivedLqrPacket: (link) => link.lastReport });

  serveTable(tree, pppLink, links, {
    phase: (link) => link.phase,
    user: ({ remote }) => text(remote.name),
    authentication: (link) => link.authentication,
    outcome: ({ remote }) => remote.outcome,
    secret: ({ remote }) => remote.secretCheck,
    address: ({ remote }) => addressOf(remote),
    localAddress: ({ local }) => addressOf(local),
    interfaceId: ({ remote }) => (remote.interfaceId ? Buffer.from(remote.interfaceId, "hex") : undefined),
    session: ({ session }) => (session === NO_SESSION ? undefined : session),
    connections: (link) => link.connections,
    reason: (link) => text(link.reason),
    bundle: ({ bundle }) => bundle?.number ?? 0,
  });
}
