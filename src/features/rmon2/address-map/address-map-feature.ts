import { collectedOn, feature, type Provider } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { monitorRow } from "../../rmon/monitor-row.ts";
import { RMON2_MIB } from "../../rmon/rmon-modules.ts";
import type { ProtocolDirectory } from "../protocol-directory.ts";
import { addressDataset } from "./address-dataset.ts";
import { AddressMap } from "./address-map.ts";
import { addressMap, addressMapControl, addressMapScalars } from "./address-map-mib.ts";

export const addresses = (directory: Provider<ProtocolDirectory>) =>
  feature({
    mibs: [partOf(RMON2_MIB, [addressMapScalars, addressMapControl, addressMap])],
    collects: [{ name: "addresses", isDefault: true }],
    defaultRows: (start) => collectedOn(start, "addresses").map((ifIndex) => monitorRow(addressMapControl, ifIndex)),
    create: (context) => new AddressMap(context, directory.of(context)),
    outputs: (map) => ({ datasets: [addressDataset(map)] }),
  });
