// What a release has offered keeps working in every later one. A line may be added to names.txt, and never removed.
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";
import { OBJECTS } from "../../src/app/config/object-names.ts";
import { addCheckConfigCommand } from "../../src/cli/check-config-command.ts";
import { addFlowsCommand } from "../../src/cli/flows-command.ts";
import { addManagerCommands } from "../../src/cli/manager-commands.ts";
import { addQueryCommand } from "../../src/cli/query-command.ts";
import { addReportCommand } from "../../src/cli/report-command.ts";
import { addServingCommands } from "../../src/cli/serving-commands.ts";
import { MIB_MODULES } from "../../src/features/catalogue.ts";
import * as library from "../../src/library/index.ts";
import { textOf } from "../docs/pages.ts";
import { configKeys } from "../support/config.ts";
import { bearer, webRig } from "../support/web.ts";

const RELEASED = readFileSync(new URL("names.txt", import.meta.url), "utf8")
  .trimEnd()
  .split("\n");

const released = (kind) =>
  RELEASED.filter((line) => line.startsWith(`${kind} `)).map((line) => line.slice(kind.length + 1));

function callsOf({ commands }, words = []) {
  return commands.flatMap((command) => {
    const call = [...words, command.name()];
    const flags = command.options.flatMap(({ short, long }) => [short ?? [], long].flat());
    return [call.join(" "), ...flags.map((flag) => [...call, flag].join(" ")), ...callsOf(command, call)];
  });
}

const OFFERED = {
  command() {
    const program = new Command();
    const adders = [addServingCommands, addReportCommand, addFlowsCommand, addCheckConfigCommand, addManagerCommands];
    for (const add of [...adders, addQueryCommand]) add(program);
    return callsOf(program);
  },
  key: () => configKeys().map((path) => path.join(".")),
  oid: () =>
    [
      ...OBJECTS,
      ...MIB_MODULES.flatMap(({ notifications = [] }) => notifications.map((each) => [each.name, each])),
    ].map(([name, { oid }]) => `${name} ${oid.join(".")}`),
  // test/interop/prometheus.test.ts holds this list to a real scrape.
  metric: () => /^## Metrics$(.*?)^## /ms.exec(textOf("docs/prometheus.md"))[1].match(/\b(rmon|process)_\w+/g),
  export: () => Object.keys(library),
};

test.each(Object.keys(OFFERED))("each released %s is still offered, and each new one is in names.txt", (kind) => {
  expect(new Set(OFFERED[kind]())).toEqual(new Set(released(kind)));
});

test("each released route is still there", async () => {
  const { ask } = await webRig();
  const isThere = async (route) => !/no such route/.test((await ask(route.slice(1), bearer())).json?.error ?? "");
  for (const route of released("route")) expect(await isThere(route), route).toBe(true);
  expect(await isThere("/api/v1/sources/1/nothing")).toBe(false);
});
