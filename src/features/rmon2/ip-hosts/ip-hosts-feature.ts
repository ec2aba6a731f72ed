import { feature, type Provider } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { HC_RMON_MIB, RMON2_MIB } from "../../rmon/rmon-modules.ts";
import { APPLICATIONS, defaultLayeredRows } from "../layered-collection.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { ipHostDataset } from "./ip-host-dataset.ts";
import { serveIpHosts } from "./ip-hosts.ts";
import { alHost, alHostHc, ipHostControl, nlHost, nlHostHc } from "./ip-hosts-mib.ts";

export const ipHosts = (directory: Provider<ProtocolDirectory>) =>
  feature({
    mibs: [partOf(RMON2_MIB, [ipHostControl, nlHost, alHost]), partOf(HC_RMON_MIB, [nlHostHc, alHostHc])],
    collects: [{ name: "ip-hosts", isDefault: true, isReported: true }, APPLICATIONS],
    defaultRows: (start) => defaultLayeredRows(ipHostControl, "ip-hosts", start),
    create: (context) => serveIpHosts(context, directory.of(context)),
    outputs: (controls) => ({ datasets: [ipHostDataset(controls)] }),
  });
