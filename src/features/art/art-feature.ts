import { collectedOn, feature, type Provider } from "../../engine/feature/feature.ts";
import type { FlowSettings } from "../flows/flow-options.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import { RESPONSE_TIMES } from "../flows/response-times-collect.ts";
import { monitorRow } from "../rmon/monitor-row.ts";
import type { ProtocolDirectory } from "../rmon2/protocol-directory.ts";
import { serveArt } from "./art.ts";
import { ART_MIB, artControl } from "./art-mib.ts";

export const artReports = (flows: Provider<FlowStream>, directory: Provider<ProtocolDirectory>) =>
  feature({
    mibs: [ART_MIB],
    collects: [RESPONSE_TIMES],
    // `report` has no agent that could serve the reports.
    defaultRows: (start, { wholeFlows }: FlowSettings) =>
      wholeFlows ? [] : collectedOn(start, RESPONSE_TIMES.name).map((ifIndex) => monitorRow(artControl, ifIndex)),
    create: (context) => serveArt(context, flows.of(context), directory.of(context)),
  });
