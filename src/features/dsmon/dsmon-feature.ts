import type { FeatureContext } from "../../engine/feature/context.ts";
import { collectedOn, feature } from "../../engine/feature/feature.ts";
import { defaultRow } from "../../snmp/control/saved-rows.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { MONITOR } from "../rmon/conventions.ts";
import { dscpDataset } from "./dscp-dataset.ts";
import { DscpStatistics } from "./dscp-statistics.ts";
import { capabilities, dsmonMib, statsControl } from "./dsmon-mib.ts";
import { DEFAULT_PROFILE } from "./group-assignments.ts";
import { ProfileLock } from "./profile-lock.ts";
import { Profiles } from "./profiles.ts";

function serveDsmon(context: FeatureContext): DscpStatistics {
  serveScalars(context.tree, capabilities, {
    capabilities: () => ["dsmonCounterAggControl", "dsmonStats", "dsmonStatsOvfl", "dsmonStatsHC", "dsmonCaps"],
  });
  const lock = new ProfileLock(context);
  const statistics = new DscpStatistics(context, new Profiles(context, lock), lock);
  lock.serve(statistics);
  return statistics;
}

export const dsmon = () =>
  feature({
    mibs: [dsmonMib],
    collects: [{ name: "dscp", isDefault: true, isReported: true }],
    defaultRows: (start) =>
      collectedOn(start, "dscp").map((ifIndex) =>
        defaultRow(statsControl, [ifIndex], { dataSource: ifIndex, aggProfile: DEFAULT_PROFILE, owner: MONITOR }),
      ),
    create: serveDsmon,
    start: (statistics) => statistics.start(),
    outputs: ({ controls }) => ({ datasets: [dscpDataset(controls)] }),
  });
