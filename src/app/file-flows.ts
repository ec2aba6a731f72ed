import { Total } from "../capture/totals.ts";
import type { HostLabels } from "../engine/dataset/host-labels.ts";
import { Failure } from "../failure.ts";
import { FEATURES } from "../features/features.ts";
import type { FlowReader } from "../features/flows/flow-stream.ts";
import type { Log } from "../log.ts";
import type { Options } from "./config/options.ts";
import { type Config, NO_CONFIG, settingsFrom } from "./config/settings.ts";
import { countAll, fractionRead } from "./file-run.ts";
import { Probe } from "./probe.ts";

/** Reads one file, or one rotated set, and gives a reader one record for each whole flow. */
export class FileFlows {
  private readonly probe: Probe;

  /** Throws a Failure for a file or options that cannot work. Of a config file it takes only the names and `geoip`. */
  constructor(
    [file, ...moreFiles]: readonly string[],
    options: Partial<Options>,
    reader: FlowReader,
    private readonly log: Log,
    { names, options: { geoip = [] } }: Config = NO_CONFIG,
  ) {
    const settings = settingsFrom({ geoip, ...options, listen: [], http: "off", collect: ["flows", "names"] }, [
      { file, moreFiles },
    ]);
    this.probe = new Probe({ ...settings, names, wholeFlows: true }, log);
    FEATURES.flows.of(this.probe.context).subscribe(reader);
  }

  /** What is known of the file's hosts. */
  get labels(): HostLabels {
    const { context } = this.probe;
    return FEATURES.names.of(context).labelsOf(context.sources.values()[0]);
  }

  get isPipe(): boolean {
    return this.probe.pipeline.sources[0].plan.isPipe;
  }

  get fractionRead(): number | undefined {
    return fractionRead(this.probe);
  }

  /** Settles once the reader has had every record, or soon after `signal` is aborted. Then only a reader with `drain` gets the open flows. */
  async read(signal: AbortSignal): Promise<void> {
    const { sources } = this.probe.pipeline;
    await countAll(this.probe, signal);
    const hasFrames = sources.some((source) => source.medium === "ethernet" && source.totals()[Total.Frames] > 0n);
    const notMirrored = sources[0].totals()[Total.NotMirrored];
    if (!hasFrames && notMirrored > 0n) {
      this.log("warn", `none of the ${notMirrored} frames of ${sources[0].name} is in a tunnel (leave out --decap)`);
    }
    if (!hasFrames && !signal.aborted && sources.some(({ medium }) => medium !== "ethernet")) {
      throw new Failure(`${sources[0].name} holds ATM cells, in which flows are not followed (see rmon-probe report)`);
    }
  }
}
