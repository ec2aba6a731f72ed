import { chmodSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { settingsFrom } from "../../src/app/config/settings.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";

const SAMPLE = `snmp:
  users:
    - { name: ops, auth: SHA-256, authPassword: hunter2-auth, priv: AES, privPassword: hunter2-priv, access: write }
  communities:
    - { community: hunter2, view: ports, from: [192.0.2.0/24, "::1"] }
  views:
    ports: { include: [system, ifTable], exclude: sysContact }
notify:
  - { address: 192.0.2.9, user: ops }
`;
const EXPOSED = { listen: [{ address: "0.0.0.0", port: 161 }] };

const accessOf = (text, flags = {}) => settingsFrom(flags, [], readConfig(configFile(text))).access;

test("reads users, communities and views, with net-snmp's names for algorithms too", () => {
  expect(accessOf(SAMPLE)).toMatchObject({
    users: [
      { auth: { algorithm: "sha256", password: "hunter2-auth" }, priv: { algorithm: "aes128" }, access: "write" },
    ],
    communities: [{ name: "hunter2", access: "read", from: [{ prefixLength: 24 }, { prefixLength: 128 }] }],
    views: {
      ports: {
        include: [
          [1, 3, 6, 1, 2, 1, 1],
          [1, 3, 6, 1, 2, 1, 2, 2],
        ],
        exclude: [[1, 3, 6, 1, 2, 1, 1, 4]],
      },
    },
  });
});

test("off loopback, users are enough, and bring no default community", () => {
  expect(accessOf(SAMPLE.replace(/ {2}communities:\n.*\n/, ""), EXPOSED).communities).toEqual([]);
  expect(() => accessOf("", EXPOSED)).toThrow("no SNMPv3 users and no default community");
  expect(() => accessOf("snmp: { versions: v3, community: x }")).toThrow("no SNMPv3 user may ask");
});

test.each([
  ["priv: AES", "priv: des", ":3: snmp.users.priv: DES is not offered"],
  ["SHA-256", "sha265", ":3: snmp.users.auth: did you mean sha2"],
  ["auth: SHA-256, ", "", ":3: snmp.users.auth: this is missing"],
  [
    "auth: SHA-256, authPassword: hunter2-auth",
    "auth: none",
    ":3: snmp.users.priv: SNMPv3 encrypts only what it signs",
  ],
  ["hunter2-auth", "hunter2", ":3: snmp.users.authPassword: give at least 8 characters"],
  ["priv: AES, ", "", ":3: snmp.users.privPassword: this needs an algorithm"],
  ["privPassword: hunter2-priv, ", "", ":3: snmp.users.privPassword: this is missing"],
  ["hunter2-auth", "12345678,hunter2", ":3: snmp.users: a key has no value; put quotes"],
  ["privPassword: hunter2", "privPassword:hunter2", ":3: snmp.users: a key has no value; put quotes"],
  ["hunter2-auth", "*hunter2-auth", ": an alias has no anchor"],
  ["hunter2-auth", '"\\xhunter2-auth"', ":3: this is not valid YAML"],
  ["hunter2-auth", "{hunter2-auth}", ":3: snmp.users.authPassword: give the value in quotes"],
  ["hunter2-auth", "{ env: NO_SUCH_NAME }", ":3: snmp.users.authPassword: $NO_SUCH_NAME is not set"],
  ["hunter2-auth", "{ file: absent }", ":3: snmp.users.authPassword: cannot read "],
  ["  communities:", "    - { name: ops, auth: none }\n  communities:", ":4: snmp.users.name: ops is declared twice"],
  ["view: ports", "view: port", ":5: snmp.communities.view: there is no view port; the views are all, default, ports"],
  ["view: ports", "writeView: ports", ":5: snmp.communities.writeView: add access: write"],
  ["/24", "/33", ":5: snmp.communities.from: give an address or a network"],
  ["ifTable", "ifTabel", ":7: snmp.views.ports.include: the probe has no object ifTabel; did you mean ifTable?"],
  ["    ports:", "    all:", ":7: snmp.views.all: this view is built in"],
  ["user: ops", "user: op", ":9: notify.user: there is no user op"],
  ["user: ops", "user: ops, type: v1Trap", ":9: notify.user: a user means SNMPv3"],
])("with %s changed to %j, the message names the cause and no secret", (from, to, message) => {
  const path = configFile(SAMPLE.replace(from, to));
  let lines = "";
  try {
    readConfig(path);
  } catch (error) {
    lines = [error.message, ...error.more].join("\n");
  }
  expect(lines).toContain(path + message);
  expect(lines).not.toMatch(/hunter|xhu/);
});

test("the value of a mistyped flag is not repeated", () => {
  expect(runCommand(["demo", "--comunity=hunter2"]).stderr).toMatch(/^rmon-probe: unknown option '--comunity' [^2]*$/);
});

test("secrets come from files and the environment, and then the config holds none", () => {
  vi.stubEnv("PROBE_SECRET", "from the environment");
  onTestFinished(() => vi.unstubAllEnvs());
  const path = configFile(`snmp:
  writeCommunity: { env: PROBE_SECRET }
  users: [{ name: ops, auth: md5, authPassword: { file: password } }]
rows:
  event: [{ index: 1, community: { env: PROBE_SECRET } }]
`);
  const beside = join(dirname(path), "password");
  writeFileSync(beside, "\ufefffrom a file\r\n", { mode: 0o600 });
  chmodSync(path, 0o644);
  const { options, access, settings, warnings } = readConfig(path);
  expect([options.writeCommunity, access.users[0].auth.password, warnings]).toEqual([
    "from the environment",
    "from a file",
    [],
  ]);
  expect(settings[0].resolve([]).columns.eventCommunity).toBe("from the environment");
  chmodSync(beside, 0o644);
  expect(readConfig(path).warnings).toEqual([expect.stringContaining(`${beside} holds`)]);
});

test("a config with a secret that others can read gets a warning, at the start and from check-config", async () => {
  const path = configFile("snmp: { community: hunter2 }");
  expect(runCommand(["check-config", path]).stderr).toBe("");
  chmodSync(path, 0o644);
  const warning = `${path} holds a community or a password, and every user can read it`;
  expect(runCommand(["check-config", path])).toMatchObject({ status: 0, stderr: expect.stringContaining(warning) });
  const probe = await startProbe(["-r", "-", "--config", path]);
  await expect.poll(() => probe.log).toContain(warning);
});
