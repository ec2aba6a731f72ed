import type { Outputs } from "../../engine/dataset/outputs.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { collectedOn, feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { reasonOf } from "../../failure.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import { flowRow } from "../flows/flows-feature.ts";
import type { Archive, EventFeed } from "./archive.ts";
import { ARCHIVE_NODES, archiveStats } from "./archive-mib.ts";
import { type ArchiveOptions, type ArchiveSettings, archivePlace, namedArchive } from "./archive-options.ts";
import { queryRoutes } from "./archive-routes.ts";

const NO_COUNTS = { writtenRecords: 0, lostRecords: 0, failures: 0, damagedFiles: 0 };

interface Service {
  readonly context: FeatureContext;
  readonly options: ArchiveOptions & ArchiveSettings;
  /** Undefined if it is off, and before the start. */
  archive?: Archive;
}

/** What /api/v1/archive answers. */
function statusOf({ archive }: Service) {
  const { counts = NO_COUNTS, fault = null, octets = 0, limit = 0 } = archive?.writer ?? {};
  const state = archive ? (fault ? ("failing" as const) : ("working" as const)) : ("off" as const);
  return { state, fault, ...counts, octets, limitOctets: limit };
}

export type ArchiveStatus = ReturnType<typeof statusOf>;

function serveStatus(service: Service): void {
  const status = (): ArchiveStatus => statusOf(service);
  serveScalars(service.context.tree, archiveStats, {
    state: () => status().state,
    writtenRecords: () => BigInt(status().writtenRecords),
    lostRecords: () => BigInt(status().lostRecords),
    failures: () => status().failures,
    damagedFiles: () => status().damagedFiles,
    size: () => Math.ceil(status().octets / 1024),
    sizeLimit: () => Math.ceil(status().limitOctets / 1024),
  });
}

function archiveOutputs(service: Service): Outputs {
  return {
    routes: [{ path: "/archive", answer: () => statusOf(service) }, ...queryRoutes(() => service.archive)],
    diagnose() {
      const { fault, damagedFiles } = statusOf(service);
      if (fault) return [{ level: "warning", code: "archiveFailing", title: "The archive is failing", advice: fault }];
      if (damagedFiles === 0) return [];
      const advice = "Their rows are lost. The log names the files; check the disk.";
      return [{ level: "warning", code: "archiveDamaged", title: "The archive had damaged files", advice }];
    },
    metrics(samples) {
      const { state, writtenRecords, lostRecords, failures, damagedFiles, octets, limitOctets } = statusOf(service);
      if (state === "off") return;
      samples.add("rmon_archive_working", "0 while the archive is failing.", state === "working" ? 1 : 0);
      samples.add("rmon_archive_records_total", "Flow records that have reached the disk.", writtenRecords);
      samples.add(
        "rmon_archive_lost_records_total",
        "Flow records that could not be written, or were damaged.",
        lostRecords,
      );
      samples.add("rmon_archive_failures_total", "Failures of writing to the archive, or of its upkeep.", failures);
      samples.add("rmon_archive_damaged_files_total", "Files of the archive that were given up.", damagedFiles);
      samples.add("rmon_archive_size_bytes", "What the archive's files take.", octets);
      samples.add("rmon_archive_size_limit_bytes", "What they may take.", limitOctets);
    },
  };
}

export const flowArchive = (flows: Provider<FlowStream & { finish(): Promise<void> }>, events: Provider<EventFeed>) =>
  feature({
    mibs: [partOf(PRIVATE_MIB, [archiveStats], { nodes: ARCHIVE_NODES })],
    defaultRows({ sources, collect }, options: Service["options"]) {
      const needsFlows = namedArchive(options) !== undefined && !collect.includes("flows");
      return needsFlows ? collectedOn({ sources, collect: ["flows"] }, "flows").map(flowRow) : [];
    },
    create(context, options: Service["options"]) {
      const service: Service = { context, options };
      serveStatus(service);
      return service;
    },
    async start(service) {
      const { context, options } = service;
      const place = archivePlace(options);
      if (!place) return;
      const { Archive } = await import("./archive.ts");
      try {
        service.archive = new Archive(context, place, options);
      } catch (error) {
        return context.warn(`the demo has no archive: cannot make a temporary folder: ${reasonOf(error)}`);
      }
      await service.archive.start(flows.of(context), events.of(context));
    },
    ready: async ({ archive }) => archive?.onReady(),
    async finish({ archive, context }) {
      if (!archive) return;
      await flows.of(context).finish();
      await archive.finish();
    },
    stop: ({ archive }) => void archive?.close(),
    outputs: archiveOutputs,
  });
