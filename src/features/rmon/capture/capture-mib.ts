import { PROBE_OBJECTS } from "../../../engine/feature/private-mib.ts";
import { controlTable } from "../../../snmp/control/control-table.ts";
import { fixedWhileActive, readCreate, readOnly, scalars, table } from "../../../snmp/smi/declaration.ts";
import {
  enumeration,
  INTEGER32_MAX,
  integer,
  integer32,
  notNegative,
  octetString,
  timeTicks,
} from "../../../snmp/smi/syntax.ts";
import { controlIndex, FRAMES, OCTETS, owner, status } from "../conventions.ts";
import { counterpartOf } from "../high-capacity.ts";

/** In place of a number of octets. */
export const AS_MUCH_AS_POSSIBLE = -1;

const fullAction = enumeration({ lockWhenFull: 1, wrapWhenFull: 2 });
const octets = (initial: number): { units: string; default: number } => ({ ...OCTETS, default: initial });

export const bufferControl = controlTable("bufferControl", "1.3.6.1.2.1.16.8.1", {
  description: "Each valid row keeps the frames that a channel accepts while it is on.",
  index: ["index"],
  status: status(13),
  columns: {
    index: readOnly(1, controlIndex, "The number of this row."),
    channelIndex: fixedWhileActive(2, controlIndex, "The channel."),
    fullStatus: readOnly(
      3,
      enumeration({ spaceAvailable: 1, full: 2 }),
      "Whether it has filled up since it last grew.",
    ),
    fullAction: readCreate(4, fullAction, "Whether a full buffer stops, or drops its oldest frames.", {
      default: "lockWhenFull",
    }),
    captureSliceSize: fixedWhileActive(5, notNegative, "How much of each frame is kept; 0 for all.", octets(100)),
    downloadSliceSize: readCreate(6, notNegative, "How much of each frame is served.", octets(100)),
    downloadOffset: readCreate(7, notNegative, "Where in the frame the served slice starts.", octets(0)),
    maxOctetsRequested: readCreate(
      8,
      integer(AS_MUCH_AS_POSSIBLE, INTEGER32_MAX),
      "Its size, with 32 octets for each frame; -1 for an equal share of what the others leave.",
      octets(AS_MUCH_AS_POSSIBLE),
    ),
    maxOctetsGranted: readOnly(9, integer32, "The size that is set aside for it, or -1.", OCTETS),
    capturedPackets: readOnly(10, integer32, "How many frames it holds.", FRAMES),
    turnOnTime: readOnly(11, timeTicks, "When the row became valid."),
    owner: owner(12),
  },
});

export const captureBuffer = table("captureBuffer", "1.3.6.1.2.1.16.8.2", {
  description: "The captured frames.",
  index: ["controlIndex", "index"],
  columns: {
    controlIndex: readOnly(1, controlIndex, "The row of bufferControlTable that holds the frame."),
    index: readOnly(2, integer(1, INTEGER32_MAX), "Numbers the buffer's frames from 1."),
    packetID: readOnly(3, integer32, "Orders the frames of one source, across buffers."),
    packetData: readOnly(4, octetString, "The download slice of the frame. It needs write access.", {
      secret: "packets",
    }),
    packetLength: readOnly(5, integer32, "Its whole length, with the FCS.", OCTETS),
    packetTime: readOnly(6, integer32, "When it came, after bufferControlTurnOnTime.", { units: "Milliseconds" }),
    packetStatus: readOnly(7, integer32, "As filterPktStatus, plus 8 on the first frame after a loss."),
  },
});

export const captureBufferHc = table("captureBufferHighCapacity", "1.3.6.1.2.1.16.8.3", {
  ...counterpartOf(captureBuffer),
  description: "Finer times for the frames of captureBufferTable.",
  prefix: "captureBuffer",
  columns: {
    packetHighCapacityTime: readOnly(
      1,
      integer(0, 999_999),
      "What to add to captureBufferPacketTime; whole microseconds.",
      {
        units: "nanoseconds",
      },
    ),
  },
});

export const CAPTURE_NODES = { rmonProbeCapture: `${PROBE_OBJECTS}.6` };

export const probeCapture = scalars("rmonProbeCapture", CAPTURE_NODES.rmonProbeCapture, {
  memoryLimit: readOnly(1, integer32, "How much all capture buffers together may hold.", OCTETS),
  memoryUsed: readOnly(2, integer32, "How much all capture buffers hold.", OCTETS),
});
