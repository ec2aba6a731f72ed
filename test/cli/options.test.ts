import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { OPTIONS } from "../../src/app/config/options.ts";
import { COMMAND } from "../support/command.ts";
import { configFile } from "../support/config.ts";

test("none is taken in any case, like the names beside it", () => {
  expect(["None", "Hosts"].map(OPTIONS.collect.type.parse)).toEqual([[], ["hosts"]]);
});

test("the demo can serve its page without an agent", async () => {
  const config = configFile({ snmp: { listen: [] }, http: "127.0.0.1:0" });
  const child = spawn(COMMAND[0], [COMMAND[1], "demo", "--config", config]);
  onTestFinished(() => child.kill());
  const output = await Promise.race([once(child.stdout, "data"), once(child, "close")]);
  expect(String(output)).toContain("web page: http://127.0.0.1:");
});
