import { type DataClock, toTicks } from "../../../clock/clock.ts";
import type { Ranked } from "../../../memory/ranking.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { INTEGER32_MAX } from "../../../snmp/smi/syntax.ts";
import { numberedRows, type RowSource, rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import { type Collection, controlRowIndex } from "../../collection.ts";
import type { ModuleContext } from "../../context.ts";
import { type Rankable, ReportRun, reportNeed, wantedSize } from "../../report-run.ts";
import { HOST_ADDRESS, HostCounter } from "../hosts/host-collector.ts";
import { type HostRows, hostLimit } from "../hosts/hosts.ts";
import { hostTopNControl, hostTopNTable } from "./top-n-mib.ts";

type Values = RowValues<typeof hostTopNControl>;

const COUNTERS: Readonly<Record<Values["rateBase"], HostCounter>> = {
  hostTopNInPkts: HostCounter.InFrames,
  hostTopNOutPkts: HostCounter.OutFrames,
  hostTopNInOctets: HostCounter.InOctets,
  hostTopNOutOctets: HostCounter.OutOctets,
  hostTopNOutErrors: HostCounter.OutErrors,
  hostTopNOutBroadcastPkts: HostCounter.OutBroadcast,
  hostTopNOutMulticastPkts: HostCounter.OutMulticast,
  hostTopNHCInPkts: HostCounter.InFrames,
  hostTopNHCOutPkts: HostCounter.OutFrames,
  hostTopNHCInOctets: HostCounter.InOctets,
  hostTopNHCOutOctets: HostCounter.OutOctets,
};

/** The reports of one control row: the one under way, or the last that was finished. */
class HostReports {
  run: ReportRun | undefined;
  private entries: readonly Ranked[] = [];
  /** Weak, so that a report does not keep the memory of a host table that was removed. */
  private entriesFrom: WeakRef<Rankable> | undefined;

  constructor(
    private values: Values,
    readonly grantedSize: () => number,
    private readonly hosts: HostRows,
    private readonly clock: DataClock,
  ) {}

  /** A report goes with the host table that it ranked (RFC 2819, hostControlStatus). */
  readonly rows = numberedRows(
    () => {
      const collection = this.collection();
      return collection && collection === this.entriesFrom?.deref() ? this.entries.length : 0;
    },
    (rank) => this.entries[rank - 1],
  );

  get isHighCapacity(): boolean {
    return this.values.rateBase.startsWith("hostTopNHC");
  }

  start(): Promise<void> | undefined {
    const { timeRemaining, rateBase } = this.values;
    this.run?.cancel();
    if (timeRemaining === 0) return undefined;
    this.entries = [];
    this.run = new ReportRun(this.clock, {
      collection: () => this.collection(),
      by: { counters: [COUNTERS[rateBase]] },
      startedAt: this.clock.now(),
      seconds: timeRemaining,
      size: this.grantedSize,
      finish: (entries, collection) => {
        this.entries = entries;
        this.entriesFrom = collection && new WeakRef(collection);
      },
    });
    return this.run.start();
  }

  update(values: Values, written: ReadonlySet<string>): Promise<void> | undefined {
    this.values = values;
    this.entries = this.entries.slice(0, this.grantedSize());
    return written.has("timeRemaining") ? this.start() : undefined;
  }

  stop(): void {
    this.run?.cancel();
  }

  private collection(): Collection | undefined {
    return this.hosts.activityOf([this.values.hostIndex]);
  }
}

/** Returns the rows of the 64-bit reports, which HC-RMON-MIB serves. */
export function serveTopN(context: ModuleContext, hosts: HostRows): RowSource<Ranked> {
  const controls: ControlRows<typeof hostTopNControl, HostReports> = new ControlRows(hostTopNControl, context, {
    memory: (values) => reportNeed(values, hostLimit(context), 1),
    activate(values, transaction, index) {
      if (transaction.origin === "manager" && !hosts.willBeActive([values.hostIndex], transaction)) {
        throw new Refusal(ErrorStatus.InconsistentValue, `hostControlTable has no valid row ${values.hostIndex}`);
      }
      return new HostReports(values, () => controls.granted(index), hosts, context.dataClock);
    },
    read: {
      timeRemaining: (reports, { timeRemaining }) => (reports ? (reports.run?.secondsLeft ?? 0) : timeRemaining),
      duration: (_, { timeRemaining }) => timeRemaining,
      grantedSize: (reports, values) => reports?.grantedSize() ?? wantedSize(values),
      startTime: (reports) => toTicks(reports?.run?.startedAt ?? 0),
    },
  });
  const entries = rowsUnder(controls.active, (reports) => (reports.isHighCapacity ? undefined : reports.rows));
  serveTable(context.tree, hostTopNTable, entries, {
    report: controlRowIndex,
    index: (_, index) => index[1],
    address: ({ row }) => row.octets(HOST_ADDRESS),
    rate: ({ growth }) => Math.min(growth[0], INTEGER32_MAX),
  });
  return rowsUnder(controls.active, (reports) => (reports.isHighCapacity ? reports.rows : undefined));
}
