import type { FeatureContext } from "../../../engine/feature/context.ts";
import type { Ranked } from "../../../memory/ranking.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { INTEGER32_MAX } from "../../../snmp/smi/syntax.ts";
import { type RowSource, rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import { type Collection, controlRowIndex } from "../collection.ts";
import { HOST_ADDRESS, HostCounter } from "../hosts/host-analyser.ts";
import { type HostRows, hostLimit } from "../hosts/hosts.ts";
import { reportNeed } from "../report-run.ts";
import { progressColumns, Reports } from "../reports.ts";
import { hostTopNControl, hostTopNHc, hostTopNTable } from "./top-n-mib.ts";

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

export function serveTopN(context: FeatureContext, hosts: HostRows): void {
  const controls: ControlRows<typeof hostTopNControl, Reports<Values>> = new ControlRows(hostTopNControl, context, {
    memory: (values) => reportNeed(values, hostLimit(context), 1),
    activate(values, transaction, index) {
      if (transaction.origin === "manager" && !hosts.willBeActive([values.hostIndex], transaction)) {
        throw new Refusal(ErrorStatus.InconsistentValue, `hostControlTable has no valid row ${values.hostIndex}`);
      }
      const table = (): Collection | undefined => hosts.activityOf([values.hostIndex]);
      const by = { counters: [COUNTERS[values.rateBase]] };
      return new Reports(values, () => controls.granted(index), context.dataClock, table, by);
    },
    read: progressColumns,
  });
  const entries = (isWide: boolean): RowSource<Ranked> =>
    rowsUnder(controls.active, ({ rows, values }) =>
      values.rateBase.startsWith("hostTopNHC") === isWide ? rows : undefined,
    );
  serveTable(context.tree, hostTopNTable, entries(false), {
    report: controlRowIndex,
    index: (_, index) => index[1],
    address: ({ row }) => row.octets(HOST_ADDRESS),
    rate: ({ growth }) => Math.min(growth[0], INTEGER32_MAX),
  });
  serveTable(context.tree, hostTopNHc, entries(true), {
    address: ({ row }) => row.octets(HOST_ADDRESS),
    baseRate: ({ growth: [growth] }) => growth >>> 0,
    overflowRate: ({ growth: [growth] }) => Math.floor(growth / 2 ** 32),
    rate: ({ growth: [growth] }) => BigInt(growth),
  });
}
