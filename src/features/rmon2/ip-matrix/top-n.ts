import { addressIn } from "../../../engine/dataset/address-columns.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import type { RankBy, Ranked } from "../../../memory/ranking.ts";
import type { Row } from "../../../memory/table-reader.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { mapRows, type RowSource, rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import { RepeatingReports, reportColumns } from "../../rmon/repeating-reports.ts";
import { type Rankable, reportNeed } from "../../rmon/report-run.ts";
import { ADDRESS_WORDS, AddressCounter, FIRST_ADDRESS, networkOf, SECOND_ADDRESS } from "../address-keys.ts";
import type { LayeredCollection, LayeredRows } from "../layered-collection.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { alTopN, alTopNControl, alTopNHc, nlTopN, nlTopNControl, nlTopNHc, type ReportControl } from "./top-n-mib.ts";

type Reports = RepeatingReports<RowValues<ReportControl>>;

interface Entry {
  readonly row: Row;
  readonly frames: number;
  readonly octets: number;
  readonly reverseFrames: number;
  readonly reverseOctets: number;
}

const APPLICATION_WORD = 2 * ADDRESS_WORDS;
const OPPOSITE = Array.from({ length: APPLICATION_WORD }, (_, word) => (word + ADDRESS_WORDS) % APPLICATION_WORD);

const isByOctets = (rateBase: string): boolean => rateBase.endsWith("Octets");

function entryOf({ row, growth, oppositeGrowth }: Ranked, rateBase: string): Entry {
  const [frames, octets] = isByOctets(rateBase) ? [1, 0] : [0, 1];
  return {
    row,
    frames: growth[frames],
    octets: growth[octets],
    reverseFrames: oppositeGrowth[frames],
    reverseOctets: oppositeGrowth[octets],
  };
}

const conversation = {
  protocolDirLocalIndex: ({ row }: Entry) => networkOf(row.key(0)),
  sourceAddress: ({ row }: Entry) => addressIn(row, FIRST_ADDRESS),
  destAddress: ({ row }: Entry) => addressIn(row, SECOND_ADDRESS),
};
const application = { appProtocolDirLocalIndex: ({ row }: Entry) => row.key(APPLICATION_WORD) };

type Rate = Exclude<keyof Entry, "row">;
const plain =
  (rate: Rate) =>
  (entry: Entry): number =>
    entry[rate];
const low =
  (rate: Rate) =>
  (entry: Entry): number =>
    entry[rate] >>> 0;
const high =
  (rate: Rate) =>
  (entry: Entry): number =>
    Math.floor(entry[rate] / 2 ** 32);
const whole =
  (rate: Rate) =>
  (entry: Entry): bigint =>
    BigInt(entry[rate]);

const rates = {
  pktRate: plain("frames"),
  reversePktRate: plain("reverseFrames"),
  octetRate: plain("octets"),
  reverseOctetRate: plain("reverseOctets"),
};

const wideRates = {
  basePktRate: low("frames"),
  overflowPktRate: high("frames"),
  pktRate: whole("frames"),
  reverseBasePktRate: low("reverseFrames"),
  reverseOverflowPktRate: high("reverseFrames"),
  reversePktRate: whole("reverseFrames"),
  baseOctetRate: low("octets"),
  overflowOctetRate: high("octets"),
  octetRate: whole("octets"),
  reverseBaseOctetRate: low("reverseOctets"),
  reverseOverflowOctetRate: high("reverseOctets"),
  reverseOctetRate: whole("reverseOctets"),
};

/** Serves one of the two control tables, and gives its entries for the RMON2 table and for the HC-RMON one. */
function serveReports(
  context: FeatureContext,
  declaration: ReportControl,
  matrix: LayeredRows,
  tableOf: (collection: LayeredCollection) => Rankable,
  by: (rateBase: string) => Omit<RankBy, "counters">,
): Record<"plain" | "wide", RowSource<Entry>> {
  const controls: ControlRows<ReportControl, Reports> = new ControlRows<ReportControl, Reports>(declaration, context, {
    memory: (values) => reportNeed(values, context.maxRows, 2),
    activate(values, transaction, index) {
      const { matrixIndex, rateBase } = values;
      if (transaction.origin === "manager" && !matrix.willBeActive([matrixIndex], transaction)) {
        throw new Refusal(ErrorStatus.InconsistentValue, `hlMatrixControlTable has no active row ${matrixIndex}`);
      }
      const table = (): Rankable | undefined => {
        const collection = matrix.activityOf([matrixIndex]);
        return collection && tableOf(collection);
      };
      const { OutFrames, OutOctets } = AddressCounter;
      const counters = isByOctets(rateBase) ? [OutOctets, OutFrames] : [OutFrames, OutOctets];
      return new RepeatingReports(values, () => controls.granted(index), context.dataClock, table, {
        counters,
        ...by(rateBase),
      });
    },
    read: reportColumns,
  });
  const entries = (isWide: boolean): RowSource<Entry> =>
    rowsUnder(controls.active, ({ rows, values: { rateBase } }) =>
      rateBase.includes("HighCapacity") === isWide ? mapRows(rows, (ranked) => entryOf(ranked, rateBase)) : undefined,
    );
  return { plain: entries(false), wide: entries(true) };
}

export function serveIpTopN(context: FeatureContext, directory: ProtocolDirectory, matrix: LayeredRows): void {
  const { tree } = context;
  const network = serveReports(
    context,
    nlTopNControl,
    matrix,
    (collection) => collection,
    () => ({ opposite: OPPOSITE }),
  );
  serveTable(tree, nlTopN, network.plain, { ...conversation, ...rates });
  serveTable(tree, nlTopNHc, network.wide, { ...conversation, ...wideRates });

  const byProtocol = serveReports(
    context,
    alTopNControl,
    matrix,
    ({ applications }) => applications,
    (rateBase) => ({
      opposite: [...OPPOSITE, APPLICATION_WORD],
      accepts: (row) => !rateBase.includes("Terminals") || directory.isTerminal(row.key(APPLICATION_WORD)),
    }),
  );
  serveTable(tree, alTopN, byProtocol.plain, { ...conversation, ...application, ...rates });
  serveTable(tree, alTopNHc, byProtocol.wide, { ...conversation, ...application, ...wideRates });
}
