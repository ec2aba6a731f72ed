/** What `--collect` can name. */
export const DEFAULT_COLLECTIONS = [
  "stats",
  "history",
  "hosts",
  "matrix",
  "protocols",
  "addresses",
  "ip-hosts",
  "ip-matrix",
  "vlans",
] as const;
export const COLLECTIONS = [...DEFAULT_COLLECTIONS, "applications"] as const;
export type CollectionName = (typeof COLLECTIONS)[number];
