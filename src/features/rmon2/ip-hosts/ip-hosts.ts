import type { FeatureContext } from "../../../engine/context.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { counter, wideHostCounts } from "../../rmon/collection.ts";
import { alHostTwin, nlHostTwin } from "../../rmon/media-independent/rmon2-twins-mib.ts";
import { AddressCounter, FIRST_ADDRESS } from "../address-keys.ts";
import type { Directory } from "../directory/directory.ts";
import { createTimeOf, type LayeredRows, layeredRows, serveLayeredControl } from "../layered-collection.ts";
import { alHost, ipHostControl, nlHost } from "./ip-hosts-mib.ts";

const columns = {
  inPkts: counter(AddressCounter.InFrames),
  outPkts: counter(AddressCounter.OutFrames),
  inOctets: counter(AddressCounter.InOctets),
  outOctets: counter(AddressCounter.OutOctets),
  createTime: createTimeOf,
};

export function serveIpHosts(context: FeatureContext, directory: Directory): LayeredRows {
  const { tree } = context;
  const controls = serveLayeredControl(context, directory, ipHostControl, {
    collector: "ipHosts",
    obeys: "hostConfig",
    lastCounter: AddressCounter.OutNonUnicast,
    orders: [[FIRST_ADDRESS]],
  });
  const { network, application } = layeredRows(controls, 0);
  serveTable(tree, nlHost, network, { ...columns, outMacNonUnicastPkts: counter(AddressCounter.OutNonUnicast) });
  serveTable(tree, nlHostTwin, network, wideHostCounts(AddressCounter));
  serveTable(tree, alHost, application, columns);
  serveTable(tree, alHostTwin, application, wideHostCounts(AddressCounter));
  return controls;
}
