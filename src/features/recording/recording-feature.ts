import type { FeatureContext } from "../../engine/feature/context.ts";
import { feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { MIB } from "../../snmp/control/memory-budget.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { mapRows } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import type { Events } from "../rmon/event/events.ts";
import { EvidenceKeeper } from "./evidence-keeper.ts";
import type { NameSource } from "./host-names.ts";
import { Recording } from "./recording.ts";
import { evidenceControl, RECORDING_NODES, recordedStats, recordingStats } from "./recording-mib.ts";
import type { RecordOptions } from "./recording-options.ts";
import { countsOf, type RecordingService, recordingOutputs } from "./recording-outputs.ts";
import { FolderCell } from "./worker/stream-layout.ts";

const GAUGE_MAX = 2 ** 32 - 1;

function serveRecording({ tree, sources }: FeatureContext, recording: Recording | undefined): void {
  const read = (cell: FolderCell): number => recording?.cells[cell] ?? 0;
  serveScalars(tree, recordingStats, {
    limit: () => (recording?.sizes.limit ?? 0) / MIB,
    size: () => Math.ceil(read(FolderCell.Octets) / MIB),
    evidenceSize: () => Math.ceil(read(FolderCell.KeptOctets) / MIB),
    files: () => read(FolderCell.Files),
    errors: () => BigInt(read(FolderCell.Errors)),
  });
  const rows = mapRows(sources, (source) => countsOf(recording, source));
  serveTable(tree, recordedStats, rows, {
    frames: ({ frames }) => BigInt(frames),
    octets: ({ octets }) => BigInt(octets),
    lostFrames: ({ lostFrames }) => BigInt(lostFrames),
    skippedFrames: ({ skippedFrames }) => BigInt(skippedFrames),
    unindexedAddresses: ({ unindexedAddresses }) => BigInt(unindexedAddresses),
    span: ({ spanSeconds }) => Math.min(Math.floor(spanSeconds), GAUGE_MAX),
  });
}

export const recording = (events: Provider<Pick<Events, "addListener">>, names: Provider<NameSource>) =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [recordingStats, recordedStats, evidenceControl], { nodes: RECORDING_NODES })],
    create(context, options: RecordOptions): RecordingService {
      const { record } = options;
      const recording = record === undefined ? undefined : new Recording(context, record, options, names.of(context));
      if (recording) context.memory.setAside(() => recording.footprint);
      const keeper = new EvidenceKeeper(context, recording);
      events.of(context).addListener(keeper);
      serveRecording(context, recording);
      return { recording, keeper };
    },
    start: ({ recording }) => recording?.start(),
    finish: async ({ recording }) => recording?.finish(),
    stop: ({ recording }) => recording?.stop(),
    outputs: recordingOutputs,
  });
