// What a view asks of the archive: a source, a time, and the filters in the address.
import type { Query } from "../client/api.ts";
import { type Span, spanQuery } from "../client/range.ts";
import type { ViewProps } from "./view.ts";

export interface PastProps extends ViewProps {
  span: Span;
}

/** The archive's names for a null key, and for the sum of the small ones. */
export const [NONE, OTHER] = ["(none)", "(other)"];

export const FILTERS = ["host", "server", "port", "application", "service"] as const;

export type Filter = (typeof FILTERS)[number];
export type Filters = Partial<Record<Filter, string>>;

/** A live list's `where` on an application or a service holds for the past too. */
export function filtersIn(given: ViewProps["given"]): Filters {
  const [, key, value] = /^(application|service)=(.*)$/.exec(given.where ?? "") ?? [];
  const own = FILTERS.flatMap((name) => (given[name] ? [[name, given[name]]] : []));
  return { ...(key && { [key]: value || NONE }), ...Object.fromEntries(own) };
}

export function questionOf({ source, span }: PastProps, filters: Filters = {}): Query {
  return { source: source.ifIndex, ...spanQuery(span), ...filters };
}

export function keyText(filter: Filter, key: string): string {
  if (key === OTHER) return "Others";
  return key === NONE ? (filter === "service" ? "No known service" : `Unknown ${filter}`) : key;
}
