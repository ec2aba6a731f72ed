import { defineConfig } from "vitest/config";

/** The tests that are slow, or need root or a Debian package. Every other test file is in `npm test`. */
const SYSTEM = ["test/{interop,faults}/**/*.test.ts", "test/**/*.system.test.ts"];

export default defineConfig({
  test: {
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    // Importing the source anew for each file would take a fifth of the run.
    isolate: false,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
    projects: [
      { extends: true, test: { name: "unit", include: ["test/**/*.test.ts"], exclude: SYSTEM } },
      {
        extends: true,
        test: {
          name: "system",
          include: SYSTEM,
          globalSetup: ["test/support/announce-skips.ts"],
          provide: { isSystem: true },
        },
      },
    ],
  },
});
