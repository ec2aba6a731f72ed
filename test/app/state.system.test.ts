import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { numberSources } from "../../src/app/state/source-numbers.ts";
import { Random } from "../../src/random.ts";
import { campusCells, erfFile } from "../support/atm.ts";
import { frame, indexOf, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { manager, oidOf } from "../support/manager.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { loopbackSocket } from "../support/udp.ts";

/** A state folder, and a way to start one probe after another on it. */
function site() {
  const folder = scratchFolder();
  let running: unknown;
  const start = async (options = ["-r", "-"], config = undefined) => {
    await running?.stop();
    const probe = await startProbe([
      ...options,
      "--state-dir",
      folder,
      ...(config ? ["--config", scratchFile(config)] : []),
    ]);
    const socket = await loopbackSocket();
    running = probe;
    const remote = {
      receive(datagram, _, reply) {
        socket.send(datagram, probe.port, "127.0.0.1");
        void once(socket, "message").then(([answer]) => reply(answer));
      },
    };
    return { probe, ...manager(remote) };
  };
  return { folder, file: join(folder, "state.json"), start };
}

test("rows, removals and scalars are there after a restart; volatile rows are not", async () => {
  const { start, file } = site();
  const before = await start();
  const changes = {
    "hostControlStatus.1": "invalid",
    "historyControlBucketsRequested.1": 7,
    "eventStatus.4": "createRequest",
    "eventCommunity.4": [0xff, 0, 10],
    "snmpNotifyRowStatus.97": "createAndGo",
    "snmpNotifyRowStatus.98": "createAndGo",
    "snmpNotifyStorageType.98": "volatile",
    "sysLocation.0": "rack 4",
    "ifAlias.1": "uplink",
  };
  expect(await before.set(changes)).toBe("NoError");
  const { get, walk } = await start();
  expect([await walk("hostControlStatus"), await walk("snmpNotifyRowStatus"), await walk("eventStatus")]).toEqual([
    {},
    { 97: 1 },
    { 4: 3 },
  ]);
  expect([await get("historyControlBucketsGranted.1"), await get("historyControlInterval.1")]).toEqual([7, 30]);
  expect([await get("eventCommunity.4"), await get("sysLocation.0"), await get("ifAlias.1")]).toEqual(
    [[0xff, 0, 10], "rack 4", "uplink"].map((value) => Buffer.from(value)),
  );
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test("after kill -9 at any moment, every SET that was answered is there, and none is there in part", async () => {
  const { start } = site();
  const random = new Random(9);
  let answered = 0;
  for (let round = 0; round < 12; round++) {
    const { probe, get, set } = await start();
    const [location, owner] = [Number(await get("sysLocation.0")), String(await get("etherStatsOwner.1"))];
    expect([answered, answered + 1]).toContain(location);
    expect(owner).toBe(location === 0 ? "monitor" : String(location));
    answered = location;
    const killed = sleep(20 + random.below(60)).then(() => probe.stop("SIGKILL"));
    // An answer that was already on its way still counts.
    const silence = killed.then(() => sleep(50));
    while (
      (await Promise.race([
        set({ "sysLocation.0": `${answered + 1}`, "etherStatsOwner.1": `${answered + 1}` }),
        silence,
      ])) === "NoError"
    )
      answered++;
  }
  expect(answered).toBeGreaterThan(0);
});

test("a SET that cannot be saved fails and changes nothing, until saving works again", async () => {
  const { start, file } = site();
  const { probe, set, get } = await start();
  mkdirSync(`${file}.new`);
  expect(await set({ "sysLocation.0": "lost", "etherStatsStatus.1": "invalid" })).toBe("CommitFailed at 1");
  expect([String(await get("sysLocation.0")), await get("etherStatsStatus.1")]).toEqual(["", 1]);
  await expect.poll(() => probe.log).toContain(`cannot save ${file}`);
  rmdirSync(`${file}.new`);
  expect(await set({ "sysContact.0": "kept" })).toBe("NoError");
  expect(readFileSync(file, "utf8")).not.toContain("lost");
});

test("a second probe on the folder is refused", async () => {
  const { start, folder } = site();
  await start();
  const { status, stderr } = runCommand(["demo", "--listen", "127.0.0.1:0", "--state-dir", folder]);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^rmon-probe: another probe is using the state folder .*--state-dir\)\n$/),
  ]);
});

test.each([
  ['{"version": 1, "sour', "is damaged: it is not JSON (restore it from a backup, or move it away"],
  ["", "is damaged"],
  ['{"version": 1, "sources": {}, "entries": {"sysName.0": {"setting": 5}}}', "is damaged: entries.sysName.0.setting"],
  ['{"version": 2}', "is of format 2, and this rmon-probe knows only up to 1 (upgrade it"],
])("the state file %j is refused and left as it is", (contents, message) => {
  const { folder, file } = site();
  writeFileSync(file, contents);
  const { status, stderr } = runCommand(["demo", "--listen", "127.0.0.1:0", "--state-dir", folder]);
  expect([status, stderr, readFileSync(file, "utf8")]).toEqual([
    1,
    expect.stringContaining(`${file} ${message}`),
    contents,
  ]);
});

