// Adds calls of `trace.ts` to JavaScript. V8's own coverage takes milliseconds to read, and an input microseconds to run.
import { parseAst } from "vite";

interface Node {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly [field: string]: unknown;
}

const TRACE = "fuzzTrace";
const ALLOCATOR = /^(new (\w*Array|ArrayBuffer)|Array|Buffer\.alloc\w*)\(/;

function isNode(value: unknown): value is Node {
  return typeof value === "object" && value !== null && "type" in value && "start" in value;
}

class Instrumenter {
  /** Those at one place are made in the order of this list. */
  private readonly edits: { at: number; text: string; removed: number }[] = [];
  branches = 0;

  constructor(
    private readonly code: string,
    private readonly firstBranch: number,
  ) {}

  visit(node: Node): void {
    const isEquality = node.type === "BinaryExpression" && (node.operator === "===" || node.operator === "!==");
    if (isEquality && isNode(node.left)) {
      this.insert(node.start, `${node.operator === "!==" ? "!" : ""}${TRACE}.equal(`);
      this.edits.push({ at: this.code.indexOf(String(node.operator), node.left.end), text: ",", removed: 3 });
    }
    for (const [field, value] of Object.entries(node)) {
      for (const [place, child] of [value].flat().entries()) {
        if (!isNode(child)) continue;
        const [before, after] = (place === 0 && this.wrapping(node, field, child)) || ["", ""];
        this.insert(child.start, before);
        this.visit(child);
        this.insert(child.end, after);
      }
    }
    if (isEquality) this.insert(node.end, ")");
  }

  result(): string {
    let [text, done] = ["", 0];
    for (const edit of this.edits.sort((a, b) => a.at - b.at)) {
      text += this.code.slice(done, edit.at) + edit.text;
      done = edit.at + edit.removed;
    }
    return text + this.code.slice(done);
  }

  /** What goes before and after the first child in a field. */
  private wrapping({ type, start }: Node, field: string, child: Node): [string, string] | undefined {
    const place = `${type}.${field}`;
    if (field === "test" && type !== "SwitchCase") return [`${TRACE}.branch(${this.number(2)}, (`, "))"];
    if (place === "SwitchCase.consequent") return [`${this.hit()};`, ""];
    if (place === "LogicalExpression.right") return [`(${this.hit()}, `, ")"];
    if (field === "body" && /Function|For|Catch/.test(type)) {
      if (child.type === "BlockStatement") this.insert(child.start + 1, `${this.hit()};`);
      else return type.startsWith("For") ? [`{${this.hit()};`, "}"] : [`(${this.hit()}, `, ")"];
    }
    if (field === "arguments" && child.type !== "SpreadElement") {
      const callee = this.code.slice(start, child.start);
      if (ALLOCATOR.exec(callee)?.[0] === callee) return [`${TRACE}.size(`, ")"];
    }
    return undefined;
  }

  private hit(): string {
    return `${TRACE}.hit(${this.number(1)})`;
  }

  private number(count: number): number {
    this.branches += count;
    return this.firstBranch + this.branches - count;
  }

  private insert(at: number, text: string): void {
    if (text) this.edits.push({ at, text, removed: 0 });
  }
}

/**
 * Numbers the branches from `firstBranch` on: both ways of each condition, the right side of `&&`, `||` and `??`, each
 * case, and the body of each function, `for` and `catch`. `tracePath` is where the code imports the trace from.
 */
export function instrument(code: string, firstBranch: number, tracePath: string): { code: string; branches: number } {
  const instrumenter = new Instrumenter(code, firstBranch);
  const program: unknown = parseAst(code);
  if (isNode(program)) instrumenter.visit(program);
  const header = `import { trace as ${TRACE} } from ${JSON.stringify(tracePath)};`;
  return { code: header + instrumenter.result(), branches: instrumenter.branches };
}
