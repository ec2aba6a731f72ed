// What the tables of CISCO-DSL-PROVISION-MIB share.
import type { RowLifecycle } from "../../snmp/control/row-lifecycle.ts";
import { rowStatus } from "../../snmp/control/row-status.ts";
import { displayString } from "../../snmp/smi/conventions.ts";
import { columnsIn, notAccessible, readOnly, table } from "../../snmp/smi/declaration.ts";
import { enumeration, INTEGER32_MAX, integer, ipAddress, restricted, sized } from "../../snmp/smi/syntax.ts";

export const DSL = "1.3.6.1.4.1.9.10.30.1";
export const SLOT = 1;
export const STORED = "Stored only: the wire does not show it.";

export const slots = table("cdslNrpIpAddress", `${DSL}.1.3`, {
  description: "The probe, as the routing processor in slot 1.",
  prefix: "cdslNrp",
  index: ["slotIndex"],
  columns: {
    slotIndex: notAccessible(
      1,
      restricted(integer(1, INTEGER32_MAX), (slot) => slot === SLOT, "the probe is slot 1"),
      "Always 1.",
    ),
    ipAddress: readOnly(2, ipAddress, "The probe's own address, if it is one of IPv4."),
  },
});

export const bySlot = columnsIn(slots, "slotIndex");
export const shortText = sized(displayString, 0, 32);
export const shortName = sized(displayString, 1, 32);

/** A row that is made without a status is active. */
export const activeByDefault: RowLifecycle<ReturnType<typeof rowStatus.statusOf>> = {
  ...rowStatus,
  stateWithoutStatus: (state) => (state === "absent" ? "active" : state),
};

export const qosType = enumeration({ ubrDefault: 0, cbr: 1, ubr: 2, ubrPlus: 3, vbrRt: 4, vbrNrt: 5, abr: 6, max: 7 });
export const muxLinkType = enumeration({ ip: 1, ppp: 2 });
export const threeWay = enumeration({ false: 0, true: 1, unknown: 2 });
export const encapsulation = enumeration({
  default: 0,
  aal5snap: 1,
  aal5mux: 2,
  aal5nlpid: 3,
  aal34smds: 4,
  aal5ilmi: 5,
  aal5qsaal: 6,
  aal5ciscoppp: 7,
});

/** In kbit/s: the greatest rate that the MIB has, which stands for no limit. */
export const LINE_RATE = 155_000;
