// Takes the place of node:timers/promises for the client commands, whose pauses would be most of a run.

export function setTimeout(): Promise<void> {
  return Promise.resolve();
}
