// npm run test:deployment: the package in a minimal Debian root under systemd.
// It takes minutes, so it is no part of .ci/run.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/deployment/*.deployment.ts"],
    globalSetup: ["test/deployment/check-tools.ts"],
    testTimeout: 900_000,
    hookTimeout: 120_000,
    fileParallelism: false,
    expect: { requireAssertions: true, poll: { timeout: 180_000, interval: 1000 } },
  },
});
