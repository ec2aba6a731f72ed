export default {
  files: /parser/,
  shortRun: 0,
  seeds: () => [[Buffer.of(1)], [Buffer.of(2), Buffer.of(3, 4)]],
  start: () => ({ run: (messages) => (messages.length === 2 ? new Promise(() => {}) : undefined) }),
};
