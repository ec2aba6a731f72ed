import { expect, test } from "vitest";
import { checkIndex, parseObject } from "../../src/app/config/object-names.ts";
import { startProbe } from "../support/command.ts";
import { execute } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

describeWith(["snmp"], "the check of an index", () => {
  test("passes every instance that the demo serves", async () => {
    const { port } = await startProbe(["--speed", "20", "--max-rows", "20"], { command: "demo" });
    const { stdout } = await execute(["snmpbulkwalk", "-v2c", "-c", "private", "-On", `127.0.0.1:${port}`, ".1"]);
    const names = stdout.match(/^(\.\d+){8,}(?= = )/gm);
    const refused = names.filter((name) => {
      try {
        return checkIndex(parseObject(name));
      } catch {
        return true;
      }
    });
    expect(names.length).toBeGreaterThan(1000);
    expect(refused).toEqual([]);
  });
});
