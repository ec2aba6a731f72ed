import { toTicks } from "../../clock/clock.ts";
import { type FeatureContext, smallRowLimit } from "../../engine/feature/context.ts";
import { sourceAt, sourceCheck } from "../../engine/feature/source-column.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { rowKey } from "../../snmp/control/saved-rows.ts";
import { objectName } from "../../snmp/smi/declaration.ts";
import { rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import type { ProtocolDirectory } from "../rmon2/protocol-directory.ts";
import { type ArtSettings, artControl, artPairs, artSummary, LARGEST_COUNT, THRESHOLDS } from "./art-mib.ts";
import { ArtRow, grantedSize } from "./art-row.ts";
import { REPORT_ROW_OCTETS, type ReportRow } from "./report-rows.ts";
import { Count, KeyWord, rowOctets } from "./time-table.ts";

/** One is being collected, one is being sorted, and one is being read. */
const INTERVALS = 3;
const OCTETS_PER_ROW = INTERVALS * (rowOctets(KeyWord.Count) + rowOctets(KeyWord.Client) + 2 * REPORT_ROW_OCTETS);

const ASCENDING = [...THRESHOLDS, "rspTimeout"] as const;

function checkOrder(settings: ArtSettings): void {
  for (let i = 1; i < ASCENDING.length; i++) {
    if (settings[ASCENDING[i - 1]] <= settings[ASCENDING[i]]) continue;
    const [lower, upper] = [ASCENDING[i - 1], ASCENDING[i]].map((key) => objectName(artControl, key));
    throw new Refusal(ErrorStatus.InconsistentValue, `${lower} must not be greater than ${upper}`);
  }
}

type Getter<Value> = (row: ReportRow) => Value;

function plain(count: Count): Getter<number> {
  return ({ table, row }) => table.get(row, count);
}

function dividedBy(divisor: number, count: Count): Getter<number> {
  return ({ table, row }) => Math.floor(table.get(row, count) / divisor);
}

function wide(count: Count): Getter<bigint> {
  return ({ table, row }) => BigInt(table.get(row, count));
}

const MEASURES = {
  avgRspTime: ({ table, row }: ReportRow): number =>
    Math.floor(table.get(row, Count.SumUs) / (1000 * Math.max(table.get(row, Count.Responses), 1))),
  minRspTime: dividedBy(1000, Count.MinUs),
  maxRspTime: dividedBy(1000, Count.MaxUs),
  totalResponses: plain(Count.Responses),
  rsps1: plain(Count.FirstBucket),
  rsps2: plain(Count.FirstBucket + 1),
  rsps3: plain(Count.FirstBucket + 2),
  rsps4: plain(Count.FirstBucket + 3),
  rsps5: plain(Count.FirstBucket + 4),
  rsps6: plain(Count.FirstBucket + 5),
  rsps7: plain(Count.FirstBucket + 6),
  clientOctets: plain(Count.ClientOctets),
  clientOverflowOctets: dividedBy(2 ** 32, Count.ClientOctets),
  clientHCOctets: wide(Count.ClientOctets),
  serverOctets: plain(Count.ServerOctets),
  serverOverflowOctets: dividedBy(2 ** 32, Count.ServerOctets),
  serverHCOctets: wide(Count.ServerOctets),
  retries: plain(Count.Retries),
  timeouts: plain(Count.Timeouts),
};

export function serveArt(context: FeatureContext, flows: FlowStream, directory: ProtocolDirectory): void {
  const rowLimit = (): number => smallRowLimit(context, LARGEST_COUNT);
  const controls = new ControlRows<typeof artControl, ArtRow>(artControl, context, {
    check: sourceCheck(context),
    memory: ({ dataSource }) => ({ octets: rowLimit() * OCTETS_PER_ROW, units: flows.unitsFor(dataSource) }),
    activate(settings, _, index) {
      checkOrder(settings);
      const source = sourceAt(context, settings.dataSource);
      const lease = flows.lease(source, rowKey(artControl, index));
      return new ArtRow({ source, clock: context.dataClock, flows, directory, rowLimit: rowLimit() }, settings, lease);
    },
    read: {
      timeRemaining: (row, settings) => row?.secondsLeft ?? settings.timeRemaining,
      duration: (_, settings) => settings.timeRemaining,
      rptStartTime: (row) => toTicks(row?.report?.interval.startedAt ?? 0),
      grantedSize: (_, settings) => grantedSize(settings, rowLimit()),
      generatedRpts: (row) => (row?.generated ?? 0) % (LARGEST_COUNT + 1),
      droppedFrames: (row) => row?.droppedFrames ?? 0,
    },
  });
  const pairs = rowsUnder(controls.active, ({ report }) => report?.pairs);
  const servers = rowsUnder(controls.active, ({ report }) => report?.servers);
  serveTable(context.tree, artPairs, pairs, MEASURES);
  serveTable(context.tree, artSummary, servers, { clients: plain(Count.Clients), ...MEASURES });
}
