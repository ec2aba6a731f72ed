// Takes vitest's place for test/support/: what would last as long as a test lasts as long as a session.

const finishers: (() => unknown)[] = [];

export function onTestFinished(finisher: () => unknown): void {
  finishers.push(finisher);
}

export async function runFinishers(): Promise<void> {
  while (finishers.length > 0) await finishers.pop()?.();
}
