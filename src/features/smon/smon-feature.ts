import { collectedOn, feature } from "../../engine/feature/feature.ts";
import { monitorRow } from "../rmon/monitor-row.ts";
import { serveSmon } from "./smon.ts";
import { priorityControl, smonMib, vlanControl } from "./smon-mib.ts";
import { vlanDataset } from "./vlan-dataset.ts";

export const smon = () =>
  feature({
    mibs: [smonMib],
    collects: [{ name: "vlans", isDefault: true, isReported: true }],
    defaultRows: (start) =>
      collectedOn(start, "vlans").flatMap((ifIndex) =>
        [vlanControl, priorityControl].map((control) => monitorRow(control, ifIndex)),
      ),
    create: serveSmon,
    outputs: (controls) => ({ datasets: [vlanDataset(controls)] }),
  });
