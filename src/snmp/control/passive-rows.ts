import type { Oid } from "../wire/oid.ts";
import type { Activity, Behaviour, ControlContext } from "./behaviour.ts";
import { ControlRows } from "./control-rows.ts";
import type { ControlTable, RowValues } from "./control-table.ts";

type OnChange = () => void | Promise<void>;

/** The activity of a row that does nothing by itself: others look at its values. */
export class PassiveRow<Values> implements Activity<Values> {
  constructor(
    public values: Values,
    readonly index: Oid,
    private readonly onChange?: OnChange,
  ) {}

  start(): void | Promise<void> {
    return this.onChange?.();
  }

  update(values: Values): void | Promise<void> {
    this.values = values;
    return this.onChange?.();
  }

  stop(): void | Promise<void> {
    return this.onChange?.();
  }
}

export type PassiveRows<T extends ControlTable> = ControlRows<T, PassiveRow<RowValues<T>>>;

interface PassiveOptions<T extends ControlTable> {
  /** Throws a Refusal for a row that cannot become active. */
  check?(values: RowValues<T>): void;
  readonly onChange?: OnChange;
  readonly needsWholeView?: boolean;
  readonly read: Behaviour<T, PassiveRow<RowValues<T>>>["read"];
}

/** Serves a table of such rows. */
export function passiveRows<T extends ControlTable>(
  declaration: T,
  context: ControlContext,
  { check, onChange, needsWholeView, read }: PassiveOptions<T>,
): PassiveRows<T> {
  return new ControlRows(declaration, context, {
    read,
    needsWholeView,
    activate(values, _, index) {
      check?.(values);
      return new PassiveRow(values, index, onChange);
    },
  });
}

/** The values of the active rows whose index starts with `prefix`, in the order of the table. */
export function activeUnder<T extends ControlTable>(rows: PassiveRows<T>, prefix: readonly number[]): RowValues<T>[] {
  return rows.indexesUnder(prefix).flatMap((index) => rows.activityOf(index)?.values ?? []);
}
