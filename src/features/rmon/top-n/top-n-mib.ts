import { controlTable } from "../../../snmp/control/control-table.ts";
import { gauge64 } from "../../../snmp/smi/conventions.ts";
import { fixedWhileActive, readCreate, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { enumeration, gauge32, integer32, notNegative, octetString, timeTicks } from "../../../snmp/smi/syntax.ts";
import { controlIndex, owner, SECONDS, status } from "../conventions.ts";
import { counterpartOf } from "../high-capacity.ts";

const rateBase = enumeration({
  hostTopNInPkts: 1,
  hostTopNOutPkts: 2,
  hostTopNInOctets: 3,
  hostTopNOutOctets: 4,
  hostTopNOutErrors: 5,
  hostTopNOutBroadcastPkts: 6,
  hostTopNOutMulticastPkts: 7,
  hostTopNHCInPkts: 8,
  hostTopNHCOutPkts: 9,
  hostTopNHCInOctets: 10,
  hostTopNHCOutOctets: 11,
});

export const hostTopNControl = controlTable("hostTopNControl", "1.3.6.1.2.1.16.5.1", {
  description: "Each valid row makes reports of the hosts in which one counter grew most.",
  prefix: "hostTopN",
  index: ["controlIndex"],
  status: status(10),
  columns: {
    controlIndex: readOnly(1, controlIndex, "The number of this row."),
    hostIndex: fixedWhileActive(2, controlIndex, "The row of hostControlTable whose hosts are ranked."),
    rateBase: fixedWhileActive(3, rateBase, "The counter to rank by. The HC ones report in hostTopNHighCapacityTable."),
    timeRemaining: readCreate(4, notNegative, "Setting it starts a report of this many seconds. Then it counts down.", {
      ...SECONDS,
      default: 0,
    }),
    duration: readOnly(5, integer32, "What hostTopNTimeRemaining was last set to.", SECONDS),
    requestedSize: readCreate(6, notNegative, "How many hosts a report should have.", { default: 10 }),
    grantedSize: readOnly(7, integer32, "How many hosts a report has at most."),
    startTime: readOnly(8, timeTicks, "When the latest report was started."),
    owner: owner(9),
  },
});

export const hostTopNTable = table("hostTopN", "1.3.6.1.2.1.16.5.2", {
  description: "The finished reports.",
  index: ["report", "index"],
  columns: {
    report: readOnly(1, controlIndex, "The row of hostTopNControlTable that made the report."),
    index: readOnly(2, controlIndex, "The host's rank, from 1."),
    address: readOnly(3, octetString, "The host's MAC address."),
    rate: readOnly(4, integer32, "How much its counter grew during the report, up to 2147483647."),
  },
});

export const hostTopNHc = table("hostTopNHighCapacity", "1.3.6.1.2.1.16.5.3", {
  ...counterpartOf(hostTopNTable),
  description: "The finished reports whose rate base is one of the HC ones.",
  columns: {
    address: readOnly(1, octetString, "The host's MAC address."),
    baseRate: readOnly(2, gauge32, "The low 32 bits of hostTopNHighCapacityRate."),
    overflowRate: readOnly(3, gauge32, "Its high 32 bits."),
    rate: readOnly(4, gauge64, "How much the host's counter grew during the report."),
  },
});
