// Takes the place of node:fs for the config reader. An input can name any file as a secret's, so none is ever opened.

/** All the files that there are, by path. */
export const files = new Map<string, Buffer>();

export function readFileSync(path: string): Buffer {
  const contents = files.get(path);
  if (contents) return contents;
  throw Object.assign(new Error("no such file"), { code: "ENOENT" });
}

export function existsSync(path: string): boolean {
  return files.has(path);
}

export function statSync(path: string): { mode: number } | undefined {
  return files.has(path) ? { mode: 0o644 } : undefined;
}
