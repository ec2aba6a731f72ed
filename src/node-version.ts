const OLDEST_MAJOR = 20;

/** The message for a Node that is too old to run the probe, or undefined. */
export function nodeVersionProblem(): string | undefined {
  if (Number.parseInt(process.versions.node, 10) >= OLDEST_MAJOR) return undefined;
  return `Node.js ${OLDEST_MAJOR} or later is needed, and ${process.execPath} is ${process.versions.node} (install a newer one; see docs/deploy.md)`;
}
