import { once } from "node:events";
import { Total } from "../capture/records.ts";
import { mapValues } from "../map-values.ts";
import type { NeighbourSummary } from "../modules/lldp/neighbour-summary.ts";
import { FRAME_SIZES, FRAME_TOTALS, LEFT_OUT } from "../modules/readout/totals.ts";
import { type AtmReport, atmReport } from "./atm-report.ts";
import type { Options } from "./config/options.ts";
import type { Log } from "./log.ts";
import { intentOf, type PppReport, pppReport } from "./ppp-report.ts";
import { Probe } from "./probe.ts";
import type { Counts } from "./reported-table.ts";
import { type Config, NO_CONFIG, settingsFrom } from "./settings.ts";
import { type TrafficReport, trafficReport } from "./traffic-report.ts";

const TOTALS = { ...FRAME_TOTALS, lost: Total.LostInNic, ...LEFT_OUT };

/** What `report --json` prints. */
export interface Report extends TrafficReport {
  readonly file: string;
  /** From the first frame to the last. A pipe has none, since its frames count as they arrive. */
  readonly durationSeconds: number | null;
  readonly totals: Counts<typeof TOTALS>;
  readonly frameSizes: Counts<typeof FRAME_SIZES>;
  readonly lldp: { readonly neighbours: readonly NeighbourSummary[]; readonly discardedFrames: number };
  readonly ppp: PppReport;
  /** If the file has cells. All the above is about its Ethernet frames. */
  readonly atm?: AtmReport;
}

interface ReportRequest extends Partial<Options> {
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
    const { atm, lldp } = probe.modules;
    const ethernet = sources.find(({ medium }) => medium === "ethernet");
    const totals = ethernet?.totals();
    const { top } = this.request;
    return {
      file: this.request.path,
      durationSeconds: sources[0].plan.isPipe ? null : Math.round(dataClock.now() * 1000) / 1e6,
      totals: mapValues(TOTALS, (total) => Number(totals?.[total] ?? 0)),
      frameSizes: mapValues(FRAME_SIZES, (total) => Number(totals?.[total] ?? 0)),
      ...(await trafficReport(probe.modules, ethernet, top)),
      lldp: { neighbours: lldp.neighbours(), discardedFrames: lldp.discardedFrames },
      ppp: pppReport(probe.modules.ppp, top),
      atm: atm.ports.length > 0 ? await atmReport(atm, atm.ports[0], top, dataClock.now()) : undefined,
    };
  }
}
