import { Total } from "../capture/totals.ts";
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

  /** Throws a Failure for a file or options that cannot work. Of a config file it takes only the names. */
  constructor(
    [file, ...moreFiles]: readonly string[],
    options: Partial<Options>,
    reader: FlowReader,
    log: Log,
    { names }: Config = NO_CONFIG,
  ) {
    const settings = settingsFrom({ ...options, listen: [], http: "off", collect: ["flows", "names"] }, [
      { file, moreFiles },
    ]);
    this.probe = new Probe({ ...settings, names, wholeFlows: true }, log);
    FEATURES.flows.of(this.probe.context).subscribe(reader);
  }

  get fractionRead(): number | undefined {
    return fractionRead(this.probe);
  }

  /** Settles once the reader has had every record, or soon after `signal` is aborted. */
  async read(signal: AbortSignal): Promise<void> {
    const { sources } = this.probe.pipeline;
    await countAll(this.probe, signal);
    const hasFrames = sources.some((source) => source.medium === "ethernet" && source.totals()[Total.Frames] > 0n);
    if (!hasFrames && !signal.aborted && sources.some(({ medium }) => medium !== "ethernet")) {
      throw new Failure(`${sources[0].name} holds ATM cells, in which flows are not followed (see rmon-probe report)`);
    }
  }
}