test("a source keeps its number, and its rows wait while it is absent", async () => {
  const { start } = site();
  const [a, b] = ["a", "b"].map((name) => ["-r", scratchFile(pcap([frame(1, 2)]), name)]);
  await (await start([...a, ...b])).set({ "etherStatsDataSource.9": 1, "etherStatsStatus.9": "valid" });

  const without = await start(b);
  expect(await without.walk("etherStatsDataSource")).toEqual({ 2: "ifIndex.2" });
  expect(without.probe.log).toContain("the saved etherStatsTable.9 is kept but not in use");
  await without.set({ "sysName.0": "rewrites the file", "etherStatsStatus.9": "invalid" });

  const again = await start([...b, ...a]);
  expect([String(await again.get("ifName.1")), await again.walk("etherStatsPkts")]).toEqual([
    "a",
    { 1: 1, 2: 1, 9: 1 },
  ]);
});

test("a new interface takes a new number, and a new file that of an absent file", () => {
  const known = { "interface:eth1": 1, "file:/old": 2, "interface:eth2": 3 };
  const specs = [
    { kind: "live", name: "eth9" },
    { kind: "file", path: "/new" },
    { kind: "file", path: "/new" },
    { kind: "live", name: "eth2" },
  ];
  const numbered = numberSources(specs, known);
  expect(numbered.ifIndexes).toEqual([4, 2, 5, 3]);
  expect(numbered.known).toMatchObject({ "interface:eth1": 1 });
});

test("a SET overrides the config file, until that changes for the same row", async () => {
  const { start } = site();
  const config = (second) =>
    `rows: { event: [{ index: 1, owner: one }, { index: 2, owner: ${second} }, { index: 3 }] }`;
  const owners = async ({ walk }) => Object.values(await walk("eventOwner")).map(String);
  await (await start(undefined, config("two"))).set({
    "eventOwner.1": "set",
    "eventOwner.2": "set",
    "eventStatus.3": "invalid",
  });
  expect(await owners(await start(undefined, config("two")))).toEqual(["set", "set"]);
  const edited = await start(undefined, config("edited"));
  expect(await owners(edited)).toEqual(["set", "edited"]);
  expect(edited.probe.log).toContain("the config file has changed for eventTable.2");
});

test("a saved alarm waits for a host that is not there yet", async () => {
  const { start } = site();
  const before = await start();
  const Variable = `hostOutPkts.1.${indexOf(1)}`;
  await before.probe.feed(pcap([frame(1, 2)]));
  await expect.poll(() => before.get(Variable)).toBe(1);
  await before.set({
    "alarmVariable.1": Variable,
    "alarmInterval.1": 1,
    "alarmSampleType.1": 1,
    "alarmStatus.1": "valid",
  });
  const late = scratchFile(
    pcap([
      [frame(3, 4), 0],
      [frame(1, 2), 5],
      [frame(1, 2), 5.5],
      [frame(3, 4), 7],
    ]),
  );
  expect(await (await start(["-r", late])).get("alarmValue.1")).toBe(2);
});

const SAMPLES = new URL("states", import.meta.url).pathname;
/** A secret, a value that is inherited or does not apply, and the columns for other kinds of template. */
const READ_OTHERWISE = /^(pppSecuritySecretsSecret|cdslAtmPvcVirtualTemplate|protocolDirAddressMap|cdtEthernet|cdtSrv)/;

test.each(readdirSync(SAMPLES))("the state that a release wrote as %s opens whole", async (name) => {
  const { start, file } = site();
  copyFileSync(join(SAMPLES, name), file);
  const { probe, get } = await start(["-r", "-", "-r", scratchFile(erfFile(campusCells(10)))]);
  const { entries } = JSON.parse(readFileSync(join(SAMPLES, name), "utf8"));
  const expected = Object.entries(entries).flatMap(([key, { setting = {} }]) => {
    const index = key.slice(key.indexOf("."));
    return "value" in setting
      ? [[key, setting.value]]
      : Object.entries(setting.columns ?? {}).map(([column, value]) => [column + index, value]);
  });
  expect(expected.length).toBeGreaterThan(90);
  for (const [instance, plain] of expected.filter(([instance]) => !READ_OTHERWISE.test(instance))) {
    const value = await get(instance);
    if (Buffer.isBuffer(value)) expect(value).toEqual(plain.hex ? Buffer.from(plain.hex, "hex") : Buffer.from(plain));
    else expect(typeof value === "string" ? oidOf(value).join(".") : value).toBe(plain);
  }
  expect(await get("matrixControlStatus.1")).toBe("matrixControlTable.1" in entries ? "NoSuchInstance" : 1);
  const hidden = "matrixControlTable.1" in entries ? ["saved state hides the default matrixControlTable.1"] : [];
  const lines = () => probe.log.split("\n").slice(0, -1);
  await expect.poll(lines).toEqual(hidden.map((text) => expect.stringContaining(text)));
});
