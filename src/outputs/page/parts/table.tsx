import type { ComponentChildren } from "preact";

export interface Column<Shown> {
  readonly title: string;
  cell(row: Shown): ComponentChildren;
  /** What the API sorts it by at the first click. */
  readonly sort?: string;
  readonly isNumber?: boolean;
  /** Left out on a narrow screen. */
  readonly isMinor?: boolean;
}

interface TableProps<Shown> {
  label: string;
  columns: readonly Column<Shown>[];
  rows: readonly Shown[];
  keyOf?(row: Shown): string | number;
  sort?: string;
  onSort?(sort: string): void;
}

const reversed = (sort: string): string => (sort.startsWith("-") ? sort.slice(1) : `-${sort}`);

function classOf<Shown>({ isNumber, isMinor }: Column<Shown>): string {
  return `${isNumber ? "number" : ""} ${isMinor ? "minor" : ""}`;
}

export function Table<Shown>({ label, columns, rows, keyOf, sort = "", onSort }: TableProps<Shown>) {
  const heading = (column: Column<Shown>) => {
    const { title, sort: own } = column;
    const isSorted = own === sort || own === reversed(sort);
    const direction = sort.startsWith("-") ? "descending" : "ascending";
    return (
      <th key={title} scope="col" class={classOf(column)} aria-sort={isSorted ? direction : undefined}>
        {own && onSort ? (
          <button type="button" onClick={() => onSort(isSorted ? reversed(sort) : own)}>
            {title}
          </button>
        ) : (
          title
        )}
      </th>
    );
  };
  return (
    <div class="scroller">
      <table class="rows" aria-label={label}>
        <thead>
          <tr>{columns.map(heading)}</tr>
        </thead>
        <tbody>
          {rows.map((row, place) => (
            <tr key={keyOf?.(row) ?? place}>
              {columns.map((column) => (
                <td key={column.title} class={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
