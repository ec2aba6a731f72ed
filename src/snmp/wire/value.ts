import type { Oid } from "./oid.ts";

export enum Tag {
  Integer = 0x02,
  OctetString = 0x04,
  Null = 0x05,
  ObjectIdentifier = 0x06,
  Sequence = 0x30,
  IpAddress = 0x40,
  Counter32 = 0x41,
  Gauge32 = 0x42,
  TimeTicks = 0x43,
  Opaque = 0x44,
  Counter64 = 0x46,
  NoSuchObject = 0x80,
  NoSuchInstance = 0x81,
  EndOfMibView = 0x82,
}

export type NumberTag = Tag.Integer | Tag.Counter32 | Tag.Gauge32 | Tag.TimeTicks;
export type OctetsTag = Tag.OctetString | Tag.IpAddress | Tag.Opaque;
export type EmptyTag = Tag.Null | Tag.NoSuchObject | Tag.NoSuchInstance | Tag.EndOfMibView;

export type Value =
  | { readonly tag: NumberTag; readonly value: number }
  | { readonly tag: Tag.Counter64; readonly value: bigint }
  | { readonly tag: OctetsTag; readonly value: Uint8Array }
  | { readonly tag: Tag.ObjectIdentifier; readonly value: Oid }
  | { readonly tag: EmptyTag; readonly value?: undefined };

export interface Varbind {
  readonly oid: Oid;
  readonly value: Value;
}

export const NO_SUCH_OBJECT: Value = { tag: Tag.NoSuchObject };
export const NO_SUCH_INSTANCE: Value = { tag: Tag.NoSuchInstance };
export const END_OF_MIB_VIEW: Value = { tag: Tag.EndOfMibView };

/** Whether the value stands for the lack of one (RFC 3416, section 3). */
export function isException(value: Value): boolean {
  return value.tag >= Tag.NoSuchObject;
}
