import { controlTable } from "../../../snmp/control/control-table.ts";
import { displayString, EMPTY } from "../../../snmp/smi/conventions.ts";
import { readCreate, readOnly, table } from "../../../snmp/smi/declaration.ts";
import { enumeration, INTEGER32_MAX, integer, sized, textString, timeTicks } from "../../../snmp/smi/syntax.ts";
import { controlIndex, owner, status } from "../conventions.ts";

const eventType = enumeration({ none: 1, log: 2, snmptrap: 3, logandtrap: 4 });

export const event = controlTable("event", "1.3.6.1.2.1.16.9.1", {
  description: "What to do when an alarm or a channel fires. Any valid event can also turn channels on and off.",
  index: ["index"],
  status: status(7),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    description: readCreate(2, sized(displayString, 0, 127), "A remark.", { default: EMPTY }),
    type: readCreate(3, eventType, "Whether it is written to logTable, sent, or both.", { default: "none" }),
    community: readCreate(4, sized(textString, 0, 127), "The community of its traps, if not the receiver's own.", {
      default: EMPTY,
      secret: "community",
    }),
    lastTimeSent: readOnly(5, timeTicks, "When it last fired; 0 if it has not."),
    owner: owner(6),
  },
});

export const logTable = table("log", "1.3.6.1.2.1.16.9.2", {
  description: "The latest firings of each event that is logged.",
  index: ["eventIndex", "index"],
  columns: {
    eventIndex: readOnly(1, controlIndex, "The row of eventTable that fired."),
    index: readOnly(2, integer(1, INTEGER32_MAX), "Numbers the event's entries from 1."),
    time: readOnly(3, timeTicks, "When it fired."),
    description: readOnly(4, displayString, "What made it fire."),
  },
});
