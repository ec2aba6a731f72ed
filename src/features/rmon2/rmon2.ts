import type { FeatureContext } from "../../engine/context.ts";
import { type DefaultRow, defaultRow } from "../../snmp/control/saved-rows.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { MONITOR } from "../rmon/conventions.ts";
import type { Rmon } from "../rmon/rmon.ts";
import { noneDropped } from "../rmon/rmon2-conventions.ts";
import { channel2, etherStats2, historyControl2, hostControl2, matrixControl2 } from "./additions-mib.ts";
import { AddressMap } from "./address-map/address-map.ts";
import { addressMapControl } from "./address-map/address-map-mib.ts";
import { Directory } from "./directory/directory.ts";
import { type DistributionRows, serveDistribution } from "./distribution/distribution.ts";
import { distributionControl } from "./distribution/distribution-mib.ts";
import { serveIpHosts } from "./ip-hosts/ip-hosts.ts";
import { ipHostControl } from "./ip-hosts/ip-hosts-mib.ts";
import { serveIpMatrix } from "./ip-matrix/ip-matrix.ts";
import { ipMatrixControl } from "./ip-matrix/ip-matrix-mib.ts";
import { serveIpTopN } from "./ip-matrix/top-n.ts";
import type { LayeredRows } from "./layered-collection.ts";
import { serveProbeConfig } from "./probe-config/probe-config.ts";
import { serveUserHistory } from "./user-history/user-history.ts";

/** RMON2-MIB, with the HC-RMON twins of its tables. */
export class Rmon2 {
  readonly directory: Directory;
  readonly distribution: DistributionRows;
  readonly addressMap: AddressMap;
  readonly hosts: LayeredRows;
  readonly matrix: LayeredRows;

  constructor(context: FeatureContext, rmon: Rmon, notifier: Notifier) {
    const directory = new Directory(context);
    this.directory = directory;
    this.distribution = serveDistribution(context, directory);
    this.addressMap = new AddressMap(context, directory);
    this.hosts = serveIpHosts(context, directory);
    this.matrix = serveIpMatrix(context, directory);
    serveIpTopN(context, directory, this.matrix);
    serveUserHistory(context);
    serveProbeConfig(context, notifier);
    serveAdditions(context, rmon);
    rmon.channels.directory = () => directory.plan;
    directory.onChange = () => rmon.channels.replan();
  }
}

function serveAdditions({ tree }: FeatureContext, rmon: Rmon): void {
  const columns = { droppedFrames: noneDropped, createTime: (row: { activatedAt?: number }) => row.activatedAt ?? 0 };
  serveTable(tree, etherStats2, rmon.statistics.all, columns);
  serveTable(tree, historyControl2, rmon.history.all, { droppedFrames: noneDropped });
  serveTable(tree, hostControl2, rmon.hosts.all, columns);
  serveTable(tree, matrixControl2, rmon.matrix.all, columns);
  serveTable(tree, channel2, rmon.channels.rows.all, columns);
}

/** By the names that `--collect` takes. */
export function defaultRmon2Rows(
  ifIndex: number,
  hasApplications: boolean,
): Record<"protocols" | "addresses" | "ip-hosts" | "ip-matrix", DefaultRow[]> {
  const settings = { dataSource: ifIndex, owner: MONITOR };
  const layered = { ...settings, alMaxDesiredEntries: hasApplications ? -1 : 0 };
  return {
    protocols: [defaultRow(distributionControl, [ifIndex], settings)],
    addresses: [defaultRow(addressMapControl, [ifIndex], settings)],
    "ip-hosts": [defaultRow(ipHostControl, [ifIndex], layered)],
    "ip-matrix": [defaultRow(ipMatrixControl, [ifIndex], layered)],
  };
}
