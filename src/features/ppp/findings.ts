import { toTicks } from "../../clock/clock.ts";
import { vciOf, vpiOf } from "../../codec/atm/cell.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { RowMap } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import { type Oid, startsWith } from "../../snmp/wire/oid.ts";
import type { Notifier } from "../notifications/notifier.ts";
import type { Attribute, Judge, Subject } from "./checks.ts";
import { attribute, finding, newFinding } from "./private-mib.ts";

const MAX_FINDINGS = 65_536;

export interface Finding {
  readonly ifIndex: number;
  readonly subject: string;
  readonly attribute: Attribute;
  readonly intended: string;
  readonly observed: string;
  /** In milliseconds on the data clock. */
  readonly since: number;
}

export class Findings {
  readonly rows = new RowMap<Finding>();
  dropped = 0;

  constructor(
    { tree }: FeatureContext,
    private readonly notifier: Notifier,
  ) {
    serveTable(tree, finding, this.rows, {
      attribute: (row) => row.attribute,
      subject: (row) => text(row.subject),
      intended: (row) => text(row.intended),
      observed: (row) => text(row.observed),
      since: (row) => toTicks(row.since),
    });
  }

  /**
   * Replaces a subject's findings by the intent that `audit` finds broken, of which the first for each attribute counts.
   * A finding that persists keeps its `since`.
   */
  revise(subject: Subject, time: number, audit: (judge: Judge) => void = () => {}): void {
    const { rows } = this;
    const { ifIndex, circuit = 0 } = subject;
    const prefix: Oid = [ifIndex, vpiOf(circuit), vciOf(circuit)];
    const noted = new Set<Attribute>();
    audit((name, intended, seen) => {
      if (!seen || seen.agrees || noted.has(name)) return;
      const { observed } = seen;
      noted.add(name);
      const index = [...prefix, Number(attribute.encode(name).value)];
      const before = rows.get(index);
      if (before?.intended === String(intended) && before.observed === String(observed)) return;
      if (!before && rows.size >= MAX_FINDINGS) {
        this.dropped++;
        return;
      }
      const difference = { attribute: name, intended: String(intended), observed: String(observed) };
      rows.set(index, { ifIndex, subject: subject.name, ...difference, since: before?.since ?? time });
      if (!before) this.notifier.raise(newFinding, { index, time });
    });
    for (let found = rows.next(prefix); found && startsWith(found.index, prefix); found = rows.next(found.index)) {
      if (!noted.has(found.row.attribute)) rows.delete(found.index);
    }
  }
}
