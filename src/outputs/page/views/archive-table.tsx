// An answer of the archive as a card, with what it has to say about where it came from.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Answer, Basis } from "../../../features/archive/query/answers.ts";
import { type Query, withQuery } from "../client/api.ts";
import { count, sentence } from "../client/format.ts";
import { type Polled, usePolled } from "../client/polling.ts";
import { CsvButton } from "../parts/downloads.tsx";
import { Card, Empty, Pending } from "../parts/parts.tsx";
import { type Column, Table } from "../parts/table.tsx";

/** Queries take turns in one process, so they are repeated seldom. */
const POLL_MS = 15_000;
const MOST_SHOWN = 1000;
const MOST_IN_CSV = 10_000;
const MORE_FACTOR = 5;

export function useArchive<Given>(route: string, query: Query): Polled<Given> {
  return usePolled(withQuery(`archive/${route}`, query), POLL_MS);
}

/** That it came from roll-ups, leaves time out, or is an earlier answer because the last query failed. */
export function Notes({ polled: { data, error } }: { polled: Polled<Basis> }) {
  const notes = [...(data?.notes ?? []), ...(data && error ? [`this is an earlier answer: ${error.message}`] : [])];
  return (
    <>
      {notes.map((note) => (
        <p key={note} class="notice warning" role="note">
          {sentence(note)}
        </p>
      ))}
    </>
  );
}

interface ArchiveTableProps<Shown> {
  title: string;
  route: string;
  query: Query;
  /** How many rows it opens with. Left out for a route that always gives all. */
  limit?: number;
  columns(rows: readonly Shown[]): readonly Column<Shown>[];
  /** Drops or orders rows. */
  arrange?(rows: readonly Shown[]): readonly Shown[];
  /** The order that it opens with, for a route that takes one. */
  defaultSort?: string;
  /** The route's name for the order that a heading gives. Undefined if it cannot sort that way. */
  orderOf?(sort: string): string | undefined;
  empty: string;
  tools?: ComponentChildren;
}

export function ArchiveTable<Shown>(props: ArchiveTableProps<Shown>) {
  const { title, route, orderOf, arrange = (rows) => rows } = props;
  const [limit, setLimit] = useState(props.limit);
  const [sort, setSort] = useState(props.defaultSort);
  const query = { ...props.query, sort: sort && orderOf?.(sort) };
  const polled = useArchive<Answer<Shown>>(route, { ...query, limit });
  const rows = polled.data && arrange(polled.data.rows);
  const tools = (
    <div class="tools brief">
      {props.tools}
      <CsvButton of={title} path={`archive/${route}`} query={{ ...query, limit: limit && MOST_IN_CSV }} />
    </div>
  );
  const onSort = (next: string): void => setSort(orderOf?.(next) ? next : sort);
  return (
    <Card title={title} aside={tools}>
      <Notes polled={polled} />
      <div aria-busy={polled.isStale}>
        {!rows ? (
          <Pending polled={polled} />
        ) : rows.length === 0 ? (
          <Empty title={props.empty} />
        ) : (
          <Table label={title} columns={props.columns(rows)} {...{ rows, sort, onSort }} />
        )}
        {rows && limit !== undefined && polled.data?.rows.length === limit && (
          <footer class="pager">
            <span>The first {count(rows.length)}</span>
            {limit < MOST_SHOWN && (
              <button type="button" onClick={() => setLimit(Math.min(MORE_FACTOR * limit, MOST_SHOWN))}>
                Show more
              </button>
            )}
          </footer>
        )}
      </div>
    </Card>
  );
}
