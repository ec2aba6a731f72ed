import { expect, test } from "vitest";
import { Failure } from "../../src/failure.ts";
import { SetupLost, supervise } from "../../src/manager/supervise.ts";

test("a row that goes during the first setup ends the command with a message", async () => {
  const supervision = { stop: new AbortController().signal, timeoutMs: 0, warn() {} };
  const ended = supervise({ name: "agent:161" }, {}, supervision, () => Promise.reject(new SetupLost()));
  await expect(ended).rejects.toThrow(Failure);
  await expect(ended).rejects.toThrow("agent:161 has no active control row");
});
