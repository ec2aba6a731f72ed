// What the API answers, by the types of the code that answers.
import type { RowOf } from "../../../engine/dataset/dataset.ts";
import type { atmConversationDataset, circuitDataset, describeAtmSource } from "../../../features/atm/atm-datasets.ts";
import type { activeFlowDataset, recentFlowDataset } from "../../../features/flows/flow-datasets.ts";
import type { MirrorFaults } from "../../../features/flows/flow-stream.ts";
import type { neighbourDataset } from "../../../features/lldp/lldp-outputs.ts";
import type { checkDataset, findingDataset, linkDataset } from "../../../features/ppp/ppp-datasets.ts";
import type { describeEvidence, describeRecording } from "../../../features/recording/recording-outputs.ts";
import type { describeAlarms } from "../../../features/rmon/alarm/alarm-outputs.ts";
import type { describeCaptures } from "../../../features/rmon/capture/capture-outputs.ts";
import type { eventDataset } from "../../../features/rmon/event/event-dataset.ts";
import type { DescribedBucket, describeHistories } from "../../../features/rmon/history/history-routes.ts";
import type { hostDataset } from "../../../features/rmon/hosts/host-dataset.ts";
import type { matrixDataset } from "../../../features/rmon/matrix/matrix-dataset.ts";
import type { addressDataset } from "../../../features/rmon2/address-map/address-dataset.ts";
import type { protocolDataset } from "../../../features/rmon2/distribution/protocol-dataset.ts";
import type { ipHostDataset } from "../../../features/rmon2/ip-hosts/ip-host-dataset.ts";
import type { ipMatrixDataset } from "../../../features/rmon2/ip-matrix/ip-matrix-dataset.ts";
import type { Delays } from "../../../features/servers/delays.ts";
import type { serverDataset } from "../../../features/servers/server-dataset.ts";
import type { hostDatasets } from "../../../features/usage/host-datasets.ts";
import type { applicationDataset, serviceDataset } from "../../../features/usage/named-datasets.ts";
import type { describeDatasets } from "../../api/datasets.ts";
import type { Parsed } from "../../api/json.ts";
import type { describeProbe } from "../../api/probe.ts";
import type { Dated } from "../../api/scans.ts";
import type { Tables } from "../../api/tables.ts";

export type { ArchiveStatus } from "../../../features/archive/archive-feature.ts";
export type { Series } from "../../../features/archive/query/answers.ts";

type Answer<Route extends (...given: never[]) => unknown> = Parsed<Awaited<ReturnType<Route>>>;

type HostDataset<Key extends keyof ReturnType<typeof hostDatasets>> = () => ReturnType<typeof hostDatasets>[Key];

/** The datasets whose fields some view reads by name. Any other is drawn from its description alone. */
interface KnownDatasets {
  hosts: typeof hostDataset;
  conversations: typeof matrixDataset;
  "ip-hosts": typeof ipHostDataset;
  "ip-conversations": typeof ipMatrixDataset;
  addresses: typeof addressDataset;
  protocols: typeof protocolDataset;
  "atm-circuits": typeof circuitDataset;
  "atm-conversations": typeof atmConversationDataset;
  "ppp-links": typeof linkDataset;
  "ppp-checks": typeof checkDataset;
  "ppp-findings": typeof findingDataset;
  neighbours: typeof neighbourDataset;
  flows: typeof activeFlowDataset;
  "recent-flows": typeof recentFlowDataset;
  servers: typeof serverDataset;
  applications: typeof applicationDataset;
  services: typeof serviceDataset;
  "host-usage": HostDataset<"hosts">;
  "host-applications": HostDataset<"applications">;
  "host-services": HostDataset<"services">;
  "host-peers": HostDataset<"peers">;
  events: typeof eventDataset;
}

export type Source = Answer<typeof describeProbe>["sources"][number] &
  Answer<typeof describeAtmSource> & {
    readonly flows: MirrorFaults | null;
    readonly responseTimes: Delays | null;
    readonly hasUsage: boolean;
    readonly hasPpp: boolean;
  };
export type Probe = Omit<Answer<typeof describeProbe>, "sources"> & { readonly sources: readonly Source[] };
export type Dataset = Answer<typeof describeDatasets>["rows"][number];
export type Histories = Answer<typeof describeHistories>;
export type Bucket = Parsed<DescribedBucket>;
export type Alarm = Answer<typeof describeAlarms>["rows"][number];
export type Capture = Answer<typeof describeCaptures>["rows"][number];
export type RecordingStatus = Answer<typeof describeRecording>;
export type Evidence = Answer<typeof describeEvidence>["rows"][number];
export type LogEntry = Row<"events">;
export type TableList = Answer<Tables["list"]>;
export type TablePage = Answer<Tables["page"]>;
export type Row<Name extends keyof KnownDatasets> = Parsed<RowOf<ReturnType<KnownDatasets[Name]>>>;

export interface Rows<Shown> {
  readonly rows: readonly Shown[];
}

export type ListPage<Shown> = Parsed<Omit<Dated<never>, "rows">> & Rows<Shown>;
