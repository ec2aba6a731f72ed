import type { ShownRow } from "../../snmp/control/behaviour.ts";
import { isComplete, type RowValues } from "../../snmp/control/control-table.ts";
import { PassiveRow } from "../../snmp/control/passive-rows.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { RowMap } from "../../snmp/tree/row-sources.ts";
import { formatOid, type Oid } from "../../snmp/wire/oid.ts";
import { numberOf, octetsOf } from "../ppp/octets.ts";
import type { binding } from "./private-mib.ts";
import { type peerPool, template } from "./template-mib.ts";
import { DERIVED_PREFIX, merge, type Template } from "./template-rules.ts";

type PeerPool = RowValues<typeof peerPool>;
type Binding = RowValues<typeof binding>;

const INTERFACE_TARGET = 2;

export const nameIndex = (name: Uint8Array): Oid => [name.length, ...name];
export const targetIndex = (ifIndex: number): Oid => [INTERFACE_TARGET, ...nameIndex(octetsOf(ifIndex, 4))];

/** The inverse of `targetIndex`. */
export function ifIndexIn(index: Oid): number | undefined {
  return index.length === 6 && index[0] === INTERFACE_TARGET ? numberOf(Uint8Array.from(index.slice(2))) : undefined;
}

/** The template and pools against which an interface is audited. */
export interface Derived {
  readonly template: Template;
  readonly pools: readonly PeerPool[];
}

export interface Lookups {
  templateNamed(name: Uint8Array): Template | undefined;
  poolsOf(name: Uint8Array): PeerPool[];
}

/** A snapshot of the derived templates and associations. It is rebuilt after any change. */
export class Derivation {
  readonly byInterface = new Map<number, Derived>();
  readonly templates = new RowMap<ShownRow<PassiveRow<Template>>>();
  readonly pools = new RowMap<ShownRow<PassiveRow<PeerPool>>>();
  readonly associations = new RowMap<Binding>();
  readonly usages = new RowMap<Binding>();
  private readonly usageCounts = new Map<string, number>();
  /** A cache, since many targets have the same templates. */
  private readonly merges = new Map<string, Template>();

  /** `bindings` are those of active targets. */
  constructor(
    bindings: readonly Binding[],
    private readonly lookups: Lookups,
  ) {
    const byTarget = new Map<number, Binding[]>();
    for (const each of bindings) {
      if (lookups.templateNamed(each.template))
        byTarget.set(each.ifIndex, [...(byTarget.get(each.ifIndex) ?? []), each]);
    }
    for (const [ifIndex, own] of byTarget)
      this.derive(
        ifIndex,
        own.sort((a, b) => a.precedence - b.precedence),
      );
  }

  usageCountOf(name: Uint8Array): number {
    return this.usageCounts.get(formatOid(nameIndex(name))) ?? 0;
  }

  private derive(ifIndex: number, bindings: readonly Binding[]): void {
    const name = text(`${DERIVED_PREFIX}${ifIndex}`);
    const names = bindings.map((each) => each.template);
    const values: Template = { ...this.merged(names), name };
    const index = nameIndex(name);
    this.templates.set(index, { values, activity: new PassiveRow(values, index) });
    const listed = names.map((each) => this.lookups.poolsOf(each)).find((list) => list.length > 0);
    const pools = values.pppPeerDefIpAddrSrc === "pool" ? (listed ?? []) : [];
    for (const each of pools) {
      const pool: PeerPool = { ...each, storage: "volatile" };
      this.pools.set([...index, pool.priority], { values: pool, activity: new PassiveRow(pool, index) });
    }
    this.byInterface.set(ifIndex, { template: values, pools });
    for (const each of [...bindings, { ifIndex, template: name, precedence: 0 }]) {
      this.associations.set([...targetIndex(ifIndex), ...nameIndex(each.template)], each);
      this.usages.set([...nameIndex(each.template), ...targetIndex(ifIndex)], each);
      this.usageCounts.set(formatOid(nameIndex(each.template)), this.usageCountOf(each.template) + 1);
    }
  }

  private merged(names: readonly Uint8Array[]): Template {
    const key = formatOid(names.flatMap(nameIndex));
    const values = this.merges.get(key) ?? {
      ...merge(names.flatMap((name) => this.lookups.templateNamed(name) ?? [])),
      storage: "volatile",
      type: "derived",
    };
    if (!isComplete(template, values)) throw new Error("a derived template lacks an attribute");
    this.merges.set(key, values);
    return values;
  }
}
