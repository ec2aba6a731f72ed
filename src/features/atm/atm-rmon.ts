import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import type { Row } from "../../memory/table-reader.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { type DefaultRow, defaultRow } from "../../snmp/control/saved-rows.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { numberedRows, type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { PppEvents } from "../ppp/ppp.ts";
import { counter, wrapsOf } from "../rmon/collection.ts";
import { MONITOR } from "../rmon/conventions.ts";
import { RepeatingReports, reportColumns } from "../rmon/repeating-reports.ts";
import { type Rankable, reportNeed } from "../rmon/report-run.ts";
import {
  type AddressTable,
  Count,
  CREATE_TIME,
  FIRST_ADDRESS,
  MATRIX_CLASS_WORD,
  OPPOSITE_KEY,
  SECOND_ADDRESS,
  Side,
} from "./address-table.ts";
import type { AtmSettings } from "./atm-options.ts";
import { AtmPort } from "./atm-port.ts";
import { hostTable, matrixDSTable, matrixSDTable, statsTable, topNTable } from "./atm-rmon-mib.ts";
import { ServiceClass } from "./calls.ts";
import { serveCircuits } from "./circuits.ts";
import { hostControl, matrixControl, portGroup, portSelection, statsControl, topNControl } from "./control-mib.ts";
import type { Started } from "./group-counts.ts";
import { type CollectionRow, PortGroups } from "./port-groups.ts";

type TopNValues = RowValues<typeof topNControl>;

const RATE_BASES: Readonly<Record<TopNValues["rateBase"], Count>> = {
  atmMatrixTopNCells: Count.Cells,
  atmMatrixTopNNumCallAttempts: Count.Attempts,
  atmMatrixTopNNumCalls: Count.Calls,
  atmMatrixTopNConnTime: Count.Seconds,
};

const createTime = (row: Row): number => row.low(CREATE_TIME);

const hostColumns = {
  createTime,
  inCells: counter(Side.In + Count.Cells),
  inCellsRollovers: wrapsOf(counter(Side.In + Count.Cells)),
  inHCCells: counter(Side.In + Count.Cells),
  outCells: counter(Side.Out + Count.Cells),
  outCellsRollovers: wrapsOf(counter(Side.Out + Count.Cells)),
  outHCCells: counter(Side.Out + Count.Cells),
  inNumCallAttempts: counter(Side.In + Count.Attempts),
  inNumCalls: counter(Side.In + Count.Calls),
  outNumCallAttempts: counter(Side.Out + Count.Attempts),
  outNumCalls: counter(Side.Out + Count.Calls),
  inConnTime: counter(Side.In + Count.Seconds),
  outConnTime: counter(Side.Out + Count.Seconds),
};

const matrixColumns = {
  createTime,
  cells: counter(Side.Out + Count.Cells),
  cellsRollovers: wrapsOf(counter(Side.Out + Count.Cells)),
  HCCells: counter(Side.Out + Count.Cells),
  numCallAttempts: counter(Side.Out + Count.Attempts),
  numCalls: counter(Side.Out + Count.Calls),
  connTime: counter(Side.Out + Count.Seconds),
};

/** A collection's data, with the calls in progress counted up to now. */
export function upToDate<Data>(row: CollectionRow<unknown, Data> | undefined): Started<Data> | undefined {
  row?.group?.accrue();
  return row?.started;
}

/** ATM-RMON-MIB, and our own tables of links and circuits. */
export class AtmRmon {
  readonly ports: readonly AtmPort[];
  readonly groups: PortGroups;
  private readonly rankables = new WeakMap<AddressTable, Rankable>();

  constructor(
    private readonly context: FeatureContext,
    settings: AtmSettings,
    ppp: PppEvents,
  ) {
    const { tree, sources, dataClock } = context;
    this.ports = sources
      .values()
      .flatMap((source) => (source.mayCarryCells ? [new AtmPort(source, settings, dataClock, ppp)] : []));
    for (const name of new Set(settings.pvcs.flatMap(({ source }) => source ?? []))) {
      if (this.ports.some(({ source }) => source.name === name)) continue;
      context.warn(
        `the pvcs of ${name} are not used: no ATM source has that name (give its ifName, or leave source out)`,
      );
    }
    this.groups = new PortGroups(context, this.ports);
    const { hosts, matrix } = this.groups;
    const hostRows = rowsUnder(hosts.active, (row) => upToDate(row)?.data.byFirst);
    const bySource = rowsUnder(matrix.active, (row) => upToDate(row)?.data.byFirst);
    const byDestination = rowsUnder(matrix.active, (row) => upToDate(row)?.data.bySecond);
    serveTable(tree, hostTable, hostRows, hostColumns);
    serveTable(tree, matrixSDTable, bySource, matrixColumns);
    serveTable(tree, matrixDSTable, byDestination, matrixColumns);
    this.serveStats();
    this.serveTopN();
    serveCircuits(context, this.ports);
  }

  /** The ports that are ATM links. A pipe has a port before its medium is known. */
  get links(): AtmPort[] {
    return this.ports.filter(({ source }) => source.medium === "atm");
  }

  portOf(source: DataSource): AtmPort | undefined {
    return this.links.find((port) => port.source === source);
  }

  async start(): Promise<void> {
    await Promise.all(this.ports.map((port) => port.start()));
  }

  private serveStats(): void {
    const classes = rowsUnder(
      this.groups.stats.active,
      (row): RowSource<{ epoch: object; ticks: number; counts: bigint[] }> | undefined => {
        const started = upToDate(row);
        const ofClass = (number: ServiceClass) =>
          started && { epoch: started, ticks: started.ticks, counts: started.data[number] };
        return started && numberedRows(() => ServiceClass.AbrAndUbr, ofClass);
      },
    );
    serveTable(this.context.tree, statsTable, classes, {
      createTime: ({ ticks }) => ticks,
      cells: ({ counts }) => counts[Count.Cells],
      cellsRollovers: wrapsOf(({ counts }) => counts[Count.Cells]),
      HCCells: ({ counts }) => counts[Count.Cells],
      numCallAttempts: ({ counts }) => counts[Count.Attempts],
      numCalls: ({ counts }) => counts[Count.Calls],
      connTime: ({ counts }) => counts[Count.Seconds],
    });
  }

  private serveTopN(): void {
    const { context, groups } = this;
    const controls: ControlRows<typeof topNControl, RepeatingReports<TopNValues>> = new ControlRows(
      topNControl,
      context,
      {
        memory: (values) => reportNeed(values, context.maxRows, 1),
        activate: (values, transaction, index) => {
          const [group] = index;
          if (transaction.origin === "manager" && !groups.matrix.willBeActive([group], transaction)) {
            throw new Refusal(ErrorStatus.InconsistentValue, `atmMatrixControlTable has no active row ${group}`);
          }
          const serviceClass = values.SClass === "cbrAndVbr" ? ServiceClass.CbrAndVbr : ServiceClass.AbrAndUbr;
          const grantedSize = (): number => controls.granted(index);
          return new RepeatingReports(values, grantedSize, context.dataClock, () => this.matrixOf(group), {
            counters: [Side.Out + RATE_BASES[values.rateBase]],
            accepts: (row) => row.key(MATRIX_CLASS_WORD) === serviceClass,
            opposite: OPPOSITE_KEY,
          });
        },
        read: reportColumns,
      },
    );
    const entries = rowsUnder(
      controls.active,
      (reports) => reports.rows,
      () => 2,
    );
    serveTable(context.tree, topNTable, entries, {
      srcAddress: ({ row }) => row.octets(FIRST_ADDRESS),
      dstAddress: ({ row }) => row.octets(SECOND_ADDRESS),
      rate: ({ growth }) => Math.min(growth[0], INTEGER32_MAX),
      reverseRate: ({ oppositeGrowth }) => Math.min(oppositeGrowth[0], INTEGER32_MAX),
    });
  }

  private matrixOf(index: number): Rankable | undefined {
    const { group, started } = this.groups.matrix.activityOf([index]) ?? {};
    if (!group || !started) return undefined;
    const rankable = this.rankables.get(started.data) ?? {
      table: started.data.table,
      async catchUp() {
        await Promise.all(group.ports.map(({ source }) => source.barrier()));
        group.accrue();
      },
    };
    this.rankables.set(started.data, rankable);
    return rankable;
  }
}

/** Port n starts in group n. `collect` holds the names that `--collect` takes. */
export function defaultAtmRows(ifIndex: number, collect: readonly string[]): DefaultRow[] {
  const settings = { owner: MONITOR };
  const collections = [
    ...(collect.includes("stats") ? [defaultRow(statsControl, [ifIndex], settings)] : []),
    ...(collect.includes("hosts") ? [defaultRow(hostControl, [ifIndex], settings)] : []),
    ...(collect.includes("matrix") ? [defaultRow(matrixControl, [ifIndex], settings)] : []),
  ];
  if (collections.length === 0) return [];
  return [
    defaultRow(portSelection, [ifIndex], { ...settings, collectGroup: ifIndex }),
    defaultRow(portGroup, [ifIndex], settings),
    ...collections,
  ];
}
