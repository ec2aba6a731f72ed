import { feature } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import { HC_RMON_MIB, RMON2_MIB } from "../../rmon/rmon-modules.ts";
import { serveUserHistory } from "./user-history.ts";
import { userHistory, userHistoryControl, userHistoryHc, userHistoryObject } from "./user-history-mib.ts";

export const userHistories = () =>
  feature({
    mibs: [
      partOf(RMON2_MIB, [userHistoryControl, userHistoryObject, userHistory]),
      partOf(HC_RMON_MIB, [userHistoryHc]),
    ],
    create: serveUserHistory,
  });
