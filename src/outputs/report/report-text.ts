import { printable } from "../../app/log.ts";
import type { Report } from "../../app/report.ts";
import { atmSections } from "../../cli/atm-report-text.ts";
import { pppSections } from "../../cli/ppp-report-text.ts";
import { bitRate, columns, count, frames, ranking, share } from "../../text/tables.ts";

function title({ file, files }: Report): string {
  if (!files || files.length === 1) return printable(files?.[0] ?? file);
  return printable(`${files[0]} to ${files.at(-1)} (${count(files.length)} files)`);
}

function heading(report: Report): string[] {
  const { durationSeconds, totals } = report;
  const time = durationSeconds
    ? ` in ${count(durationSeconds)} s, ${bitRate((8 * totals.octets) / durationSeconds)} on average`
    : "";
  return [title(report), `  ${frames(totals.frames)}, ${count(totals.octets)} octets${time}`];
}

function frameKinds({ totals }: Report): string[] {
  const unicast = totals.frames - totals.badFrames - totals.broadcastFrames - totals.multicastFrames;
  const always = {
    unicast,
    multicast: totals.multicastFrames,
    broadcast: totals.broadcastFrames,
    bad: totals.badFrames,
  };
  const unusual = {
    "CRC errors": totals.crcErrors,
    undersize: totals.undersize,
    fragments: totals.fragments,
    jabbers: totals.jabbers,
  };
  const uncounted = {
    "lost while capturing": totals.lost,
    "rejected by the filter": totals.filtered,
    "outside the remote mirror": totals.notMirrored,
    "of other link types": totals.skipped,
  };
  const present = (counts: Record<string, number>): [string, number][] =>
    Object.entries(counts).filter(([, n]) => n > 0);
  const counted = [...Object.entries(always), ...present(unusual)].map(([name, n]) => [
    name,
    n,
    share(n, totals.frames),
  ]);
  return ["Frames", ...columns([...counted, ...present(uncounted)], 1)];
}

function frameSizes({ frameSizes: sizes, totals }: Report): string[] {
  const rows = Object.entries({ ...sizes, oversize: totals.oversize + totals.jabbers });
  return [
    "Frame sizes",
    ...columns(
      rows.map(([size, n]) => [size, n, share(n, totals.frames)]),
      1,
    ),
  ];
}

const NEIGHBOUR_STATUSES = { present: "", agedOut: "aged out", shutDown: "shut down", flushed: "flushed" };

/** Left out for a file without LLDP. */
function neighbours({ lldp }: Report): string[][] {
  const header = ["system", "chassis", "port", "port description", "management address", ""];
  const rows = lldp.neighbours.map((each) =>
    [
      each.systemName,
      each.chassisId,
      each.portId,
      each.portDescription,
      each.managementAddresses.at(0) ?? "",
      NEIGHBOUR_STATUSES[each.status],
    ].map(printable),
  );
  const lines = rows.length > 0 ? columns([header, ...rows], header.length) : [];
  if (lldp.discardedFrames > 0)
    lines.push(`  frames discarded as invalid or over the limit: ${count(lldp.discardedFrames)}`);
  return lines.length > 0 ? [[`LLDP neighbours (${count(rows.length)})`, ...lines]] : [];
}

function ethernetSections(report: Report): string[][] {
  const { octets } = report.totals;
  const TRAFFIC = ["frames", "octets", "share"];
  const traffic = (each: { frames: number; octets: number }) => [each.frames, each.octets, share(each.octets, octets)];
  const hosts = (title: string, table: Report["ipHosts"]): string[] =>
    ranking(title, table, ["address", "frames out", "octets out", "share", "frames in", "octets in"], (host) => [
      host.address,
      host.outFrames,
      host.outOctets,
      share(host.outOctets, octets),
      host.inFrames,
      host.inOctets,
    ]);
  const conversations = (title: string, table: Report["ipConversations"]): string[] =>
    ranking(title, table, ["source", "destination", ...TRAFFIC], (pair) => [
      pair.source,
      pair.destination,
      ...traffic(pair),
    ]);
  return [
    heading(report),
    frameKinds(report),
    frameSizes(report),
    hosts("Top hosts", report.hosts),
    conversations("Top conversations", report.conversations),
    ranking("Top protocols", report.protocols, ["protocol", ...TRAFFIC], (each) => [
      printable(each.name),
      ...traffic(each),
    ]),
    hosts("Top IP hosts", report.ipHosts),
    conversations("Top IP conversations", report.ipConversations),
    ranking("Top VLANs", report.vlans, ["VLAN", ...TRAFFIC], (each) => [String(each.vlan), ...traffic(each)]),
    ...neighbours(report),
  ];
}

export function reportText(report: Report): string {
  const { atm, totals } = report;
  const sections = [
    ...(atm && totals.frames === 0 ? [[title(report)]] : ethernetSections(report)),
    ...(atm ? atmSections(atm) : []),
    ...pppSections(report.ppp),
  ];
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
