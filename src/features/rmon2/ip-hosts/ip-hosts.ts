import type { FeatureContext } from "../../../engine/feature/context.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { counter, wideHostCounts } from "../../rmon/collection.ts";
import { AddressCounter, FIRST_ADDRESS } from "../address-keys.ts";
import { createTimeOf, type LayeredRows, layeredRows, serveLayeredControl } from "../layered-collection.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { ipHostAnalyser } from "./ip-host-analyser.ts";
import { IP_HOST_COLUMNS } from "./ip-host-dataset.ts";
import { alHost, alHostHc, ipHostControl, nlHost, nlHostHc } from "./ip-hosts-mib.ts";

const columns = {
  inPkts: IP_HOST_COLUMNS.inFrames.read,
  outPkts: IP_HOST_COLUMNS.outFrames.read,
  inOctets: IP_HOST_COLUMNS.inOctets.read,
  outOctets: IP_HOST_COLUMNS.outOctets.read,
  createTime: createTimeOf,
};

export function serveIpHosts(context: FeatureContext, directory: ProtocolDirectory): LayeredRows {
  const { tree } = context;
  const controls = serveLayeredControl(context, directory, ipHostControl, {
    analyser: ipHostAnalyser,
    switchedBy: "hostConfig",
    lastCounter: AddressCounter.OutNonUnicast,
    orders: [[FIRST_ADDRESS]],
  });
  const { network, application } = layeredRows(controls, 0);
  serveTable(tree, nlHost, network, { ...columns, outMacNonUnicastPkts: counter(AddressCounter.OutNonUnicast) });
  serveTable(tree, nlHostHc, network, wideHostCounts(AddressCounter));
  serveTable(tree, alHost, application, columns);
  serveTable(tree, alHostHc, application, wideHostCounts(AddressCounter));
  return controls;
}
