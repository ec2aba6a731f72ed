// The textual conventions that many modules use.
import { type Column, type MibModule, readCreate } from "./declaration.ts";
import { UTF_8 } from "./set-rules.ts";
import {
  convention,
  counter64,
  enumeration,
  notNegative,
  objectIdentifier,
  octetString,
  restricted,
  type Syntax,
  sized,
  textString,
  timeTicks,
} from "./syntax.ts";

const TC = "SNMPv2-TC";

export const displayString = convention(TC, "DisplayString", sized(textString, 0, 255), "A line of text.", "255a");
export const physAddress = convention(TC, "PhysAddress", octetString, "A link-layer address.", "1x:");
export const macAddress = convention(TC, "MacAddress", sized(octetString, 6, 6), "An IEEE 802 address.", "1x:");
export const truthValue = convention(TC, "TruthValue", enumeration({ true: 1, false: 2 }), "Yes or no.");
export const timeStamp = convention(TC, "TimeStamp", timeTicks, "What sysUpTime was when something happened.");
export const timeInterval = convention(TC, "TimeInterval", notNegative, "Hundredths of a second.");
export const variablePointer = convention(TC, "VariablePointer", objectIdentifier, "An instance of an object.");
export const transportDomain = convention(TC, "TDomain", objectIdentifier, "A kind of transport, such as UDP.");

export const transportAddress: Syntax<Uint8Array> = {
  ...convention(TC, "TAddress", sized(octetString, 1, 255), "For UDP: the IP address, then two octets of port."),
  form: { kind: "endpoint" },
};

export const testAndIncr = convention(
  TC,
  "TestAndIncr",
  notNegative,
  "A lock. A SET succeeds only with the present value, and then raises it by one.",
);

export const dateAndTime = convention(
  TC,
  "DateAndTime",
  sized(octetString, 8, 11),
  "Year, month, day, hour, minute, second and tenths, then the offset from UTC.",
  "2d-1d-1d,1d:1d:1d.1d,1a1d:1d",
);

export const storageType = restricted(
  convention(
    TC,
    "StorageType",
    enumeration({ other: 1, volatile: 2, nonVolatile: 3, permanent: 4, readOnly: 5 }),
    "Whether a row is saved over a restart.",
  ),
  (type) => type === "volatile" || type === "nonVolatile",
  "a row can be only volatile or nonVolatile",
);

export function storage(id: number, name?: string): Column<ReturnType<typeof storageType.decode>, "read-create"> {
  return readCreate(id, storageType, "Whether this row is saved.", { name, default: "nonVolatile" });
}

export const FRAMEWORK = "SNMP-FRAMEWORK-MIB";
export const adminString = convention(FRAMEWORK, "SnmpAdminString", sized(textString, 0, 255), "UTF-8 text.", "255t");

/** For a type that its module defines in words as being like SnmpAdminString. */
export const utf8String: Syntax<Uint8Array> = { ...textString, setRule: UTF_8 };

export const engineId = convention(FRAMEWORK, "SnmpEngineID", octetString, "Identifies an SNMPv3 engine.");
export const securityModel = convention(
  FRAMEWORK,
  "SnmpSecurityModel",
  notNegative,
  "1 is SNMPv1's, 2 is SNMPv2c's, 3 is SNMPv3's, with users.",
);
export const securityLevel = convention(
  FRAMEWORK,
  "SnmpSecurityLevel",
  enumeration({ noAuthNoPriv: 1, authNoPriv: 2, authPriv: 3 }),
  "Whether messages are authenticated, and encrypted.",
);

export const gauge64 = convention("HCNUM-TC", "CounterBasedGauge64", counter64, "A 64-bit number that can also fall.");

/** Modules of which only types are needed. */
export const TYPE_MODULES: readonly MibModule[] = [
  {
    name: "HCNUM-TC",
    identity: "hcnumTC",
    description: "Types for 64-bit numbers (RFC 2856).",
    nodes: { hcnumTC: "1.3.6.1.2.1.78" },
    groups: [],
  },
];

export const EMPTY = new Uint8Array(0);

export function truth(value: boolean): "true" | "false" {
  return value ? "true" : "false";
}

/** Text as UTF-8, cut between two characters if it is longer than `maxOctets`. */
export function text(value: string, maxOctets = 255): Uint8Array {
  const octets = new Uint8Array(maxOctets);
  return octets.slice(0, new TextEncoder().encodeInto(value, octets).written);
}

/** A DateAndTime in the machine's time zone. */
export function localDateAndTime(date: Date): Uint8Array {
  const east = -date.getTimezoneOffset();
  const day = [date.getFullYear() >> 8, date.getFullYear(), date.getMonth() + 1, date.getDate()];
  const time = [date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds() / 100];
  return Uint8Array.of(...day, ...time, (east < 0 ? "-" : "+").charCodeAt(0), Math.abs(east) / 60, Math.abs(east) % 60);
}
