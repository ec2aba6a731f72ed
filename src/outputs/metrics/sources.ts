import type { MirrorHealth } from "../../capture/source.ts";
import { Total } from "../../capture/totals.ts";
import { Ethernet } from "../../codec/ethernet.ts";
import type { DataSource, SourceTotals } from "../../engine/data-source.ts";
import type { Samples } from "../../engine/dataset/samples.ts";
import { FRAME_SIZES, LOSSES } from "../../engine/dataset/total-names.ts";
import type { Served } from "../../engine/feature/feature-set.ts";
import { mapValues } from "../../map-values.ts";

// biome-ignore format: a metric a line
function readAny({ kind, medium, link }: DataSource, totals: SourceTotals, out: Samples): void {
  const framing = medium === "ethernet" ? BigInt(Ethernet.FramingSize) * totals[Total.Frames] : 0n;
  out.about({ kind, medium }).add("rmon_source_info", "What a source is.", 1);
  out.add("rmon_link_up", "Whether the source is up.", Number(link.status === "up"));
  if (link.bitsPerSecond > 0) out.add("rmon_link_speed_bytes_per_second", "The link's speed, if it is known.", link.bitsPerSecond / 8);
  out.add("rmon_frames_total", "Frames, good and bad. On ATM, cells.", totals[Total.Frames]);
  out.add("rmon_bytes_total", "Bytes of all frames, with the FCS, or of all cells.", totals[Total.Octets]);
  out.add("rmon_wire_bytes_total", "Bytes with Ethernet's preamble and gap, for utilization.", totals[Total.Octets] + framing);
  out.add("rmon_bad_frames_total", "Frames or cells that are bad, for any reason.", totals[Total.BadFrames]);
  out.add("rmon_drop_events_total", "Occasions on which loss was noticed.", totals[Total.DropEvents]);
  out.addBy("rmon_lost_frames_total", "Frames that were lost before they were counted.", "place", mapValues(LOSSES, (total) => totals[total]));
  out.add("rmon_lost_matches_total", "Frames that were counted, but came too fast to be captured, sampled or decoded.", totals[Total.LostEvents]);
  out.add("rmon_source_restarts_total", "Threads of the source that died or hung, and were replaced.", totals[Total.Restarts]);
  out.add("rmon_lost_in_tables_frames_total", "Frames that were counted, but that some tables may lack because a thread was replaced.", totals[Total.LostInTables]);
  out.addBy("rmon_ignored_frames_total", "Frames that were left out on purpose.", "reason", {
    filter: totals[Total.Filtered],
    notMirrored: totals[Total.NotMirrored],
    linkType: totals[Total.Skipped],
  });
}

// biome-ignore format: a metric a line
function readEthernet({ health }: DataSource, totals: SourceTotals, out: Samples): void {
  const states: Record<MirrorHealth, number> = { unknown: 0, working: 0, noFrames: 0, noUnicast: 0, oneDirection: 0 };
  out.addBy("rmon_mirror_health", "1 for what the last frames say about the mirror.", "state", { ...states, [health]: 1 });
  out.add("rmon_broadcast_frames_total", "Good frames to the broadcast address.", totals[Total.Broadcast]);
  out.add("rmon_multicast_frames_total", "Good frames to a group address, without broadcasts.", totals[Total.Multicast]);
  out.add("rmon_oversize_frames_total", "Intact frames that are longer than normal.", totals[Total.Oversize]);
  out.add("rmon_collisions_total", "Collisions that the NIC reports.", totals[Total.Collisions]);
  out.addBy("rmon_frame_errors_total", "Bad frames whose fault is known.", "reason", {
    crc: totals[Total.CrcErrors],
    undersize: totals[Total.Undersize],
    fragment: totals[Total.Fragments],
    jabber: totals[Total.Jabbers],
  });
  out.addBy("rmon_frames_by_size_total", "Frames of normal length, by RMON's classes.", "size", mapValues(FRAME_SIZES, (total) => totals[total]));
}

/** These need no control row, so no manager can reset them. */
export function readSources({ context }: Served, samples: Samples): void {
  for (const source of context.sources.values()) {
    const out = samples.aboutSource(source);
    const totals = source.totals();
    readAny(source, totals, out);
    if (source.medium === "ethernet") readEthernet(source, totals, out);
  }
}
