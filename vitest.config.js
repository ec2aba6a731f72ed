import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    globalSetup: ["test/support/announce-skips.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    // Importing the source anew for each file would take a fifth of the run.
    isolate: false,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
  },
});
