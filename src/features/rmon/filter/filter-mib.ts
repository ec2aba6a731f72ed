import { ROOT } from "../../../engine/feature/private-mib.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { displayString, EMPTY } from "../../../snmp/smi/conventions.ts";
import { columnsIn, fixedWhileActive, notification, readCreate, readOnly } from "../../../snmp/smi/declaration.ts";
import {
  counter32,
  enumeration,
  integer32,
  notNegative,
  octetString,
  type Syntax,
  sized,
} from "../../../snmp/smi/syntax.ts";
import { oid } from "../../../snmp/wire/oid.ts";
import { ADDED_COLUMNS, rmon2Addition } from "../control-additions.ts";
import { controlIndex, eventIndex, FRAMES, OCTETS, owner, status, ZERO } from "../conventions.ts";

const pattern = sized(octetString, 0, 1518);
const sourceNumber: Syntax<number> = { ...controlIndex, form: { kind: "source" } };
const acceptType = enumeration({ acceptMatched: 1, acceptFailed: 2 });
const eventStatus = enumeration({ eventReady: 1, eventFired: 2, eventAlwaysReady: 3 });
const NONE = { default: EMPTY };

/** RMON2 adds these two, in filter2Table. Unlike the pattern, they may change while the filter is valid. */
const PROTOCOL_FILTERS = {
  protocolDirDataLocalIndex: readCreate(
    1,
    notNegative,
    "The frame must be of this protocol, and the offset counts from that protocol's start; or 0.",
    ZERO,
  ),
  protocolDirLocalIndex: readCreate(2, notNegative, "The frame must be of this protocol; or 0.", ZERO),
};
const IN_FILTER2 = { parent: oid("1.3.6.1.2.1.16.7.4.1") };

export const filter = controlTable("filter", "1.3.6.1.2.1.16.7.1", {
  description: "Patterns for a channel. A frame matches a filter if both its data and its status do.",
  index: ["index"],
  status: status(11),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    channelIndex: readCreate(2, controlIndex, "The channel that uses this filter."),
    pktDataOffset: fixedWhileActive(3, notNegative, "Where in the frame the data starts.", { ...OCTETS, ...ZERO }),
    pktData: fixedWhileActive(4, pattern, "The data. A frame that ends before it does not match.", NONE),
    pktDataMask: fixedWhileActive(5, pattern, "The bits of the data that matter; ones beyond its end.", NONE),
    pktDataNotMask: fixedWhileActive(6, pattern, "Bits of which one must differ; the rest must be equal.", NONE),
    pktStatus: fixedWhileActive(7, integer32, "The status: 1 for too long, 2 for too short, 4 for damaged.", ZERO),
    pktStatusMask: fixedWhileActive(8, integer32, "The bits of the status that matter.", ZERO),
    pktStatusNotMask: fixedWhileActive(9, integer32, "Bits of which one must differ; the rest must be equal.", ZERO),
    owner: owner(10),
    protocolDirDataLocalIndex: { ...PROTOCOL_FILTERS.protocolDirDataLocalIndex, ...IN_FILTER2 },
    protocolDirLocalIndex: { ...PROTOCOL_FILTERS.protocolDirLocalIndex, ...IN_FILTER2 },
  },
});

export const channel = controlTable("channel", "1.3.6.1.2.1.16.7.2", {
  description: "Each valid row picks frames of a source by its filters, for capture buffers and an event.",
  index: ["index"],
  status: status(12),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    ifIndex: fixedWhileActive(2, sourceNumber, "The source."),
    acceptType: fixedWhileActive(3, acceptType, "Whether it takes frames that match some filter, or none.", {
      default: "acceptMatched",
    }),
    dataControl: readCreate(4, enumeration({ on: 1, off: 2 }), "While it is off, frames are only counted.", {
      default: "off",
    }),
    turnOnEventIndex: fixedWhileActive(5, eventIndex, "The event that turns it on, or 0.", ZERO),
    turnOffEventIndex: fixedWhileActive(6, eventIndex, "The event that turns it off, or 0.", ZERO),
    eventIndex: fixedWhileActive(7, eventIndex, "The event that a frame fires while it is on, or 0.", ZERO),
    eventStatus: readCreate(8, eventStatus, "When it is ready, one frame fires the event and makes it fired.", {
      default: "eventReady",
    }),
    matches: readOnly(9, counter32, "Frames that it accepted, on or off.", FRAMES),
    description: readCreate(10, sized(displayString, 0, 127), "A remark.", NONE),
    owner: owner(11),
  },
});

export const channel2 = rmon2Addition(channel, "7.3", ADDED_COLUMNS);
/** Its columns are settings of filterTable's rows, and are served with those. */
export const filter2 = rmon2Addition(filter, "7.4", PROTOCOL_FILTERS);

export const channelMatch = notification(
  "rmonProbeChannelMatch",
  `${ROOT}.0.1`,
  "A channel that is on accepted a frame, and its event asks for a trap.",
  columnsIn(channel, "index", "matches", "description"),
);
