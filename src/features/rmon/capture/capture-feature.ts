import { collectedOn, feature, type Provider } from "../../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../../engine/feature/private-mib.ts";
import { MIB } from "../../../snmp/control/memory-budget.ts";
import { type DefaultRow, defaultRow } from "../../../snmp/control/saved-rows.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import type { OptionTexts } from "../../../text/option-text.ts";
import { size } from "../../../text/quantities.ts";
import { DEMO_INDEX, DEMO_OWNER } from "../conventions.ts";
import type { Channels } from "../filter/channels.ts";
import { HC_RMON_MIB, RMON_MIB } from "../rmon-modules.ts";
import { serveCapture } from "./capture.ts";
import { bufferControl, CAPTURE_NODES, captureBuffer, captureBufferHc, probeCapture } from "./capture-mib.ts";
import { type Captures, captureOutputs } from "./capture-outputs.ts";

export interface CaptureOptions {
  /** In MiB. */
  readonly captureMemory: number;
}

export const CAPTURE_DEFAULTS: CaptureOptions = { captureMemory: 64 };

// biome-ignore format: an option a line
export const CAPTURE_OPTIONS: OptionTexts<CaptureOptions> = {
  captureMemory: { group: "Rows", value: "MiB", type: size("MiB", 0, 2047), help: "the part of --memory for all capture buffers together" },
};

function demoRow(): DefaultRow {
  return defaultRow(bufferControl, [DEMO_INDEX], {
    owner: DEMO_OWNER,
    channelIndex: DEMO_INDEX,
    fullAction: "wrapWhenFull",
    captureSliceSize: 0,
    downloadSliceSize: 1518,
    maxOctetsRequested: 250_000,
  });
}

export const captures = (channels: Provider<Channels>) =>
  feature({
    mibs: [
      partOf(RMON_MIB, [bufferControl, captureBuffer]),
      partOf(HC_RMON_MIB, [captureBufferHc]),
      partOf(PRIVATE_MIB, [probeCapture], { nodes: CAPTURE_NODES }),
    ],
    defaultRows: (start) => collectedOn(start, "stats", "demo").map(demoRow),
    create(context, { captureMemory }: CaptureOptions): Captures {
      const memoryLimit = captureMemory * MIB;
      const buffers = serveCapture(context, channels.of(context), memoryLimit);
      return { buffers, channels: channels.of(context), memoryLimit };
    },
    outputs: captureOutputs,
  });
