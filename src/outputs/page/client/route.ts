// Where the reader is, kept in the address as #/view?name=value, so that it can be bookmarked and gone back to.
import { useEffect, useState } from "preact/hooks";
import { type Query, withQuery } from "./api.ts";

export interface Route {
  readonly view: string;
  readonly given: Readonly<Partial<Record<string, string>>>;
}

function currentRoute(): Route {
  const [, view = "", query] = /^#\/([^?]*)\??(.*)/.exec(location.hash) ?? [];
  return { view, given: Object.fromEntries(new URLSearchParams(query)) };
}

export function useRoute(): Route {
  const [, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return currentRoute();
}

/** The chosen source and time range go along. */
export function linkTo(view: string, query: Query = {}): string {
  const { source, range } = currentRoute().given;
  return withQuery(`#/${view}`, { source, range, ...query });
}

/** The present view, with some of its settings changed. */
export function linkWith(query: Query): string {
  const { view, given } = currentRoute();
  return linkTo(view, { ...given, ...query });
}

/** Changes the present view's settings, without a step in the browser's history. */
export function adjust(query: Query): void {
  location.replace(linkWith(query));
}
