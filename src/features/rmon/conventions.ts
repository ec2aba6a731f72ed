// What the tables of RMON, and of the modules that extend it, have in common.
import { entryStatus } from "../../snmp/control/entry-status.ts";
import type { RowLifecycle } from "../../snmp/control/row-lifecycle.ts";
import { EMPTY, text } from "../../snmp/smi/conventions.ts";
import { type Column, readCreate } from "../../snmp/smi/declaration.ts";
import { convention, gauge32, integer, type Syntax, sized, textString } from "../../snmp/smi/syntax.ts";

export const controlIndex = integer(1, 65_535);

/** Names a row of eventTable; 0 names none. */
export const eventIndex = integer(0, 65_535);

export const ownerString = convention(
  "RMON-MIB",
  "OwnerString",
  sized(textString, 0, 127),
  "Who made a control row. The probe's own rows belong to 'monitor'.",
  "127t",
);

/** On the wire it is a gauge, but it wraps as a counter does. */
export const zeroBasedCounter32: Syntax<number | bigint> = {
  ...convention("RMON2-MIB", "ZeroBasedCounter32", gauge32, "A counter that starts at 0 with its row."),
  encode: (count) => gauge32.encode(BigInt.asUintN(32, BigInt(count))),
};

/** The owner of the rows that the probe makes itself. */
export const MONITOR = text("monitor");

export function owner(id: number, name?: string): Column<Uint8Array, "read-create"> {
  return readCreate(id, ownerString, "Who made this row.", { name, default: EMPTY });
}

export function status(id: number, name?: string): { id: number; name?: string; lifecycle: RowLifecycle } {
  return { id, name, lifecycle: entryStatus };
}

export const FRAMES = { units: "Packets" };
export const OCTETS = { units: "Octets" };
export const SECONDS = { units: "Seconds" };
export const ZERO = { default: 0 };

/** The owner of the demo's extra rows, and the first of their indexes, far from those that people try first. */
export const DEMO_OWNER = text("monitor: demo");
export const DEMO_INDEX = 60_001;
