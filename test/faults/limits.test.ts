import { expect, onTestFinished, test, vi } from "vitest";
import { memoryAdvice, memoryLimitOf, memoryWarning } from "../../src/app/config/memory-limit.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";

const MIB = 2 ** 20;
const ONE_LINE = /^rmon-probe: [^\n]+\n$/;

test("an older Node is named as the cause", () => {
  const older = scratchFile('Object.defineProperty(process.versions, "node", { value: "18.19.0" });', "older.cjs");
  const { status, stderr } = runCommand(["demo"], { prefix: ["env", `NODE_OPTIONS=--require ${older}`] });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Node.js 20 or later is needed, and .* is 18.19.0/)]);
  expect(stderr).toMatch(ONE_LINE);
});

test.runIf(process.platform === "linux").each([
  ["two threads", 1100, []],
  ["more workers", 3000, ["--workers", "16"]],
  ["the tables", 3000, ["--max-rows", "16M"]],
])("ulimit -v without room for %s is named as the cause", (_, mebibytes, options) => {
  const prefix = ["sh", "-c", `ulimit -v ${1024 * mebibytes}; exec "$@"`, "sh"];
  const run = ["run", "-r", scratchFile(pcap([frame(1, 2)])), "--listen", "127.0.0.1:0", "--memory", "1T"];
  const { status, stderr } = runCommand([...run, ...options, "--log-level", "error"], { prefix });
  expect([status, stderr]).toEqual([1, expect.stringMatching(`limited to ${mebibytes} MiB.*ulimit -v`)]);
  expect(stderr).toMatch(ONE_LINE);
});

test("under a cgroup's limit, no --memory is advised or silently taken that the limit cannot hold", () => {
  const limit = vi.spyOn(process, "constrainedMemory").mockReturnValue(512 * MIB);
  onTestFinished(() => limit.mockRestore());
  expect(memoryLimitOf({})).toBe(256 * MIB);
  expect(memoryAdvice(300)).toBe("--memory 300");
  expect(memoryAdvice(900)).toBe("1800 MiB of memory to the machine or the cgroup, which has 512 MiB");
  expect([memoryWarning({ memory: 512 }), memoryWarning({ memory: 513 })]).toEqual([
    undefined,
    expect.stringContaining("has 512 MiB"),
  ]);
});
