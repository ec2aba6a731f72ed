import { once } from "node:events";
import { Total } from "../capture/records.ts";
import { formatMac } from "../decode/ethernet.ts";
import { FRAME_SIZES, FRAME_TOTALS, LEFT_OUT } from "../http/api/counts.ts";
import { mapValues } from "../map-values.ts";
import type { Row } from "../memory/table-reader.ts";
import type { NeighbourSummary } from "../modules/lldp/neighbour-summary.ts";
import { HOST_ADDRESS, HostCounter } from "../modules/rmon/hosts/host-collector.ts";
import { MATRIX_DESTINATION, MATRIX_SOURCE, MatrixCounter } from "../modules/rmon/matrix/matrix-collector.ts";
import { type AtmReport, atmReport } from "./atm-report.ts";
import type { Options } from "./config/options.ts";
import type { Log } from "./log.ts";
import { type NetworkReport, networkReport } from "./network-report.ts";
import { intentOf, type PppReport, pppReport } from "./ppp-report.ts";
import { Probe } from "./probe.ts";
import { type ReportedTable, topOf } from "./reported-table.ts";
import { type Config, NO_CONFIG, settingsFrom } from "./settings.ts";

const TOTALS = { ...FRAME_TOTALS, lost: Total.LostInNic, ...LEFT_OUT };

export interface ReportedHost {
  readonly address: string;
  readonly outFrames: number;
  readonly outOctets: number;
  readonly inFrames: number;
  readonly inOctets: number;
  readonly outErrors: number;
}

export interface ReportedConversation {
  readonly source: string;
  readonly destination: string;
  readonly frames: number;
  readonly octets: number;
  readonly errors: number;
}

/** What `report --json` prints. No file holds counts beyond 2^53. */
export interface Report extends NetworkReport {
  readonly file: string;
  /** From the first frame to the last. A pipe has none, since its frames count as they arrive. */
  readonly durationSeconds: number | null;
  readonly totals: Readonly<Record<keyof typeof TOTALS, number>>;
  readonly frameSizes: Readonly<Record<keyof typeof FRAME_SIZES, number>>;
  readonly hosts: ReportedTable<ReportedHost>;
  readonly conversations: ReportedTable<ReportedConversation>;
  readonly lldp: { readonly neighbours: readonly NeighbourSummary[]; readonly discardedFrames: number };
  readonly ppp: PppReport;
  /** If the file has cells. All the above is about its Ethernet frames. */
  readonly atm?: AtmReport;
}

export interface ReportRequest extends Partial<Options> {
  readonly path: string;
  readonly top: number;
}

/** Counts one file with the probe's own pipeline and tables, and no agent. */
export class FileReport {
  private readonly probe: Probe;

  constructor(
    private readonly request: ReportRequest,
    log: Log,
    config: Config = NO_CONFIG,
  ) {
    const flags = {
      ...request,
      listen: [],
      collect: ["stats", "hosts", "matrix", "protocols", "ip-hosts", "ip-matrix", "vlans"],
    } as const;
    this.probe = new Probe(settingsFrom(flags, [{ file: request.path }], intentOf(config)), log);
  }

  /** From 0 to 1; undefined for a pipe. */
  get fractionRead(): number | undefined {
    const [{ plan, progress }] = this.probe.pipeline.sources;
    return plan.isPipe ? undefined : Math.min(progress.octetsRead / Math.max(plan.size, 1), 1);
  }

  async make(): Promise<Report> {
    const { probe } = this;
    const { sources, dataClock } = probe.pipeline;
    try {
      await Promise.race([probe.failed, Promise.all([...sources.map((each) => once(each, "ended")), probe.start()])]);
    } finally {
      await probe.stop();
    }
    const { rmon, atm, lldp } = probe.modules;
    const totals = sources.find(({ medium }) => medium === "ethernet")?.totals();
    const { top } = this.request;
    return {
      file: this.request.path,
      durationSeconds: sources[0].plan.isPipe ? null : Math.round(dataClock.now() * 1000) / 1e6,
      totals: mapValues(TOTALS, (total) => Number(totals?.[total] ?? 0)),
      frameSizes: mapValues(FRAME_SIZES, (total) => Number(totals?.[total] ?? 0)),
      hosts: await topOf(rmon.hosts, HostCounter.OutOctets, top, describeHost),
      conversations: await topOf(rmon.matrix, MatrixCounter.Octets, top, describeConversation),
      ...(await networkReport(probe.modules, top)),
      lldp: { neighbours: lldp.neighbours(), discardedFrames: lldp.discardedFrames },
      ppp: pppReport(probe.modules.ppp, top),
      atm: atm.ports.length > 0 ? await atmReport(atm, atm.ports[0], top, dataClock.now()) : undefined,
    };
  }
}

function describeHost(row: Row): ReportedHost {
  return {
    address: formatMac(row.octets(HOST_ADDRESS)),
    outFrames: Number(row.counter(HostCounter.OutFrames)),
    outOctets: Number(row.counter(HostCounter.OutOctets)),
    inFrames: Number(row.counter(HostCounter.InFrames)),
    inOctets: Number(row.counter(HostCounter.InOctets)),
    outErrors: Number(row.counter(HostCounter.OutErrors)),
  };
}

function describeConversation(row: Row): ReportedConversation {
  return {
    source: formatMac(row.octets(MATRIX_SOURCE)),
    destination: formatMac(row.octets(MATRIX_DESTINATION)),
    frames: Number(row.counter(MatrixCounter.Frames)),
    octets: Number(row.counter(MatrixCounter.Octets)),
    errors: Number(row.counter(MatrixCounter.Errors)),
  };
}
