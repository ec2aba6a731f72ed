import { once } from "node:events";
import { FRAME_SIZES, FRAME_TOTALS, LEFT_OUT } from "../engine/dataset/total-names.ts";
import { Total } from "../engine/records.ts";
import { type AtmReport, atmReport } from "../features/atm/atm-report.ts";
import type { NeighbourSummary } from "../features/lldp/neighbour-summary.ts";
import { intentOf, type PppReport, pppReport } from "../features/ppp/ppp-report.ts";
import { mapValues } from "../map-values.ts";
import type { Options } from "./config/options.ts";
import { type Config, NO_CONFIG, type Settings, settingsFrom } from "./config/settings.ts";
import type { Log } from "./log.ts";
import { Probe } from "./probe.ts";
import type { Counts } from "./reported-table.ts";
import { stoppingAtSecondMedia, withSecondMedia } from "./source-plan.ts";
import { type TrafficReport, trafficReport } from "./traffic-report.ts";

const TOTALS = { ...FRAME_TOTALS, lost: Total.LostInNic, ...LEFT_OUT };

/** What `report --json` prints. */
export interface Report extends TrafficReport {
  /** As it was given; the first, if several were. */
  readonly file: string;
  /** For a folder or several files: those that were read, in order. */
  readonly files?: readonly string[];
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
  /** Further files of a rotated set. */
  readonly morePaths?: readonly string[];
  readonly top: number;
}

async function countAll(probe: Probe): Promise<void> {
  const ends = probe.pipeline.sources.map((each) => once(each, "ended"));
  try {
    await Promise.race([probe.failed, Promise.all([...ends, probe.start()])]);
  } finally {
    await probe.stop();
  }
}

/** Counts one file, or one rotated set, with the probe's own pipeline and tables, and no agent. */
export class FileReport {
  private readonly settings: Settings;
  private readonly log: Log;
  private probe: Probe;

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
    const source = { file: request.path, moreFiles: request.morePaths };
    this.settings = stoppingAtSecondMedia(settingsFrom(flags, [source], intentOf(config)));
    // A file with two media is read twice, and has the same faults each time.
    const logged = new Set<string>();
    this.log = (level, message) => {
      if (!logged.has(message)) log(level, message);
      logged.add(message);
    };
    this.probe = new Probe(this.settings, this.log);
  }

  /** From 0 to 1; undefined for a pipe. */
  get fractionRead(): number | undefined {
    const [{ plan, progress }] = this.probe.pipeline.sources;
    return plan.isPipe ? undefined : Math.min(progress.octetsRead / Math.max(plan.size, 1), 1);
  }

  async make(): Promise<Report> {
    await countAll(this.probe);
    const again = withSecondMedia(this.settings, this.probe.pipeline.sources);
    if (again) {
      this.probe = new Probe(again, this.log);
      await countAll(this.probe);
    }
    const { probe } = this;
    const { sources, dataClock } = probe.pipeline;
    const { spec } = sources[0].plan;
    const { atm, lldp } = probe.modules;
    const ethernet = sources.find(({ medium }) => medium === "ethernet");
    const totals = ethernet?.totals();
    const { top } = this.request;
    return {
      file: this.request.path,
      files: spec.kind === "file" ? spec.set?.files.map(({ path }) => path) : undefined,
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
