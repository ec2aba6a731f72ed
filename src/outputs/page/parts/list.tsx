// A list of the API as a card: searched, sorted and paged by the probe, so that its length does not matter here.
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { MAX_DEPTH } from "../../api/parameters.ts";
import type { ListPage } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { bitRate, count, NOTHING, shareOf } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { adjust, useRoute } from "../client/route.ts";
import { Card, Empty, Meter, Pending } from "./parts.tsx";
import { type Column, Table } from "./table.tsx";

const TYPING_MS = 250;

interface ListProps<Shown> {
  title: string;
  path: string;
  host?: string;
  /** Tells its settings in the address from those of another list in the view. */
  id?: string;
  columns: readonly Column<Shown>[];
  keyOf?(row: Shown): string | number;
  /** Adds a bar for it, and its present rate if `isLive`. */
  octetsOf?(row: Shown): number;
  isLive?: boolean;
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

/** In bits per second, for the rows that were in the answer before as well. */
function useRowRates<Shown>({ keyOf, octetsOf }: ListProps<Shown>, page: ListPage<Shown> | undefined) {
  const seen = useRef({ page, rates: new Map<string | number, number>() }).current;
  const before = seen.page;
  seen.page = page;
  if (!page || !before || !keyOf || !octetsOf || page.uptimeSeconds <= before.uptimeSeconds) return seen.rates;
  const earlier = new Map(before.rows.map((row) => [keyOf(row), octetsOf(row)]));
  seen.rates = new Map();
  for (const row of page.rows) {
    const growth = octetsOf(row) - (earlier.get(keyOf(row)) ?? Number.NaN);
    if (growth >= 0) seen.rates.set(keyOf(row), (8 * growth) / (page.uptimeSeconds - before.uptimeSeconds));
  }
  return seen.rates;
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
  const { title, path, host, id = "", keyOf, octetsOf, isLive, defaultSort, pageSize = 25, searchHint, empty } = props;
  const { given } = useRoute();
  const [sort = defaultSort, search = "", from] = ["sort", "search", "from"].map((name) => given[id + name]);
  const offset = Math.min(Math.max(Math.floor(Number(from)) || 0, 0), MAX_DEPTH - pageSize);
  const change = (name: string, value: string | number) => adjust({ [`${id}from`]: 0, [id + name]: value });
  const polled = usePolled<ListPage<Shown>>(withQuery(path, { sort, search, host, offset, limit: pageSize }));
  const page = polled.data;
  const rates = useRowRates(props, page);

  const columns = [...props.columns];
  if (octetsOf && keyOf && page) {
    const most = Math.max(...page.rows.map(octetsOf));
    const rate = (row: Shown, bits = rates.get(keyOf(row))): string => (bits === undefined ? NOTHING : bitRate(bits));
    if (props.hasShares) {
      columns.push({ title: "Share", isNumber: true, cell: (row) => shareOf(octetsOf(row), page.sourceOctets) });
    }
    if (isLive)
      columns.push({
        title: "Now",
        isNumber: true,
        isMinor: true,
        cell: (row) => <span class="rate">{rate(row)}</span>,
      });
    columns.push({ title: "Volume", isMinor: true, cell: (row) => <Meter share={octetsOf(row) / most} /> });
  }
  const tools = (
    <div class="tools">
      {props.tools}
      <Search hint={searchHint} search={search} onSearch={(text) => change("search", text)} />
    </div>
  );
  const body = (shown: ListPage<Shown>) => {
    if (shown.matching === 0 && (!search || shown.total === 0)) return <Empty title={empty[0]}>{empty[1]}</Empty>;
    if (shown.matching === 0)
      return (
        <Empty title="Nothing matches">
          None of {count(shown.total)} rows has “{search}”.
        </Empty>
      );
    return (
      <>
        <Table label={title} {...{ columns, keyOf, sort }} rows={shown.rows} onSort={(next) => change("sort", next)} />
        <Pager page={shown} {...{ offset, pageSize }} onMove={(next) => change("from", next)} />
      </>
    );
  };
  return (
    <Card title={title} aside={tools}>
      {props.intro}
      <div aria-busy={polled.isStale}>{page ? body(page) : <Pending polled={polled} />}</div>
    </Card>
  );
}

/** Rows stay on show while the next page comes, but never under another list's columns. */
export function List<Shown>(props: ListProps<Shown>) {
  return <KeyedList key={props.path + props.host} {...props} />;
}
