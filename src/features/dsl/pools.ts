import type { FeatureContext } from "../../engine/feature/context.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { PassiveRow, type PassiveRows } from "../../snmp/control/passive-rows.ts";
import { UNSIGNED32_MAX } from "../../snmp/smi/syntax.ts";
import { RowMap, type RowSource } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { compareOids, type Oid } from "../../snmp/wire/oid.ts";
import { addressOf } from "../ppp/expectations.ts";
import { type Expectation, expectation } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import { numberOf } from "../ppp/octets.ts";
import type { Ppp } from "../ppp/ppp.ts";
import { SLOT } from "./conventions.ts";
import { pool, range } from "./dsl-mib.ts";

interface Range {
  readonly low: number;
  readonly high: number;
}

interface Pool {
  readonly ranges: Range[];
  inUse: number;
}

/** | slot | low address (4) | high address (4) | name | */
function rangeAt(index: Oid): Range {
  return { low: numberOf(Uint8Array.from(index.slice(1, 5))), high: numberOf(Uint8Array.from(index.slice(5, 9))) };
}

function holds({ ranges }: Pool, address: number): boolean {
  return ranges.some(({ low, high }) => address >= low && address <= high);
}

/** The address pools, and how many addresses of each are in use. */
export class Pools {
  private readonly ranges: PassiveRows<typeof range>;
  private pools = new RowMap<Pool>();
  private readonly held = new Map<Link, number>();
  /** By address: how many links hold it. */
  private readonly holders = new Map<number, number>();

  constructor(context: FeatureContext, ppp: Ppp) {
    this.ranges = new ControlRows(range, context, {
      read: {},
      veto: ({ index, state }, transaction) => {
        if (state === "absent") return;
        const { low, high } = rangeAt(index);
        const others = this.ranges.indexesUnder([SLOT], transaction).filter((each) => compareOids(each, index) !== 0);
        if (low >= high) throw new Refusal(ErrorStatus.InconsistentValue, "a range must end above its start");
        if (others.map(rangeAt).some((other) => other.low <= high && other.high >= low)) {
          throw new Refusal(ErrorStatus.InconsistentValue, "the range overlaps another");
        }
      },
      activate: (values, _, index) =>
        new PassiveRow(values, index, () => {
          this.gather();
          return ppp.auditSoon();
        }),
    });
    const rows: RowSource<Pool> = { get: (index) => this.pools.get(index), next: (index) => this.pools.next(index) };
    serveTable(context.tree, pool, rows, {
      freeAddresses: ({ ranges, inUse }) =>
        Math.min(
          ranges.reduce((sum, { low, high }) => sum + high - low + 1, -inUse),
          UNSIGNED32_MAX,
        ),
      inUseAddresses: ({ inUse }) => inUse,
    });
    ppp.links.onChanged.push((link) => this.hold(link, link.holdsAddress ? link.remote.address : undefined));
    ppp.links.onRemoved.push((link) => this.hold(link, undefined));
  }

  get size(): number {
    return this.pools.size;
  }

  isHeld(address: number): boolean {
    return this.holders.has(address);
  }

  /** The subscriber's address must be in one of the named pools. If one of them does not exist, it may be in that. */
  expectation(names: readonly Uint8Array[]): Expectation {
    const intended = `in pool ${names.map((name) => Buffer.from(name).toString()).join(" or ")}`;
    return expectation("address", intended, (link) => {
      const pools = names.map((name) => this.pools.get([SLOT, name.length, ...name]));
      const seen = addressOf(link, link.remote, (address) => pools.some((each) => each && holds(each, address)));
      return seen?.agrees || pools.every((each) => each) ? seen : undefined;
    });
  }

  private gather(): void {
    this.pools = new RowMap();
    for (const { index } of this.ranges.activities()) {
      const name = [SLOT, ...index.slice(9)];
      this.pools.set(name, { ranges: [...(this.pools.get(name)?.ranges ?? []), rangeAt(index)], inUse: 0 });
    }
    const pools = this.pools.values();
    for (const address of this.holders.keys()) for (const each of pools) if (holds(each, address)) each.inUse++;
  }

  private hold(link: Link, address: number | undefined): void {
    const before = this.held.get(link);
    if (before === address) return;
    if (before !== undefined) this.count(before, -1);
    if (address === undefined) this.held.delete(link);
    else {
      this.held.set(link, address);
      this.count(address, 1);
    }
  }

  private count(address: number, step: 1 | -1): void {
    const before = this.holders.get(address) ?? 0;
    if (before + step === 0) this.holders.delete(address);
    else this.holders.set(address, before + step);
    const owner =
      before === 0 || before + step === 0 ? this.pools.values().find((each) => holds(each, address)) : undefined;
    if (owner) owner.inUse += step;
  }
}
