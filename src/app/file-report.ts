import { COLLECTS, FEATURE_LIST } from "../features/catalogue.ts";
import type { Log } from "../log.ts";
import { makeReport, type Report } from "../outputs/report/report.ts";
import { isTable, objectName } from "../snmp/smi/declaration.ts";
import type { Options } from "./config/options.ts";
import { type Config, NO_CONFIG, type Settings, settingsFrom } from "./config/settings.ts";
import { countAll, fractionRead } from "./file-run.ts";
import { Probe } from "./probe.ts";
import { allowingRereads, settingsForReread } from "./source-plan.ts";

interface FileReportRequest extends Partial<Options> {
  readonly path: string;
  /** Further files of a rotated set. */
  readonly morePaths?: readonly string[];
  readonly top: number;
}

/** Of a config file, a report takes only what the traffic is audited against, the names and `geoip`. */
function intentOf({ pvcs, names: given, settings, options: { geoip = [] } }: Config): Config {
  const groups = FEATURE_LIST.flatMap(({ holdsIntent, mibs }) => (holdsIntent ? mibs : [])).flatMap(
    (mib) => mib.groups,
  );
  const names = new Set(
    groups.flatMap((group) => [
      ...(isTable(group) ? [`${group.name}Table`] : []),
      ...Object.keys(group.columns).map((key) => objectName(group, key)),
    ]),
  );
  return {
    ...NO_CONFIG,
    options: { geoip },
    pvcs,
    names: given,
    settings: settings.filter(({ key }) => names.has(key.split(".")[0])),
  };
}

/** Counts one file, or one rotated set, with the probe's own pipeline and tables, and no agent. */
export class FileReport {
  private settings: Settings;
  private readonly log: Log;
  private probe: Probe;

  constructor(
    private readonly request: FileReportRequest,
    log: Log,
    config: Config = NO_CONFIG,
  ) {
    const collect = COLLECTS.filter(({ isReported }) => isReported).map(({ name }) => name);
    const flags = { ...request, listen: [], collect };
    const source = { file: request.path, moreFiles: request.morePaths };
    this.settings = { ...settingsFrom(flags, [source], intentOf(config)), wholeFlows: true, largestFlows: request.top };
    // A file that is read again has the same faults each time.
    const logged = new Set<string>();
    this.log = (level, message) => {
      if (!logged.has(message)) log(level, message);
      logged.add(message);
    };
    this.probe = new Probe(allowingRereads(this.settings), this.log);
  }

  get fractionRead(): number | undefined {
    return fractionRead(this.probe);
  }

  async make(): Promise<Report> {
    for (;;) {
      await countAll(this.probe);
      const again = settingsForReread(this.settings, this.probe.pipeline.sources);
      if (!again) break;
      this.settings = again;
      this.probe = new Probe(allowingRereads(again), this.log);
    }
    const { probe } = this;
    const { sources, dataClock } = probe.pipeline;
    const { spec } = sources[0].plan;
    const input = {
      file: this.request.path,
      files: spec.kind === "file" ? spec.set?.files.map(({ path }) => path) : undefined,
      durationSeconds: sources[0].plan.isPipe ? null : Math.round(dataClock.now() * 1000) / 1e6,
    };
    return makeReport(probe.features, input, this.request.top);
  }
}
