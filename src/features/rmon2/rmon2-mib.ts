import type { MibModule } from "../../snmp/smi/declaration.ts";
import { MODULE, RMON } from "../rmon/rmon2-conventions.ts";
import * as additions from "./additions-mib.ts";
import { addressMap, addressMapControl, addressMapScalars } from "./address-map/address-map-mib.ts";
import { directoryScalars, protocolDir } from "./directory/directory-mib.ts";
import { distribution, distributionControl } from "./distribution/distribution-mib.ts";
import { alHost, ipHostControl, nlHost } from "./ip-hosts/ip-hosts-mib.ts";
import * as matrix from "./ip-matrix/ip-matrix-mib.ts";
import { alTopN, alTopNControl, nlTopN, nlTopNControl } from "./ip-matrix/top-n-mib.ts";
import { probeConfig, trapDest } from "./probe-config/probe-config-mib.ts";
import { userHistory, userHistoryControl, userHistoryObject } from "./user-history/user-history-mib.ts";

const GROUPS = "protocolDir protocolDist addressMap nlHost nlMatrix alHost alMatrix usrHistory probeConfig".split(" ");

export const rmon2Mib: MibModule = {
  name: MODULE,
  identity: "rmon2MIB",
  description: "Remote monitoring by protocol and network address (RFC 4502).",
  nodes: { rmon2MIB: `${RMON}.20.7`, ...Object.fromEntries(GROUPS.map((name, i) => [name, `${RMON}.${11 + i}`])) },
  // biome-ignore format: a group a line
  groups: [
    ...Object.values(additions),
    directoryScalars, protocolDir,
    distributionControl, distribution,
    addressMapScalars, addressMapControl, addressMap,
    ipHostControl, nlHost, alHost,
    ...Object.values(matrix), nlTopNControl, nlTopN, alTopNControl, alTopN,
    userHistoryControl, userHistoryObject, userHistory,
    probeConfig, trapDest,
  ],
};
