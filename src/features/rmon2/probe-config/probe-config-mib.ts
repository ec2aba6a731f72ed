import { controlTable } from "../../../snmp/control/control-table.ts";
import { displayString } from "../../../snmp/smi/conventions.ts";
import { fixedWhileActive, readCreate, readOnly, readWrite, scalars } from "../../../snmp/smi/declaration.ts";
import { octetsRule } from "../../../snmp/smi/set-rules.ts";
import { bits, enumeration, octetString, restricted, sized, textString } from "../../../snmp/smi/syntax.ts";
import { owner } from "../../rmon/conventions.ts";
import { RMON, rowNumber, rowStatusAt } from "../../rmon/rmon2-conventions.ts";

/** The bits between the two runs are Token Ring's. */
export const SERVED_GROUPS = Object.fromEntries([
  ..."etherStats historyControl etherHistory alarm hosts hostTopN matrix filter capture event"
    .split(" ")
    .map((name, i) => [name, i]),
  ..."protocolDirectory protocolDistribution addressMapping nlHost nlMatrix alHost alMatrix usrHistory probeConfig"
    .split(" ")
    .map((name, i) => [name, 18 + i]),
]);

export const probeConfig = scalars("probe", `${RMON}.19`, {
  capabilities: readOnly(1, bits<string>(SERVED_GROUPS), "The groups of RMON and RMON2 that the probe serves."),
  softwareRev: readOnly(2, sized(displayString, 0, 15), "The version of rmon-probe."),
  hardwareRev: readOnly(3, sized(displayString, 0, 31), "Empty: the probe does not know its hardware."),
  dateTime: readOnly(4, sized(octetString, 8, 11), "The machine's time, as a DateAndTime. The probe does not set it."),
  resetControl: readWrite(
    5,
    enumeration({ running: 1, warmBoot: 2, coldBoot: 3 }),
    "A warm boot restarts the probe. A cold one also forgets all that managers have set.",
  ),
});

const protocol = restricted(enumeration({ ip: 1, ipx: 2 }), (name) => name === "ip", "traps are sent over IP only");
const udpAddress = {
  ...sized(octetString, 6, 6),
  form: { kind: "endpoint" },
  setRule: octetsRule((address) => address[4] + address[5] > 0, "nothing can be sent to port 0"),
} as const;

export const trapDest = controlTable("trapDest", `${RMON}.19.13`, {
  description: "Receivers of the SNMPv2c traps of events, by the events' community.",
  index: ["index"],
  status: rowStatusAt(6),
  columns: {
    index: rowNumber,
    community: fixedWhileActive(2, sized(textString, 0, 127), "The community of the events.", { secret: "community" }),
    protocol: readCreate(3, protocol, "Always ip.", { default: "ip" }),
    address: fixedWhileActive(4, udpAddress, "An IPv4 address, then two octets of UDP port."),
    owner: owner(5),
  },
});
