// Tracks link quality reports (RFC 1989).

import { sideWithMagic } from "./lcp.ts";
import type { Link } from "./link.ts";
import { Carrier, NO_SIDE, Tally } from "./worker/ppp-spec.ts";

const REPORT_SIZE = 48;
const PEER_OUT_LQRS = 36;

/** RFC 1989 counts the FCS and one flag too, which only a serial line has. */
export function goodOctetsReceived(link: Link): number {
  const framing = link.carrier === Carrier.Serial ? link.local.fcsSize / 8 + 1 : 0;
  return link.received(Tally.Octets) + framing * link.received(Tally.Frames);
}

/** Keeps the remote end's report, with the five fields that its receiver adds. Returns false if it is too short. */
export function trackQualityReport(link: Link, given: number, report: Buffer): boolean {
  if (report.length < REPORT_SIZE) return false;
  const side = given !== NO_SIDE ? given : sideWithMagic(link, report.readUInt32BE(0));
  if (side === NO_SIDE) return true;
  const end = link.ends[side];
  end.reports++;
  end.reportsClaimed = report.readUInt32BE(PEER_OUT_LQRS);
  if (end === link.local) return true;
  const saved = [end.reports, link.received(Tally.Frames), 0, link.errors, goodOctetsReceived(link)];
  const whole = Buffer.alloc(REPORT_SIZE + 4 * saved.length);
  report.copy(whole, 0, 0, REPORT_SIZE);
  for (const [i, count] of saved.entries()) whole.writeUInt32BE(count >>> 0, REPORT_SIZE + 4 * i);
  link.lastReport = whole;
  return true;
}
