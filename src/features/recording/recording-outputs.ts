import type { DataSource } from "../../engine/data-source.ts";
import type { Outputs, RouteRequest } from "../../engine/dataset/outputs.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import type { Samples } from "../../engine/dataset/samples.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { formatTime } from "../../text/times.ts";
import { BadValue } from "../../text/value-types.ts";
import { Downloads } from "./downloads.ts";
import type { EvidenceKeeper, Firings } from "./evidence-keeper.ts";
import { parseQuery, type Query, type QueryTexts } from "./extract/query.ts";
import { rangeOf } from "./on-disk/lists.ts";
import type { Recording } from "./recording.ts";
import { FolderCell, StreamCell } from "./worker/stream-layout.ts";

// biome-ignore format: one line
const QUERY_PARAMETERS: readonly (keyof QueryTexts)[] = ["from", "to", "through", "source", "host", "port", "filter", "flow", "evidence"];

export interface RecordingService {
  /** Undefined without --record. */
  readonly recording: Recording | undefined;
  readonly keeper: EvidenceKeeper;
}

export function countsOf(recording: Recording | undefined, source: DataSource) {
  const count = (cell: StreamCell): number => recording?.count(source, cell) ?? 0;
  const reach = recording?.reach(source);
  return {
    frames: count(StreamCell.Frames),
    octets: count(StreamCell.Octets),
    lostFrames: count(StreamCell.Dropped) + count(StreamCell.Unwritten),
    skippedFrames: count(StreamCell.Skipped),
    unindexedAddresses: count(StreamCell.UnindexedAddresses),
    spanSeconds: reach ? (reach.last - reach.first) / 1e6 : 0,
  };
}

function describeReach(recording: Recording | undefined, source?: DataSource) {
  const reach = recording?.reach(source);
  return { first: reach ? formatTime(reach.first) : null, last: reach ? formatTime(reach.last) : null };
}

export function describeRecording(recording: Recording | undefined) {
  return {
    isOn: recording !== undefined,
    ...describeReach(recording),
    octets: recording?.cells[FolderCell.Octets] ?? 0,
    maxOctets: recording?.sizes.limit ?? 0,
    evidenceOctets: recording?.cells[FolderCell.KeptOctets] ?? 0,
    maxEvidenceOctets: recording?.sizes.keptLimit ?? 0,
    files: recording?.cells[FolderCell.Files] ?? 0,
    sources: (recording?.sources ?? []).map((source) => ({
      source: source.ifIndex,
      ...describeReach(recording, source),
      ...countsOf(recording, source),
    })),
  };
}

/** With the time as the event log has it. */
function describeFiring(firing: Firings["first"] | undefined) {
  return firing ? { timeSeconds: Math.round(firing.time) / 1000, logIndex: firing.logIndex ?? null } : null;
}

/** Newest first. */
export function describeEvidence({ recording, keeper }: RecordingService, request: RouteRequest) {
  const event = request.wholeNumber("event", 1, 65_535);
  const logIndex = request.wholeNumber("logIndex", 1, INTEGER32_MAX);
  const hasLogEntry = (id: number): boolean => {
    const { first, last } = keeper.firings.get(id) ?? {};
    return logIndex === undefined || (logIndex >= (first?.logIndex ?? 1) && logIndex <= (last?.logIndex ?? 0));
  };
  const entries = (recording?.evidence ?? []).filter(
    (each) => each.event === (event ?? each.event) && hasLogEntry(each.id),
  );
  const rows = entries.reverse().map((entry) => {
    const { from, to } = rangeOf(entry);
    const firings = keeper.firings.get(entry.id);
    return {
      id: entry.id,
      event: entry.event,
      from: formatTime(Math.max(from, 0)),
      to: formatTime(to),
      isPartial: entry.isPartial,
      firstFiring: describeFiring(firings?.first),
      lastFiring: describeFiring(firings?.last),
    };
  });
  return { rows };
}

function queryOf(request: RouteRequest): Query {
  try {
    return parseQuery(
      Object.fromEntries(QUERY_PARAMETERS.map((name) => [name, request.text(name)])),
      1000 * Date.now(),
    );
  } catch (error) {
    throw error instanceof BadValue ? new Problem(400, error.message) : error;
  }
}

// biome-ignore format: a metric a line
function addMetrics(recording: Recording, samples: Samples): void {
  const { cells, sizes } = recording;
  samples.add("rmon_recording_bytes", "What the recording takes on its disk.", cells[FolderCell.Octets]);
  samples.add("rmon_recording_limit_bytes", "The most that the recording may take.", sizes.limit);
  samples.add("rmon_recording_evidence_bytes", "The part of the recording that is kept only as evidence.", cells[FolderCell.KeptOctets]);
  samples.add("rmon_recording_errors_total", "Attempts to write or delete a file of the recording that failed.", cells[FolderCell.Errors]);
  for (const source of recording.sources) {
    const [out, counts] = [samples.aboutSource(source), countsOf(recording, source)];
    out.add("rmon_recording_frames_total", "Frames that were recorded.", counts.frames);
    out.add("rmon_recording_written_bytes_total", "What the recorded frames took in the files.", counts.octets);
    out.add("rmon_recording_lost_frames_total", "Frames that a slow or full disk kept out of the recording.", counts.lostFrames);
    out.add("rmon_recording_skipped_frames_total", "Frames that the recording's filter or cut-off left out.", counts.skippedFrames);
    out.add("rmon_recording_unindexed_addresses_total", "Addresses of frames for which an index had no room.", counts.unindexedAddresses);
    out.add("rmon_recording_span_seconds", "The time from the oldest frame in the ring to the newest.", counts.spanSeconds);
  }
}

export function recordingOutputs(service: RecordingService): Outputs {
  const { recording } = service;
  const downloads = recording && new Downloads(recording);
  return {
    routes: [
      { path: "/recording", answer: () => describeRecording(recording) },
      {
        path: "/recording/evidence",
        parameters: ["event", "logIndex"],
        answer: (request) => describeEvidence(service, request),
      },
    ],
    packetRoutes: [
      {
        path: "/recording/pcapng",
        parameters: QUERY_PARAMETERS,
        open(request) {
          if (!downloads) throw new Problem(404, "nothing is recorded (start the probe with --record DIR)");
          return downloads.open(queryOf(request));
        },
      },
    ],
    metrics: (samples) => recording && addMetrics(recording, samples),
  };
}
