import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import netSnmp from "net-snmp";
import { expect, onTestFinished, test } from "vitest";
import { AUTH_NAMES, PRIV_NAMES } from "../../src/snmp/usm/algorithms.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { configFile, user } from "../support/config.ts";
import { oidOf } from "../support/manager.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { algorithmName, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { trapReceiver } from "../support/trap-receiver.ts";

const USERS = AUTH_NAMES.flatMap((auth) => [undefined, ...PRIV_NAMES].map((priv) => user(auth, priv)));
const OPS = user("sha256", "aes128", { name: "ops" });
const READER = user("sha1", undefined, { name: "reader", access: "read" });
const ENGINE_ID = "80001f880470726f626531";
const HOSTS = 60;

const capture = () => scratchFile(pcap(Array.from({ length: HOSTS }, (_, i) => frame(i + 1, 1))));
const start = (config, ...options) => startProbe(["-r", capture(), "--config", configFile(config), ...options]);
const dotted = (name) => oidOf(name).join(".");

test("the net-snmp package gets, walks and sets with each algorithm", async () => {
  const { port } = await start({ snmp: { users: USERS } });
  for (const { name, auth, authPassword, priv, privPassword } of USERS) {
    const credentials = {
      name,
      level: netSnmp.SecurityLevel[priv ? "authPriv" : "authNoPriv"],
      authProtocol: netSnmp.AuthProtocols[auth === "sha1" ? "sha" : auth],
      authKey: authPassword,
      privProtocol: netSnmp.PrivProtocols[{ aes128: "aes", aes256: "aes256b" }[priv] ?? "none"],
      privKey: privPassword,
    };
    const session = netSnmp.createV3Session("127.0.0.1", credentials, { port, timeout: 10_000 });
    onTestFinished(() => session.close());
    const call = (method, ...rest) => promisify(session[method]).call(session, ...rest);
    await call("set", [{ oid: dotted("sysLocation.0"), type: netSnmp.ObjectType.OctetString, value: name }]);
    const [location] = await call("get", [dotted("sysLocation.0")]);
    const counts = [];
    await call(
      "subtree",
      dotted("hostOutPkts"),
      25,
      (varbinds) => void counts.push(...varbinds.map(({ value }) => value)),
    );
    expect([String(location.value), counts]).toEqual([name, Array(HOSTS).fill(1)]);
  }
});

