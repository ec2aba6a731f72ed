import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SavedState } from "../../src/app/state/saved-state.ts";
import { SAVE_EVERY_MS } from "../../src/features/names/name-keeper.ts";
import { installedPath } from "../../src/installation.ts";
import { ipOf } from "../support/ip.ts";
import { announced, lease, lookup, namesRig } from "../support/naming.ts";
import { scratchFolder } from "../support/scratch.ts";
import { play } from "../support/tcp.ts";

const sample = (version) => readFileSync(installedPath(`test/features/saved-names/version-${version}.json`), "utf8");
const SAMPLE = sample(1);

/** `start` runs another probe on the same state folder. */
async function stateFolder(text = undefined) {
  const folder = scratchFolder();
  const path = join(folder, "names.json");
  if (text !== undefined) writeFileSync(path, text);
  const state = await SavedState.open(folder, () => {});
  onTestFinished(() => state.close());
  return { folder, path, start: () => namesRig({ stateFile: (name) => state.file(name) }) };
}

test("host names outlast a restart in a file for its owner alone, and what clients asked for does not", async () => {
  const { folder, path, start } = await stateFolder();
  const first = await start();
  await play(first, [...lease(0, 101, 1, "ann"), announced(1, 2, "tv.local"), lookup(2, 77, "a.test", 9, 6)]);
  await first.features.finish();
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(readdirSync(folder).sort()).toEqual(["lock", "names.json"]);
  expect(readFileSync(path, "utf8")).not.toContain("2001:db8::4d");

  const { names, nameOf, sources, ...second } = await start();
  expect([nameOf(1), nameOf(2), nameOf(9, 6)]).toEqual(["ann", "tv.local", "a.test"]);
  expect(names.hostOf(sources[0], ipOf(1))).toEqual(first.names.hostOf(first.sources[0], ipOf(1)));
  expect(names.storeOf(sources[0]).tables.lookups.fill.size).toBe(0);
  await play({ sources, ...second }, [...lease(10, 102, 1), ...lease(11, 101, 3)]);
  expect([nameOf(1), nameOf(3)]).toEqual([undefined, "ann"]);
});

test.each([1, 2])("a file of format %i opens whole", async (version) => {
  const { names, sources, warnings } = await (await stateFolder(sample(version))).start();
  const hosts = [ipOf(1), ipOf(2, 6), ...[3, 4, 5, 6, 7].map((host) => ipOf(host))].map((ip) =>
    names.hostOf(sources[0], ip),
  );
  expect(hosts.map((host) => host && `${host.name} ${host.source}`)).toEqual([
    "ann dhcp",
    "bob dhcp",
    "tv.local mdns",
    "pc4 llmnr",
    "pc5 netbios",
    "www.example.com dns",
    undefined,
  ]);
  expect([names.nameOfMac(sources[0], 0x0200_0000_0065), warnings]).toEqual(["ann", []]);
});

test("the file is written seldom, and only after a change", async () => {
  const { path, start } = await stateFolder();
  const probe = await start();
  await probe.protocolClock.advanceTo(SAVE_EVERY_MS);
  await play(probe, lease(0, 1, 1, "ann"));
  await probe.protocolClock.advanceTo(2 * SAVE_EVERY_MS - 1);
  expect(existsSync(path)).toBe(false);
  await probe.protocolClock.advanceTo(2 * SAVE_EVERY_MS);
  expect(readFileSync(path, "utf8")).toContain('"ann"');
});

test.each([
  ["cut short", SAMPLE.slice(0, 200)],
  ["empty", ""],
  ["without a version", '{ "names": [] }'],
  ["with markup for a name", SAMPLE.replace("pc5", "<b>")],
  ["with a bad address", SAMPLE.replace("10.0.0.5", "10.0.0")],
])("a file that is %s costs its names and a warning, and is replaced", async (_, text) => {
  const { start } = await stateFolder(text);
  const probe = await start();
  expect([probe.nameOf(1), probe.warnings]).toEqual([undefined, [expect.stringContaining("names.json is damaged")]]);
  await play(probe, lease(0, 2, 2, "bob"));
  await probe.features.finish();
  expect((await start()).nameOf(2)).toBe("bob");
});

test("a newer file costs a warning, and is left as it is", async () => {
  const { path, start } = await stateFolder('{ "version": 3 }');
  const probe = await start();
  await play(probe, lease(0, 2, 2, "bob"));
  await probe.features.finish();
  expect([probe.nameOf(2), probe.warnings]).toEqual(["bob", [expect.stringContaining("is from a newer rmon-probe")]]);
  expect(readFileSync(path, "utf8")).toBe('{ "version": 3 }');
});

test("a save that fails is counted, warned of once, and tried again", async () => {
  const { path, start } = await stateFolder();
  const probe = await start();
  mkdirSync(`${path}.new`);
  await play(probe, lease(0, 2, 2, "bob"));
  await probe.protocolClock.advanceTo(2 * SAVE_EVERY_MS);
  expect([probe.names.keeper.failedSaves, probe.warnings]).toEqual([2, [expect.stringContaining("cannot save")]]);
  rmdirSync(`${path}.new`);
  await probe.features.finish();
  expect((await start()).nameOf(2)).toBe("bob");
});
