import { createContext } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { type ApiError, asApiError, request } from "./api.ts";

/** While paused, what is asked for is fetched once. A new `epoch` has everything fetched anew. */
export const Polling = createContext({ isPaused: false, epoch: 0 });

export interface Polled<Answer> {
  readonly data?: Answer;
  /** Of the last attempt. Data stay only through an outage. */
  readonly error?: ApiError;
  /** Whether the data answer an earlier path. */
  readonly isStale: boolean;
}

/** Fetches a path of the API, and again `intervalMs` after each answer for as long as the page is visible. */
export function usePolled<Answer>(path: string | undefined, intervalMs = 2000): Polled<Answer> {
  const { isPaused, epoch } = useContext(Polling);
  const [state, setState] = useState<{ data?: Answer; error?: ApiError; path?: string }>({});
  const answered = useRef("");

  useEffect(() => {
    if (path === undefined || (isPaused && answered.current === epoch + path)) return;
    const stopper = new AbortController();
    const { signal } = stopper;
    let timer: number | undefined;
    const poll = async (): Promise<void> => {
      try {
        const data: Answer = await (await request(path, signal)).json();
        if (!signal.aborted) setState({ data, path });
      } catch (thrown) {
        const error = asApiError(thrown);
        const isOutage = error.status === 0 || error.status >= 500;
        if (!signal.aborted) setState((before) => (isOutage ? { ...before, error } : { error, path }));
      }
      if (signal.aborted) return;
      answered.current = epoch + path;
      if (!isPaused) timer = window.setTimeout(pollIfVisible, intervalMs);
    };
    const pollIfVisible = (): void => {
      if (document.hidden) document.addEventListener("visibilitychange", pollIfVisible, { once: true, signal });
      else void poll();
    };
    void poll();
    return () => {
      stopper.abort();
      clearTimeout(timer);
    };
  }, [path, intervalMs, isPaused, epoch]);

  return path === undefined
    ? { isStale: false }
    : { data: state.data, error: state.error, isStale: state.path !== path };
}