describeWith(["snmp"], "SNMPv3 with net-snmp's tools", () => {
  test("get, walk and set with each algorithm, and with none", async () => {
    const users = [...USERS, { name: "open", auth: "none", access: "write" }];
    const probe = await start({ snmp: { users } });
    for (const each of users) {
      const { set, get, walk } = snmpTools(probe, { user: each });
      expect(await set({ "sysLocation.0": each.name })).toBe("noError");
      expect(await get("sysLocation.0")).toBe(each.name);
      expect(Object.values(await walk("hostOutPkts"))).toEqual(Array(HOSTS).fill(1));
    }
    expect(probe.log).not.toContain("warn");
  });

  test("are told why they are refused, and change nothing", async () => {
    const probe = await start({ snmp: { users: [OPS, READER] } }, "--log-format", "json");
    const { get } = snmpTools(probe);
    const cases = [
      [{ ...OPS, authPassword: "a wrong guess" }, [], "Authentication failure", "usmStatsWrongDigests.0"],
      [{ ...OPS, auth: "sha512" }, [], "Authentication failure", "usmStatsWrongDigests.0"],
      [{ ...OPS, privPassword: "a wrong guess" }, [], "Decryption error", "usmStatsDecryptionErrors.0"],
      [{ ...OPS, name: "a wrong guess" }, [], "Unknown user name", "usmStatsUnknownUserNames.0"],
      [
        { ...READER, priv: "aes128", privPassword: "12345678" },
        [],
        "Unsupported security level",
        "usmStatsUnsupportedSecLevels.0",
      ],
      [OPS, ["-e", ENGINE_ID, "-t0.5"], /Unknown engine ID|Timeout/, "usmStatsUnknownEngineIDs.0"],
      [OPS, ["-n", "other"], "Bad context", "snmpUnknownContexts.0"],
      [{ ...OPS, priv: undefined }, [], "authorizationError"],
      [{ name: "ops" }, [], "authorizationError"],
      [READER, [], "noAccess"],
    ];
    for (const [credentials, extra, complaint, counter] of cases) {
      const before = counter && (await get(counter));
      expect(await snmpTools(probe, { user: credentials, extra }).set({ "sysLocation.0": "x" })).toMatch(complaint);
      if (counter) expect(await get(counter)).toBeGreaterThan(before);
    }
    expect(await get("sysLocation.0")).toBe("");
    await probe.stop();
    expect(probe.log).toContain("user ops needs authPriv, not authNoPriv");
    expect(probe.log).toMatch(
      /SET by user reader from 127.0.0.1:\d+: sysLocation.0: noAccess|sysLocation.0 = \\"x\\": noAccess/,
    );
    expect(probe.log).not.toMatch(/wrong guess|signed by|privé/);
  });

  test("see the users and their views, but no key", async () => {
    const views = { ports: { include: "ifTable", exclude: "ifDescr" } };
    const probe = await start({ snmp: { users: [OPS, { ...READER, view: "ports" }], views } });
    const column = async (name) =>
      Object.values(await snmpTools(probe, { user: OPS }).walkAll(name)).map(([, value]) => value);
    expect(await column("usmUserSecurityName")).toEqual(["ops", "reader"]);
    expect(await column("usmUserAuthProtocol")).toEqual(["snmpAuthProtocols.5", "usmHMACSHAAuthProtocol"]);
    expect(await column("usmUserPrivProtocol")).toEqual(["snmpPrivProtocols.4", "usmNoPrivProtocol"]);
    expect(await column("usmUserAuthKeyChange")).toEqual(["", ""]);
    expect(await column("vacmAccessReadViewName")).toEqual(["all", "ports", "default", "default", "all", "all"]);
    expect(await column("vacmGroupName")).not.toContain("private");
    const seen = (await snmpTools(probe, { user: READER }).walkAll(".1")).map(([name]) => name);
    expect([seen.slice(0, 2), seen.filter((name) => !name.startsWith("if"))]).toEqual([["ifIndex.1", "ifType.1"], []]);
  });

  test("find the same engine after a crash, with one more boot", async () => {
    const folder = scratchFolder();
    const engines = [];
    for (const options of [["--state-dir", folder], ["--state-dir", folder], [], []]) {
      const probe = await start({ snmp: { users: [OPS] } }, ...options);
      const { get } = snmpTools(probe, { user: OPS });
      engines.push([await get("snmpEngineID.0"), await get("snmpEngineBoots.0")]);
      await probe.stop("SIGKILL");
    }
    expect(engines.map(([, boots]) => boots)).toEqual([1, 2, 1, 1]);
    expect(engines.map(([id]) => engines.findIndex(([other]) => other === id))).toEqual([0, 0, 2, 3]);
    expect(JSON.parse(readFileSync(join(folder, "state.json"), "utf8")).engine.boots).toBe(2);
  });

  test("are all that is answered with --versions v3", async () => {
    const probe = await start({ snmp: { users: [OPS] } }, "--versions", "v3");
    for (const version of ["1", "2c"]) {
      expect(await snmpTools(probe, { version, extra: ["-t0.2"] }).set({ "sysLocation.0": "x" })).toContain("Timeout");
    }
    expect(await snmpTools(probe, { user: OPS }).get("snmpInBadVersions.0")).toBe(2);
  });
});

test("a probe with users does not start unless its boots count is safe", async () => {
  const run = (...options) =>
    runCommand([
      "run",
      "-r",
      capture(),
      "--listen",
      "127.0.0.1:0",
      "--config",
      configFile({ snmp: { users: [OPS] } }),
      ...options,
    ]);
  const [fresh, used] = [scratchFolder(), scratchFolder()];
  await (await start({ snmp: { users: [OPS] } }, "--state-dir", used)).stop();
  for (const folder of [fresh, used]) mkdirSync(join(folder, "state.json.new"));
  const refused = { status: 1, stdout: "", stderr: expect.stringContaining("cannot save") };
  expect(run("--state-dir", used)).toMatchObject(refused);
  expect(run("--state-dir", fresh, "--engine-id", ENGINE_ID)).toMatchObject(refused);
  // A random engine ID that is never saved cannot be used twice.
  expect((await start({ snmp: { users: [OPS] } }, "--state-dir", fresh)).output).toContain("ready");
  expect(run("--engine-id", ENGINE_ID)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("give --state-dir"),
  });
});

