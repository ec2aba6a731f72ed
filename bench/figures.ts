// What a case finds, and how that is judged and printed.
import { median, spread, withUnit } from "./statistics.ts";

export interface Figure {
  readonly measure: string;
  /** One for each round, or a single one. Their median is judged. */
  readonly values: readonly number[];
  /** Follows the value and its limits. */
  readonly unit: string;
  readonly digits?: number;
  /** What the value was worked out from. */
  readonly detail?: string;
  /** Whether the limits are floors. Otherwise they are ceilings. */
  readonly moreIsBetter?: boolean;
  readonly required?: number;
  readonly goal?: number;
}

export interface CaseFigure extends Figure {
  readonly case: string;
}

export function meets({ values, moreIsBetter }: Figure, limit: number): boolean {
  return moreIsBetter ? median(values) >= limit : median(values) <= limit;
}

function resultOf(figure: Figure): string {
  const result = spread(figure.values, figure.unit, figure.digits ?? 1);
  return figure.detail ? `${result}: ${figure.detail}` : result;
}

function verdictOf(figure: Figure, limit: number | undefined): string {
  if (limit === undefined) return "";
  const bound =
    limit === 0 ? "none" : `${figure.moreIsBetter ? "at least" : "at most"} ${withUnit(limit, figure.unit)}`;
  return `${bound}: ${meets(figure, limit) ? "met" : "**missed**"}`;
}

export function figureLine(figure: Figure): string {
  const limits = (["required", "goal"] as const).filter((kind) => figure[kind] !== undefined);
  const verdicts = limits.map((kind) => `; ${kind} ${verdictOf(figure, figure[kind])}`);
  return `${figure.measure}: ${resultOf(figure)}${verdicts.join("")}`;
}

export function markdownTable(figures: readonly CaseFigure[]): string {
  const rows = figures.map((figure, i) => [
    figure.case === figures[i - 1]?.case ? "" : `\`${figure.case}\``,
    figure.measure,
    resultOf(figure),
    verdictOf(figure, figure.required),
    verdictOf(figure, figure.goal),
  ]);
  const lines = rows.map((cells) => `| ${cells.join(" | ")} |`.replaceAll("  ", " "));
  return ["| Case | Measure | Result | Required | Goal |", "|---|---|---|---|---|", ...lines].join("\n");
}
