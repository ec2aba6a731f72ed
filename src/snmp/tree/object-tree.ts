import type { View } from "../access/view.ts";
import type { Secret } from "../smi/declaration.ts";
import { compareOids, countUpTo, formatOid, joinOids, type Oid, startsWith } from "../wire/oid.ts";
import {
  END_OF_MIB_VIEW,
  NO_SUCH_INSTANCE,
  NO_SUCH_OBJECT,
  type Tag,
  type Value,
  type Varbind,
} from "../wire/value.ts";
import type { Query } from "./query.ts";
import type { Transaction } from "./transaction.ts";

export interface Instance {
  readonly index: Oid;
  readonly value: Value;
}

/** A scalar or a column. */
export interface ManagedObject {
  readonly name: string;
  readonly oid: Oid;
  readonly tag: Tag;
  readonly secret?: Secret;
  readonly relays?: boolean;
  /** It wraps like a Counter32, although it is a Gauge32 on the wire. */
  readonly wraps?: boolean;
  get(index: Oid, query: Query): Value | undefined;
  /** The first instance whose index is greater. The empty index asks for the very first. */
  next(index: Oid, query: Query): Instance | undefined;
  /** A short cut: visits some of the instances that `next` would give one by one, until `visit` refuses one. */
  walk?(after: Oid, query: Query, visit: (borrowedIndex: Oid, value: Value) => boolean): void;
  /** Adds an assignment to a transaction, or throws a Refusal. An object that is never writable has none. */
  stage?(transaction: Transaction, index: Oid, value: Value, position: number): void;
}

/** For an object of which the view hides some rows. A hidden range costs one lookup at most, however many it holds. */
function nextInView(object: ManagedObject, after: Oid, view: View, query: Query): Instance | undefined {
  for (let index = after; ; ) {
    const oid = object.oid.concat(index);
    if (!view.includes(oid)) {
      const resumed = view.resumesAfter(oid);
      if (!resumed || !startsWith(resumed, object.oid)) return undefined;
      index = resumed.slice(object.oid.length);
      const value = object.get(index, query);
      if (value) return { index, value };
    }
    const found = object.next(index, query);
    if (!found || view.includes(object.oid.concat(found.index))) return found;
    index = found.index;
  }
}

/** Every object that the agent serves, in OID order. */
export class ObjectTree {
  private readonly objects: ManagedObject[] = [];

  add(object: ManagedObject): void {
    const place = this.countUpTo(object.oid);
    if (place > 0 && compareOids(this.objects[place - 1].oid, object.oid) === 0) {
      throw new Error(`${object.name} and ${this.objects[place - 1].name} share ${formatOid(object.oid)}`);
    }
    this.objects.splice(place, 0, object);
  }

  named(name: string): ManagedObject | undefined {
    return this.objects.find((object) => object.name === name);
  }

  /** The object that an OID names, or names an instance of. */
  find(oid: Oid): ManagedObject | undefined {
    const place = this.countUpTo(oid);
    return place > 0 && startsWith(oid, this.objects[place - 1].oid) ? this.objects[place - 1] : undefined;
  }

  get(oid: Oid, query: Query): Value {
    const object = this.find(oid);
    if (!object || !query.sees(object) || query.view?.includes(oid) === false) return NO_SUCH_OBJECT;
    return object.get(oid.slice(object.oid.length), query) ?? NO_SUCH_INSTANCE;
  }

  next(oid: Oid, query: Query): Varbind {
    const following = this.countUpTo(oid);
    const isInside = following > 0 && startsWith(oid, this.objects[following - 1].oid);
    for (let place = isInside ? following - 1 : following; place < this.objects.length; place++) {
      const object = this.objects[place];
      const { view } = query;
      const reach = view?.reachInto(object.oid);
      if (reach === "none" || !query.sees(object)) continue;
      const index = place < following ? oid.slice(object.oid.length) : [];
      const found = view && reach === "part" ? nextInView(object, index, view, query) : object.next(index, query);
      if (found) return { oid: joinOids(object.oid, found.index), value: found.value };
    }
    return { oid, value: END_OF_MIB_VIEW };
  }

  /** The object that `oid` lies in, if `next` may be left to its `walk`. */
  walkable(oid: Oid, query: Query): ManagedObject | undefined {
    const object = this.find(oid);
    return object && query.sees(object) && (query.view?.reachInto(object.oid) ?? "all") === "all" ? object : undefined;
  }

  private countUpTo(oid: Oid): number {
    return countUpTo(this.objects, oid, (object) => object.oid);
  }
}
