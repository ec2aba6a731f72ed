import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { frame, pcap, records } from "../support/captures.ts";
import { COMMAND } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";

describeWith(["script"], "on a terminal", () => {
  test("a long file shows a progress bar, which is gone before the report", () => {
    const member = gzipSync(records(Array(100_000).fill([frame(1, 2), 0])));
    const file = scratchFile(Buffer.concat([gzipSync(pcap([])), ...Array(150).fill(member)]));
    const command = [...COMMAND, "report", file].join(" ");
    const { stdout } = spawnSync("script", ["-qec", command, "/dev/null"], {
      encoding: "utf8",
      env: { ...process.env, TERM: "xterm" },
    });
    expect(stdout).toMatch(/\[[#-]{30}\] \d+%, \d+ s left/);
    expect(stdout).toContain(`s left\r\x1b[K${file}\r\n  15,000,000 frames`);
  });
});
