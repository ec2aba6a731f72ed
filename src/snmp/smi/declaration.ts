// How a MIB module is written down. The object tree, SET validation and the text in mibs/ all follow from this.
import { type Oid, oid } from "../wire/oid.ts";
import type { Syntax } from "./syntax.ts";

export type Access = "not-accessible" | "accessible-for-notify" | "read-only" | "read-write" | "read-create";

export type Secret = "packets" | "community" | "password";

export interface ColumnOptions<T = unknown> {
  /** The object's name, where it is not the table's prefix followed by the column's key. */
  readonly name?: string;
  readonly units?: string;
  /** For a setting of a control row that another module adds to it: the entry of the table that augments this one. */
  readonly parent?: Oid;
  /** What a new row starts with. A read-create column without one must be set before the row can be active. */
  readonly default?: T;
  readonly deprecated?: boolean;
  /** It is outside the default view, and its values are never logged. */
  readonly secret?: Secret;
  /** It shows the values of other objects, as alarmValue does. Only a view that hides nothing may sample it. */
  readonly relays?: boolean;
}

/** A column of a table, or a scalar. */
export interface Column<T = unknown, A extends Access = Access> extends ColumnOptions<T> {
  readonly id: number;
  readonly syntax: Syntax<T>;
  readonly access: A;
  readonly description: string;
  readonly isFixedWhileActive: boolean;
}

export type Columns = Readonly<Record<string, Column>>;
export type ValueOf<C> = C extends Column<infer T> ? T : never;
export type KeysWith<C extends Columns, A extends Access> = {
  [K in keyof C & string]: C[K]["access"] extends A ? K : never;
}[keyof C & string];

function columnOf<A extends Access>(access: A, isFixedWhileActive = false) {
  return <T>(
    id: number,
    syntax: Syntax<T>,
    description: string,
    options?: ColumnOptions<NoInfer<T>>,
  ): Column<T, A> => ({
    id,
    syntax,
    access,
    description,
    isFixedWhileActive,
    ...options,
  });
}

export const notAccessible = columnOf("not-accessible");
export const forNotify = columnOf("accessible-for-notify");
export const readOnly = columnOf("read-only");
export const readWrite = columnOf("read-write");
/** A setting of a control row that may change at any time. */
export const readCreate = columnOf("read-create");
/** A setting of a control row that may change only while the row is not active. */
export const fixedWhileActive = columnOf("read-create", true);

/** Objects under one OID: the columns of a table's entry, or a group of scalars. */
export interface ObjectGroup<C extends Columns = Columns> {
  readonly prefix: string;
  /** Each object's OID is this and its `id`. */
  readonly parent: Oid;
  readonly columns: C;
}

/** A column of another table, as part of an index. */
export interface ForeignColumn {
  readonly table: Table;
  readonly key: string;
}

export interface Table<C extends Columns = Columns> extends ObjectGroup<C> {
  /** The table is called `${name}Table` and its rows `${name}Entry`. */
  readonly name: string;
  readonly description: string;
  /** Keys of this table's columns, and columns of others. Empty if the table augments another. */
  readonly index: readonly (string | ForeignColumn)[];
  /** Whether the index's last part goes without its length. */
  readonly implied?: boolean;
  readonly augments?: Table;
}

export interface TableText<C extends Columns> {
  readonly description: string;
  /** What the columns' names start with, if not the table's name. */
  readonly prefix?: string;
  readonly index?: readonly (NoInfer<keyof C & string> | ForeignColumn)[];
  readonly implied?: boolean;
  readonly augments?: Table;
  readonly columns: C;
}

export function table<C extends Columns>(name: string, tableOid: string, text: TableText<C>): Table<C> {
  return { name, prefix: name, parent: [...oid(tableOid), 1], index: [], ...text };
}

export function scalars<C extends Columns>(prefix: string, parent: string, columns: C): ObjectGroup<C> {
  return { prefix, parent: oid(parent), columns };
}

/** Takes a control table as well, whose `own` columns are the typed ones. */
export function columnsIn<C extends Columns>(
  owner: (Table & { readonly own: C }) | (Table<C> & { readonly own?: undefined }),
  ...keys: NoInfer<keyof C & string>[]
): ForeignColumn[] {
  return keys.map((key) => ({ table: owner, key }));
}

export function isTable(group: ObjectGroup): group is Table {
  return "index" in group;
}

export function objectName(group: ObjectGroup, key: string): string {
  return group.columns[key].name ?? group.prefix + key[0].toUpperCase() + key.slice(1);
}

/** The keys of the objects that are defined in the group's own module. */
export function ownKeys(group: ObjectGroup): string[] {
  return Object.keys(group.columns).filter((key) => !group.columns[key].parent);
}

export function objectOid(group: ObjectGroup, key: string): Oid {
  const { parent = group.parent, id } = group.columns[key];
  return [...parent, id];
}

export interface NotificationType {
  readonly name: string;
  readonly oid: Oid;
  readonly description: string;
  /** Columns of one row. */
  readonly objects: readonly ForeignColumn[];
}

export function notification(
  name: string,
  at: string,
  description: string,
  objects: readonly ForeignColumn[] = [],
): NotificationType {
  return { name, oid: oid(at), description, objects };
}

export interface MibModule {
  readonly name: string;
  /** The MODULE-IDENTITY. Its name is one of `nodes`. */
  readonly identity: string;
  readonly description: string;
  /** For the manual: what the published module has beyond this one. */
  readonly leftOut?: string;
  /** The names of the OIDs that are not objects. */
  readonly nodes: Readonly<Record<string, string>>;
  readonly groups: readonly ObjectGroup[];
  readonly notifications?: readonly NotificationType[];
}
