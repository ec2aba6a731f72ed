import type { OptionTexts } from "../../text/option-text.ts";
import { featureFolder } from "../../text/paths.ts";
import { size } from "../../text/quantities.ts";
import { nonEmpty, textType, wholeNumber } from "../../text/value-types.ts";
import { MAX_SNAP } from "./on-disk/blocks.ts";

export interface RecordOptions {
  readonly record?: string;
  /** In MiB. */
  readonly recordSize: number;
  readonly recordFilter?: string;
  /** These two are in octets, and 0 is no limit. */
  readonly recordSnap: number;
  readonly recordCutoff: number;
  /** In percent of the size. */
  readonly recordEvidence: number;
}

export const RECORD_DEFAULTS: RecordOptions = {
  recordSize: 10_240,
  recordSnap: 0,
  recordCutoff: 0,
  recordEvidence: 25,
};

const share = wholeNumber(0, 90);
const percent = {
  ...textType((text) => share.parse(text.replace(/\s*%$/, ""))),
  schema: { anyOf: [share.schema, { type: "string", pattern: "^[0-9]+ *%$" }] },
};

// biome-ignore format: an option a line
export const RECORD_OPTIONS: OptionTexts<RecordOptions> = {
  record: { group: "Recording", value: "dir", type: featureFolder, help: "keep the latest frames in this folder, as pcapng files" },
  recordSize: { group: "Recording", value: "MiB", type: size("MiB", 4, 2 ** 24), help: "the most that the recording takes" },
  recordFilter: { group: "Recording", value: "expr", type: nonEmpty, help: "record only the frames that match a tcpdump expression" },
  recordSnap: { group: "Recording", value: "octets", type: size("octets", 0, MAX_SNAP), help: "record only the start of each frame" },
  recordCutoff: { group: "Recording", value: "octets", type: size("octets", 0, 2 ** 30), help: "record only the start of each flow" },
  recordEvidence: { group: "Recording", value: "percent", type: percent, help: "the share of the size that evidence may keep" },
};
