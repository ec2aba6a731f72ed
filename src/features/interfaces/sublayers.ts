// Interfaces that the probe learns from a source's frames, such as PPP links. They are rows of ifTable above the source.
import type { DataSource } from "../../engine/data-source.ts";
import type { ValueOf } from "../../snmp/smi/declaration.ts";
import type { Indexed } from "../../snmp/tree/row-sources.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import type { ifTable } from "./interfaces-mib.ts";

export interface Sublayer {
  /** Higher than that of any source. */
  readonly ifIndex: number;
  readonly source: DataSource;
  readonly name: string;
  readonly isUp: boolean;
  /** When it last went up or down, in milliseconds on the data clock. */
  readonly changedAt: number;
  readonly ifType: ValueOf<typeof ifTable.columns.type>;
  /** The MIB module that has more about it. */
  readonly specific: Oid;
  readonly mtu: number;
  readonly physAddress: Uint8Array;
  readonly errors: number;
  /** What it has received and sent. */
  readonly counts: Readonly<Record<`${"in" | "out"}${"Frames" | "Octets"}`, number>>;
}

export interface Sublayers {
  readonly size: number;
  /** When a sublayer was last added or removed, in milliseconds on the data clock. */
  readonly changedAt: number;
  get(index: Oid): Sublayer | undefined;
  next(index: Oid): Indexed<Sublayer> | undefined;
  countOn(source: DataSource): number;
  /** The listener is called after a sublayer may have gone up or down. */
  onChange(listener: (sublayer: Sublayer, time: number) => void): void;
}
