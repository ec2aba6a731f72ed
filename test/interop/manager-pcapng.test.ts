import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { pcapngInterface, pcapngPacket, pcapngSection } from "../../src/traffic/pcapng.ts";
import { frame, START } from "../support/captures.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";

describeWith(["tshark"], "the pcapng writer", () => {
  test("tshark reads the interface, times and lengths that were written", () => {
    const file = Buffer.concat([
      pcapngSection(),
      pcapngInterface({ name: "port1", snapLength: 100, fcsLength: 0 }),
      pcapngPacket(frame(1, 2, 61), START + 1),
      pcapngPacket(frame(3, 4, 100), START + 2_500_000, 1514),
    ]);
    const fields = ["frame.interface_name", "frame.time_epoch", "frame.cap_len", "frame.len", "eth.src"];
    const options = ["-r", scratchFile(file), "-Tfields", ...fields.map((field) => `-e${field}`)];
    expect(execFileSync("tshark", options, { encoding: "utf8", stdio: "pipe" }).trim().split("\n")).toEqual([
      "port1\t1700000000.000001000\t61\t61\t02:00:00:00:00:01",
      "port1\t1700000002.500000000\t100\t1514\t02:00:00:00:00:03",
    ]);
  });
});
