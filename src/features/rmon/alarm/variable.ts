// The number that an alarm watches: any integer that the agent serves.
import type { View } from "../../../snmp/access/view.ts";
import type { ObjectTree } from "../../../snmp/tree/object-tree.ts";
import type { Query } from "../../../snmp/tree/query.ts";
import type { Transaction } from "../../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import { formatOid, type Oid } from "../../../snmp/wire/oid.ts";
import { Tag } from "../../../snmp/wire/value.ts";

/** The types that can be watched, each with the number of bits at which it wraps, or 0. */
const WRAPS_AT = new Map([
  [Tag.Integer, 0],
  [Tag.Gauge32, 0],
  [Tag.Counter32, 32],
  [Tag.TimeTicks, 32],
  [Tag.Counter64, 64],
]);

export function canBeWatched(tag: Tag): boolean {
  return WRAPS_AT.has(tag);
}

export interface Reading {
  readonly value: bigint;
  /** Differs between two readings if the probe has restarted the counter in between. */
  readonly epoch: string;
}

export class Variable {
  readonly name: string;
  private readonly wrapsAt: number;
  private readonly relays: boolean;
  /** Epochs do not apply to an INTEGER: it is a setting or a level, so any change of it is a real delta. */
  private readonly hasEpochs: boolean;

  /** Throws a Refusal unless `oid` lies under an integer object. */
  constructor(
    private readonly tree: ObjectTree,
    private readonly oid: Oid,
  ) {
    const object = tree.find(oid);
    const wrapsAt = object && WRAPS_AT.get(object.tag);
    if (!object || wrapsAt === undefined || oid.length === object.oid.length) {
      throw new Refusal(ErrorStatus.WrongValue, "the variable must be an instance of an integer object of the probe");
    }
    this.name = `${object.name}.${formatOid(oid.slice(object.oid.length))}`;
    this.wrapsAt = object.wraps ? 32 : wrapsAt;
    this.hasEpochs = object.tag !== Tag.Integer;
    this.relays = object.relays ?? false;
  }

  /** Undefined if the instance does not exist. May throw NotYet. */
  read(query: Query): Reading | undefined {
    const epoch: number[] = [];
    const { value } = this.tree.get(this.oid, this.hasEpochs ? { ...query, epoch } : query);
    if (typeof value !== "number" && typeof value !== "bigint") return undefined;
    return { value: BigInt(value), epoch: epoch.join() };
  }

  /**
   * The delta between two readings. Undefined if the counter restarted in between, since its final value is unknown.
   */
  change(from: Reading, to: Reading): bigint | undefined {
    if (from.epoch !== to.epoch) return undefined;
    const difference = to.value - from.value;
    return this.wrapsAt > 0 ? BigInt.asUintN(this.wrapsAt, difference) : difference;
  }

  /**
   * Anything that shows the variable's samples must check this with the reader's view. A relaying object, such as
   * alarmValue, may show any other object's value, so it needs a view that hides nothing.
   */
  isVisibleIn(view: View | undefined): boolean {
    return !view || (this.relays ? view.isWhole : view.includes(this.oid));
  }

  /**
   * Checks the view of the manager that sets the variable, and again of the one that activates the row, since they may
   * differ.
   */
  checkVisible(transaction: Transaction): void {
    if (!this.isVisibleIn(transaction.view)) {
      throw new Refusal(ErrorStatus.WrongValue, `${this.name} is outside the sender's view`);
    }
  }

  /** A manager must name an instance that exists. A saved or configured one, such as a host, may be yet to come. */
  checkExists(transaction: Transaction): void {
    this.checkVisible(transaction);
    if (transaction.origin === "manager" && this.read(transaction.query) === undefined) {
      throw new Refusal(ErrorStatus.InconsistentValue, `${this.name} does not exist`);
    }
  }
}

/** HC-ALARM and usrHistory serve a sample as a magnitude and a sign. */
export function magnitudeOf(sample = 0n): bigint {
  return sample < 0n ? -sample : sample;
}

export function signOf(sample: bigint | undefined): "valueNotAvailable" | "valuePositive" | "valueNegative" {
  if (sample === undefined) return "valueNotAvailable";
  return sample < 0n ? "valueNegative" : "valuePositive";
}
