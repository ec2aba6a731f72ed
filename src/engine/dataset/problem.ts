/** A request that gets no answer but this: an HTTP status, and a line that says why and what to do. */
export class Problem extends Error {
  constructor(
    readonly status: 400 | 401 | 403 | 404 | 405 | 421 | 503,
    message: string,
  ) {
    super(message);
  }
}