describeWith(["snmp", "snmptrapd"], "SNMPv3 notifications", () => {
  const accepting = (users, engine = "") =>
    users.flatMap(({ name, auth, authPassword, priv, privPassword }) => [
      `createUser ${engine} ${name} ${algorithmName(auth)} "${authPassword}" ${priv ? `${algorithmName(priv)} "${privPassword}"` : ""}`,
      `authUser log ${name} ${priv ? "priv" : "auth"}`,
    ]);

  test.each([
    ["trap", `-e 0x${ENGINE_ID}`],
    ["inform", ""],
  ])("reach snmptrapd as a %s with each algorithm", async (type, engine) => {
    const { address, received } = await trapReceiver({ lines: accepting(USERS, engine) });
    const notify = USERS.map(({ name }) => ({ address, type, user: name }));
    const probe = await start({ snmp: { users: USERS, engineId: ENGINE_ID }, notify }, "--state-dir", scratchFolder());
    const senders = () =>
      received("coldStart").map((line) => /^(\w+), SNMP v3, user ([\w-]+)/.exec(line).slice(1).join(" "));
    const kind = type === "trap" ? "TRAP2" : "INFORM";
    await expect.poll(() => senders().sort()).toEqual(USERS.map(({ name }) => `${kind} ${name}`).sort());
    await expect.poll(() => snmpTools(probe).get("rmonProbeNotifyDelivered.0")).toBe(USERS.length);
  });

  test("say why a receiver refuses an inform", async () => {
    const { address, received } = await trapReceiver({ lines: accepting([{ ...OPS, authPassword: "another one" }]) });
    const notify = [{ address, type: "inform", user: "ops", timeout: 0.5, retries: 2 }];
    const probe = await start({ snmp: { users: [OPS] }, notify });
    await expect.poll(() => probe.log).toContain(`cannot notify ${address}: the receiver has another authPassword`);
    expect(received()).toEqual([]);
  });

  test("go to a target that a manager sets up, at the user's own level only", async () => {
    const { port, received } = await trapReceiver({ lines: accepting([OPS]) });
    const probe = await start({ snmp: { users: [OPS] }, values: { snmpEnableAuthenTraps: "enabled" } });
    const { set, run } = snmpTools(probe, { user: OPS });
    const params = (level) => ({
      "snmpTargetParamsMPModel.97": 3,
      "snmpTargetParamsSecurityModel.97": 3,
      "snmpTargetParamsSecurityName.97": "ops",
      "snmpTargetParamsSecurityLevel.97": level,
      "snmpTargetParamsRowStatus.97": "createAndGo",
    });
    expect([await set(params("authNoPriv")), await set(params("authPriv"))]).toEqual(["inconsistentValue", "noError"]);
    await run(
      "snmpset",
      ...["snmpTargetAddrTDomain.97", "o", ".1.3.6.1.6.1.1", "snmpTargetAddrParams.97", "s", "a"],
      ...["snmpTargetAddrTAddress.97", "x", `7f000001${port.toString(16).padStart(4, "0")}`],
      ...["snmpTargetAddrTagList.97", "s", "t", "snmpTargetAddrRowStatus.97", "i", 4],
      ...["snmpNotifyTag.97", "s", "t", "snmpNotifyType.97", "i", 2, "snmpNotifyRowStatus.97", "i", 4],
    );
    await snmpTools(probe, { user: { name: "stranger" } }).run("snmpget", "sysName.0");
    await expect
      .poll(() => received("authenticationFailure"))
      .toEqual([expect.stringMatching(/^INFORM, SNMP v3, user ops/)]);
  });
});
