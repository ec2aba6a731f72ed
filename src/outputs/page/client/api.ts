const TOKEN_KEY = "rmon-probe token";

export type Query = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export class ApiError extends Error {
  /** `status` is 0 if the probe did not answer. */
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** A browser that forbids storage asks for the token again after a reload. */
export function stored(which: "localStorage" | "sessionStorage"): Storage | undefined {
  try {
    return window[which];
  } catch {
    return undefined;
  }
}

let token = stored("sessionStorage")?.getItem(TOKEN_KEY) ?? "";
let isRefused = false;

/** Whether the probe turned down the token that was given last. */
export function wasTokenRefused(): boolean {
  return isRefused;
}

/** It lasts as long as the tab. */
export function keepToken(given: string): void {
  token = given.trim().replace(/[^!-~]/g, "?");
  isRefused = false;
  stored("sessionStorage")?.setItem(TOKEN_KEY, token);
}

/** From `#token=...`, which a browser sends to nobody. */
export function takeTokenFromAddress(): void {
  const given = /^#token=(.+)/.exec(location.hash)?.[1];
  if (!given) return;
  keepToken(given);
  history.replaceState(null, "", "#/");
}

/** Leaves out what is empty, and repeats the name of a list. */
export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value ? [value].flat().map((each) => [name, String(each)]) : [],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

/** The path is relative, so that the page also works under a proxy's prefix. Throws an ApiError. */
export async function request(path: string, signal?: AbortSignal): Promise<Response> {
  const sent = token;
  const headers: HeadersInit = sent ? { authorization: `Bearer ${sent}` } : {};
  const response = await fetch(`api/v1/${path}`, { headers, signal });
  if (response.ok) return response;
  // Sent again at every poll, it would fill the probe's log for as long as the tab is open.
  if (response.status === 401 && sent && sent === token) {
    keepToken("");
    isRefused = true;
  }
  const { error = response.statusText } = await response.json().catch(() => ({}));
  throw new ApiError(response.status, String(error));
}

export function asApiError(error: unknown): ApiError {
  return error instanceof ApiError ? error : new ApiError(0, "the probe does not answer");
}
