// A list of the API as a card: searched, sorted and paged by the probe, so that its length does not matter here.
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { MAX_DEPTH } from "../../api/parameters.ts";
import type { ListPage } from "../client/answers.ts";
import { type Query, withQuery } from "../client/api.ts";
import { bitRate, count, NOTHING, shareOf } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { adjust, useRoute } from "../client/route.ts";
import { CsvButton } from "./downloads.tsx";
import { Card, Empty, Meter, Pending } from "./parts.tsx";
import { type Column, Table } from "./table.tsx";

const TYPING_MS = 250;
const BY_RATE = "-bitsPerSecond";

interface ListProps<Shown> {
  title: string;
  path: string;
  host?: string;
  /** Further parameters that narrow the list. */
  filter?: Query;
  /** Tells its settings in the address from those of another list in the view. */
  id?: string;
  columns: readonly Column<Shown>[];
  keyOf?(row: Shown): string | number;
  /** Adds a bar for it. */
  octetsOf?(row: Shown): number;
  /** Asks the probe for present rates, and adds their column. */
  rateOf?(row: Shown): number | null;
  /** Adds its share of the source's octets too. */
  hasShares?: boolean;
  defaultSort: string;
  pageSize?: number;
  searchHint: string;
  empty: readonly [title: string, advice: ComponentChildren];
  tools?: ComponentChildren;
  /** Stands above the rows. */
  intro?: ComponentChildren;
}

/** The share, the present rate and a bar. The bar is of the rate while the rows are sorted by that. */
function trafficColumns<Shown>(props: ListProps<Shown>, page: ListPage<Shown>, sort: string) {
  const { octetsOf, rateOf, hasShares } = props;
  if (!octetsOf) return [];
  const columns: Column<Shown>[] = [];
  if (hasShares) {
    columns.push({
      title: "Share",
      isNumber: true,
      // A list that opens by rate has longer names, which leave a narrow screen no room for this.
      isMinor: props.defaultSort === BY_RATE,
      cell: (row) => shareOf(octetsOf(row), page.sourceOctets),
    });
  }
  if (rateOf) {
    const cell = (row: Shown) => {
      const bits = rateOf(row);
      return <span class={bits ? "rate" : "rate muted"}>{bits === null ? NOTHING : bitRate(bits)}</span>;
    };
    columns.push({ title: "Now", sort: BY_RATE, isNumber: true, cell });
  }
  const sizeOf = (row: Shown): number =>
    rateOf && sort.endsWith("bitsPerSecond") ? (rateOf(row) ?? 0) : octetsOf(row);
  const most = Math.max(...page.rows.map(sizeOf));
  return [...columns, { title: "Volume", isMinor: true, cell: (row: Shown) => <Meter share={sizeOf(row) / most} /> }];
}

/** Says that a link has narrowed the list, and offers the whole. */
function Narrowed({ where, onClear }: { where: string; onClear(): void }) {
  const [, key, value] = /^(\w+)=(.*)$/.exec(where) ?? ["", where];
  return (
    <p class="notice tools">
      <span>
        Only {value === "" ? `those of no known ${key}` : key} <strong>{value}</strong>
      </span>
      <button type="button" onClick={onClear}>
        Any {key}
      </button>
    </p>
  );
}

function Search({ hint, search, onSearch }: { hint: string; search: string; onSearch(search: string): void }) {
  const [typed, setTyped] = useState(search);
  const timer = useRef(0);
  useMemo(() => setTyped(search), [search]);
  useEffect(() => () => clearTimeout(timer.current), []);
  const onInput = (text: string): void => {
    setTyped(text);
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => onSearch(text), TYPING_MS);
  };
  return (
    <input
      type="search"
      aria-label={`Search: ${hint}`}
      placeholder={hint}
      maxLength={100}
      spellcheck={false}
      value={typed}
      onInput={({ currentTarget }) => onInput(currentTarget.value)}
    />
  );
}

interface PagerProps {
  page: ListPage<unknown>;
  offset: number;
  pageSize: number;
  onMove(offset: number): void;
}

function Pager({ page: { rows, matching, total, evicted }, offset, pageSize, onMove }: PagerProps) {
  const end = offset + rows.length;
  return (
    <footer class="pager">
      <span>
        {rows.length < matching && (rows.length > 0 ? `${count(offset + 1)}–${count(end)} of ` : "Past the last of ")}
        {count(matching)} {matching < total ? `among ${count(total)}` : matching === 1 ? "row" : "rows"}
        {evicted ? `; ${count(evicted)} evicted` : ""}
        {end >= MAX_DEPTH && end < matching && "; search or sort to see the rest"}
      </span>
      {rows.length < matching && (
        <>
          <button
            type="button"
            disabled={offset === 0}
            onClick={() => onMove(Math.max(Math.min(offset, matching) - pageSize, 0))}
          >
            Previous
          </button>
          <button type="button" disabled={end >= Math.min(matching, MAX_DEPTH)} onClick={() => onMove(end)}>
            Next
          </button>
        </>
      )}
    </footer>
  );
}

function KeyedList<Shown>(props: ListProps<Shown>) {
  const { title, path, host, id = "", filter, keyOf, defaultSort, pageSize = 25, searchHint, empty } = props;
  const { given } = useRoute();
  const [sort = defaultSort, search = "", from, where] = ["sort", "search", "from", "where"].map(
    (name) => given[id + name],
  );
  const offset = Math.min(Math.max(Math.floor(Number(from)) || 0, 0), MAX_DEPTH - pageSize);
  const change = (name: string, value: string | number) => adjust({ [`${id}from`]: 0, [id + name]: value });
  const query = { sort, search, host, where, ...filter, rates: Number(Boolean(props.rateOf)) };
  const polled = usePolled<ListPage<Shown>>(withQuery(path, { ...query, offset, limit: pageSize }));
  const page = polled.data;
  // The rest of a list that the view has narrowed is of no interest there.
  const isPart = Object.values(filter ?? {}).some(Boolean);

  const tools = (
    <div class="tools">
      {props.tools}
      <Search hint={searchHint} search={search} onSearch={(text) => change("search", text)} />
      <CsvButton of={title} path={path} query={query} />
    </div>
  );
  const body = (shown: ListPage<Shown>) => {
    if (shown.matching === 0 && (!search || shown.total === 0)) return <Empty title={empty[0]}>{empty[1]}</Empty>;
    if (shown.matching === 0)
      return (
        <Empty title="Nothing matches">
          {isPart ? "No row" : `None of ${count(shown.total)} rows`} has “{search}”.
        </Empty>
      );
    const columns = [...props.columns, ...trafficColumns(props, shown, sort)];
    return (
      <>
        <Table label={title} {...{ columns, keyOf, sort }} rows={shown.rows} onSort={(next) => change("sort", next)} />
        <Pager
          page={isPart ? { ...shown, total: shown.matching } : shown}
          {...{ offset, pageSize }}
          onMove={(next) => change("from", next)}
        />
      </>
    );
  };
  return (
    <Card title={title} aside={tools}>
      {props.intro}
      {where && <Narrowed where={where} onClear={() => change("where", "")} />}
      <div aria-busy={polled.isStale}>{page ? body(page) : <Pending polled={polled} />}</div>
    </Card>
  );
}

/** Rows stay on show while the next page comes, but never under another list's columns. */
export function List<Shown>(props: ListProps<Shown>) {
  return <KeyedList key={props.path + props.host} {...props} />;
}
