// The form in which settings are saved. Default rows and the config file are turned into the same form, so that one
// piece of code puts them all in place at start-up. Released state files hold it: it can only be added to.
import { isUtf8 } from "node:buffer";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import { formatOid, type Oid, oid } from "../wire/oid.ts";
import { Tag, type Value } from "../wire/value.ts";

/** A number; an OID in dotted form; or octets, as text if they are that. The object's type tells the strings apart. */
export type Plain = number | string | { readonly hex: string };

export interface SavedRow {
  readonly active: boolean;
  /** By object name. */
  readonly columns: Readonly<Record<string, Plain>>;
}

export type Setting = SavedRow | { readonly value: Plain };

/**
 * Why a key has no setting to save, which decides what the next start makes of a default or configured row.
 * - removed: a manager has removed it, and it stays away.
 * - reverted: all that is saved under the key is dropped, so the row comes back as it is declared.
 * - volatile: a saved row is dropped, but a manager's earlier removal stands.
 * - suspended: the probe has removed it for this run only, so what is saved stays as it is.
 */
export type Unsaved = "removed" | "reverted" | "volatile" | "suspended";

/** By key. Undefined is the same as "removed". */
export type SettingChanges = Map<string, Setting | Unsaved | undefined>;

export interface SettingStore {
  /** Settles once the changes would survive a crash. If it rejects, they are not saved. */
  save(changes: SettingChanges): Promise<void>;
  /** The keys that the probe has removed and the next start brings back. A change makes a new array. */
  readonly keysDueBack?: readonly string[];
}

/** A table's name or an object's, and an index: "alarmTable.5", "sysName.0". */
export function settingKey(name: string, index: Oid): string {
  return `${name}.${formatOid(index)}`;
}

export function toPlain({ value }: Value): Plain {
  if (typeof value !== "object") return Number(value);
  if (!(value instanceof Uint8Array)) return formatOid(value);
  const octets = Buffer.from(value);
  return isUtf8(octets) && !octets.some((octet) => octet < 0x20) ? octets.toString() : { hex: octets.toString("hex") };
}

/** Throws a Refusal if it cannot be a value of this type. */
export function fromPlain(tag: Tag, plain: Plain): Value {
  if (typeof plain === "number") {
    if ((tag === Tag.Integer || tag === Tag.Gauge32 || tag === Tag.TimeTicks) && Number.isInteger(plain)) {
      return { tag, value: plain };
    }
  } else if (tag === Tag.OctetString || tag === Tag.IpAddress) {
    return {
      tag,
      value: Uint8Array.from(typeof plain === "string" ? Buffer.from(plain) : Buffer.from(plain.hex, "hex")),
    };
  } else if (tag === Tag.ObjectIdentifier && typeof plain === "string" && /^\d+(\.\d+)*$/.test(plain)) {
    return { tag, value: oid(plain) };
  }
  throw new Refusal(ErrorStatus.WrongType, `${JSON.stringify(plain)} has the wrong type`);
}
