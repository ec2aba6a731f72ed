// Hosts, protocols and VLANs: the series whose labels come from the wire.
import type { Work } from "../../clock/slices.ts";
import { formatMac } from "../../decode/ethernet.ts";
import { formatIp } from "../../decode/ip-address.ts";
import type { Row } from "../../memory/table-reader.ts";
import { type Collected, tableOf } from "../../modules/readout/traffic.ts";
import { HOST_ADDRESS, HostCounter } from "../../modules/rmon/hosts/host-collector.ts";
import { AddressCounter, addressIn, FIRST_ADDRESS } from "../../modules/rmon2/address-keys.ts";
import { NumberedCounter } from "../../modules/rmon2/numbered-counts.ts";
import type { Samples } from "../samples.ts";
import { type Reading, reportOmitted, sourceLabels } from "./reading.ts";

interface Listing {
  readonly table: Collected;
  readonly rankedBy: readonly number[];
  readonly cap: number;
  report(row: Row, out: Samples): void;
}

type HostCounters = Readonly<Record<`${"In" | "Out"}${"Frames" | "Octets"}`, number>>;

// biome-ignore format: a metric a line
function reportHost(prefix: string, counters: HostCounters, row: Row, out: Samples): void {
  out.addBy(`${prefix}_frames_total`, "Frames to (in) and from (out) one of the busiest hosts.", "direction", { in: row.counter(counters.InFrames), out: row.counter(counters.OutFrames) });
  out.addBy(`${prefix}_bytes_total`, "Bytes to (in) and from (out) one of the busiest hosts.", "direction", { in: row.counter(counters.InOctets), out: row.counter(counters.OutOctets) });
}

function reportNumbered(prefix: string, what: string, row: Row, out: Samples): void {
  out.add(`${prefix}_frames_total`, `Good frames of ${what}.`, row.counter(NumberedCounter.Frames));
  out.add(`${prefix}_bytes_total`, `Bytes of ${what}.`, row.counter(NumberedCounter.Octets));
}

function listings({ modules: { rmon2 }, settings }: Reading): Listing[] {
  return [
    {
      table: "hosts",
      rankedBy: [HostCounter.InOctets, HostCounter.OutOctets],
      cap: settings.metricsTop,
      report: (row, out) =>
        reportHost("rmon_host", HostCounter, row, out.about({ address: formatMac(row.octets(HOST_ADDRESS)) })),
    },
    {
      table: "ip-hosts",
      rankedBy: [AddressCounter.InOctets, AddressCounter.OutOctets],
      cap: settings.metricsTop,
      report: (row, out) =>
        reportHost(
          "rmon_ip_host",
          AddressCounter,
          row,
          out.about({ address: formatIp(addressIn(row, FIRST_ADDRESS)) }),
        ),
    },
    {
      table: "protocols",
      rankedBy: [NumberedCounter.Octets],
      cap: settings.metricsLimit,
      report(row, out) {
        // A manager may give two protocols one name, or none.
        const labels = { protocol: rmon2.directory.nameOf(row.key(0)), local_index: row.key(0) };
        reportNumbered("rmon_protocol", "a protocol; a frame counts at each of its layers", row, out.about(labels));
      },
    },
    {
      table: "vlans",
      rankedBy: [NumberedCounter.Octets],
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
