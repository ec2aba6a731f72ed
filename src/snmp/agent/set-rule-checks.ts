// Checks a manager's varbinds against the `setRule` of their types.
import { isControlTable, STATUS } from "../control/control-table.ts";
import { type MibModule, type ObjectGroup, objectName, objectOid } from "../smi/declaration.ts";
import { indexParts, takePart } from "../smi/index-coding.ts";
import type { Syntax } from "../smi/syntax.ts";
import type { ObjectTree } from "../tree/object-tree.ts";
import type { Query } from "../tree/query.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Oid } from "../wire/oid.ts";
import { isException, type Value } from "../wire/value.ts";

interface Declared {
  readonly group: ObjectGroup;
  readonly syntax: Syntax<unknown>;
}

export class SetRuleChecks {
  /** By object name. It is filled at the first SET, which most runs never get. */
  private declared: Map<string, Declared> | undefined;

  constructor(
    private readonly tree: ObjectTree,
    private readonly modules: readonly MibModule[],
  ) {}

  /** Throws a Refusal, in the order of RFC 3416, section 4.2.5: wrongLength, wrongValue, noCreation. */
  check(name: string, index: Oid, value: Value, query: Query): void {
    this.declared ??= declarationsOf(this.modules);
    const declared = this.declared.get(name);
    if (!declared) return;
    const { group, syntax } = declared;
    if (syntax.setRule && !syntax.setRule.allows(value)) {
      syntax.decode(value);
      throw new Refusal(ErrorStatus.WrongValue, syntax.setRule.demand);
    }
    this.checkIndex(group, index, query);
  }

  /** A row that exists can be changed and removed, and other tables can refer to it, whatever its name. */
  private checkIndex(group: ObjectGroup, index: Oid, query: Query): void {
    if (!isControlTable(group)) return;
    const rest = [...index];
    for (const { key, column, isImplied } of indexParts(group)) {
      const part = takePart(column.syntax, isImplied, rest);
      if (!part) return;
      const { setRule } = column.syntax;
      if (!setRule || !(key in group.own) || setRule.allows(part)) continue;
      if (!isException(this.tree.get([...objectOid(group, STATUS), ...index], query))) return;
      throw new Refusal(ErrorStatus.NoCreation, `in the index of ${group.name}Table, ${setRule.demand}`);
    }
  }
}

function declarationsOf(modules: readonly MibModule[]): Map<string, Declared> {
  const declared = new Map<string, Declared>();
  for (const group of modules.flatMap(({ groups }) => groups)) {
    for (const [key, { syntax }] of Object.entries(group.columns))
      declared.set(objectName(group, key), { group, syntax });
  }
  return declared;
}
