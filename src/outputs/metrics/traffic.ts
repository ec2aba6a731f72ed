// Hosts, protocols and VLANs: the series whose labels come from the wire.
import type { Work } from "../../clock/slices.ts";
import { formatMac } from "../../codec/ethernet.ts";
import { formatIp } from "../../codec/ip-address.ts";
import type { Samples } from "../../engine/dataset/samples.ts";
import {
  type Collected,
  HOST_COUNTS,
  IP_HOST_COUNTS,
  NUMBERED_COUNTS,
  tableOf,
} from "../../features/readout/traffic.ts";
import { HOST_ADDRESS } from "../../features/rmon/hosts/host-analyser.ts";
import { addressIn, FIRST_ADDRESS } from "../../features/rmon2/address-keys.ts";
import type { Row } from "../../memory/table-reader.ts";
import { type Reading, reportOmitted, sourceLabels } from "./reading.ts";

interface Listing {
  readonly table: Collected;
  readonly rankedBy: readonly number[];
  readonly cap: number;
  report(row: Row, out: Samples): void;
}

type HostCounts = Readonly<Record<keyof typeof IP_HOST_COUNTS, number>>;

// biome-ignore format: a metric a line
function reportHost(prefix: string, counters: HostCounts, row: Row, out: Samples): void {
  out.addBy(`${prefix}_frames_total`, "Frames to (in) and from (out) one of the busiest hosts.", "direction", { in: row.counter(counters.inFrames), out: row.counter(counters.outFrames) });
  out.addBy(`${prefix}_bytes_total`, "Bytes to (in) and from (out) one of the busiest hosts.", "direction", { in: row.counter(counters.inOctets), out: row.counter(counters.outOctets) });
}

function reportNumbered(prefix: string, what: string, row: Row, out: Samples): void {
  out.add(`${prefix}_frames_total`, `Good frames of ${what}.`, row.counter(NUMBERED_COUNTS.frames));
  out.add(`${prefix}_bytes_total`, `Bytes of ${what}.`, row.counter(NUMBERED_COUNTS.octets));
}

function listings({ modules: { rmon2 }, settings }: Reading): Listing[] {
  return [
    {
      table: "hosts",
      rankedBy: [HOST_COUNTS.inOctets, HOST_COUNTS.outOctets],
      cap: settings.metricsTop,
      report: (row, out) =>
        reportHost("rmon_host", HOST_COUNTS, row, out.about({ address: formatMac(row.octets(HOST_ADDRESS)) })),
    },
    {
      table: "ip-hosts",
      rankedBy: [IP_HOST_COUNTS.inOctets, IP_HOST_COUNTS.outOctets],
      cap: settings.metricsTop,
      report: (row, out) =>
        reportHost(
          "rmon_ip_host",
          IP_HOST_COUNTS,
          row,
          out.about({ address: formatIp(addressIn(row, FIRST_ADDRESS)) }),
        ),
    },
    {
      table: "protocols",
      rankedBy: [NUMBERED_COUNTS.octets],
      cap: settings.metricsLimit,
      report(row, out) {
        // A manager may give two protocols one name, or none.
        const labels = { protocol: rmon2.directory.nameOf(row.key(0)), local_index: row.key(0) };
        reportNumbered("rmon_protocol", "a protocol; a frame counts at each of its layers", row, out.about(labels));
      },
    },
    {
      table: "vlans",
      rankedBy: [NUMBERED_COUNTS.octets],
      cap: settings.metricsLimit,
      report: (row, out) => reportNumbered("rmon_vlan", "a VLAN", row, out.about({ vlan: row.key(0) })),
    },
  ];
}

export function* readTraffic(reading: Reading, samples: Samples): Work {
  for (const listing of listings(reading)) {
    for (const source of reading.context.sources.values()) {
      const table = tableOf(reading.modules, source, listing.table);
      if (!table || table.limit === 0) continue;
      const out = samples.about(sourceLabels(source));
      reportOmitted(out, listing.table.replace("-", "_"), Math.max(table.size - listing.cap, 0));
      for (const row of yield* reading.busiest(table, listing.rankedBy, listing.cap)) {
        listing.report(row, out);
        yield;
      }
    }
  }
}
