import { chmodSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readConfig } from "../../src/app/config/config-file.ts";
import { dropInText } from "../../src/app/setup/service.ts";
import { localAgent } from "../../src/cli/local-agent.ts";
import { parseNetwork } from "../../src/snmp/access/network.ts";
import { runCommand } from "../support/command.ts";
import { configFile, user } from "../support/config.ts";
import { scratchFolder } from "../support/scratch.ts";

/** Every machine has its loopback. */
const [PORT] = Object.keys(networkInterfaces());

function setUp(options, { folder = scratchFolder(), input = "" } = {}) {
  const path = join(folder, "config.yaml");
  return { folder, path, ...runCommand(["setup", "--config", path, ...options], { input }) };
}

const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);

test("flags make a valid config, with secrets that are printed, new each time, and for their owner alone", () => {
  const options = [
    "-i",
    PORT,
    "--poller",
    "v3",
    "--poller",
    "192.0.2.0/24",
    "--auth",
    "sha1",
    "--http",
    "192.0.2.5:80",
  ];
  const [first, second] = [setUp([...options, "--ipfix", "192.0.2.9", "--state-dir", "state"]), setUp(options)];
  expect([first.status, first.stderr]).toEqual([0, ""]);
  const config = readConfig(first.path);
  expect(config).toMatchObject({
    sources: [{ interface: PORT }],
    warnings: [],
    options: {
      listen: [
        { address: "0.0.0.0", port: 161 },
        { address: "127.0.0.1", port: 1161 },
      ],
      ipfix: [{ address: "192.0.2.9", port: 4739 }],
      stateDir: join(process.cwd(), "state"),
    },
    access: {
      users: [{ name: "poller", access: "read", auth: { algorithm: "sha1" }, priv: { algorithm: "aes128" } }],
      communities: [
        { name: "public", access: "read", from: [parseNetwork("127.0.0.1")] },
        { access: "read", from: [parseNetwork("192.0.2.0/24")] },
      ],
    },
  });
  const secretsOf = ({ access: { users, communities }, options }) => [
    ...[users[0].auth.password, users[0].priv.password],
    ...[communities[1].name, options.httpToken],
  ];
  const [auth, priv, community, token] = secretsOf(config);
  expect(new Set([...secretsOf(config), ...secretsOf(readConfig(second.path))]).size).toBe(8);
  for (const text of [
    `-a SHA -A ${auth} -x AES -X ${priv}`,
    `-c ${community}`,
    `http://192.0.2.5:80/#token=${token}`,
  ]) {
    expect(first.stdout).toContain(text);
  }
  expect(readdirSync(first.folder).map((name) => statSync(join(first.folder, name)).mode & 0o777)).toEqual(
    Array(5).fill(0o600),
  );
});

test("without -i it asks, and asks again after a wrong answer", () => {
  const answers = ["no-such-port", PORT, "everyone", "none", "off", "/srv/packets", "nowhere", "192.0.2.9:4739", ""];
  const { status, stderr, path } = setUp([], { input: `${answers.join("\n")}\n` });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/choose from.*give v3.*give the collector/s)]);
  expect(readConfig(path)).toMatchObject({
    options: {
      listen: [{ address: "127.0.0.1" }],
      record: "/srv/packets",
      ipfix: [{ port: 4739 }],
      httpToken: expect.any(String),
    },
    access: { users: [], communities: [{ name: "public" }] },
  });
  expect(readFileSync(path, "utf8")).toMatch(/^archive: "?off"?$/m);
});

test("yes is no folder, nor is a file, and the commands to try name the folders", () => {
  const [state, packets] = [scratchFolder(), scratchFolder()];
  const answers = [PORT, "none", "yes", "y", process.execPath, packets, "", ""];
  const { stderr, stdout, path } = setUp(["--state-dir", state], { input: `${answers.join("\n")}\n` });
  expect(stderr).toMatch(/say where.*is a file/s);
  expect(readFileSync(path, "utf8")).not.toMatch(/^archive:/m);
  expect(readConfig(path).options.record).toBe(packets);
  expect(stdout).toContain(`rmon-probe query --archive ${join(state, "archive")} --from`);
  expect(stdout).toContain(`rmon-probe extract --config ${path} --from`);
});

test.each([
  [[], 2, "a question has no answer"],
  [["-i", "no-such-port"], 2, "there is no interface no-such-port"],
  [["-i", PORT, "--poller", "192.0.2.0/33"], 2, "Give v3, addresses or networks"],
  [["-i", PORT, "--remote-write", "http://ops:secret@192.0.2.9/"], 2, "remoteWritePasswordFile"],
  [["-i", PORT, "--record", "off"], 2, "leave the option out"],
  [["-i", PORT, "--record", process.execPath], 2, "is a file"],
  [["-i", PORT, "--archive", join(process.execPath, "flows")], 2, "cannot use"],
  [["-i", PORT, "-i", PORT], 1, "is given twice"],
])("%j writes nothing", (options, status, message) => {
  const { folder, ...result } = setUp(options);
  expect([result.status, result.stderr, readdirSync(folder)]).toEqual([status, expect.stringContaining(message), []]);
});

test.each([
  ["config.yaml", "# mine\nmaxRows: 1000\n"],
  ["priv-password", "mine"],
])("%s is not overwritten, and nothing is put beside it", (name, text) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), text);
  const { status, stderr } = setUp(["-i", PORT], { folder });
  expect([status, stderr, contentsOf(folder)]).toEqual([
    1,
    expect.stringContaining("overwrites nothing"),
    [[name, text]],
  ]);
});

test("nothing is written through a link that leads nowhere", () => {
  const folder = scratchFolder();
  symlinkSync("elsewhere", join(folder, "auth-password"));
  expect([setUp(["-i", PORT], { folder }).status, existsSync(join(folder, "elsewhere"))]).toEqual([1, false]);
});

test("a file of comments alone keeps them, and gets the settings", () => {
  const folder = scratchFolder();
  const comments = "# An example:\n\n#sources:\n  # no line end";
  writeFileSync(join(folder, "config.yaml"), comments);
  chmodSync(join(folder, "config.yaml"), 0o644);
  const { path } = setUp(["-i", PORT], { folder });
  expect(readFileSync(path, "utf8").startsWith(`${comments}\n`)).toBe(true);
  expect(readConfig(path)).toMatchObject({ sources: [{ interface: PORT }], warnings: [] });
});

test("the unit gets its folders as systemd.syntax(7) quotes them", () => {
  expect(dropInText({ folders: ["/srv/a b", "/srv/100%"] })).toContain('\nReadWritePaths="/srv/a b" "/srv/100%%"\n');
});

const USUAL = { address: { host: "127.0.0.1", port: 1161 }, credentials: {} };

test.each([
  ["no config", undefined, USUAL],
  ["one whose secret cannot be read", { listen: "0.0.0.0:161", community: { file: "absent" } }, USUAL],
  [
    "a community for this machine",
    {
      listen: ["192.0.2.5:161", "[::1]:2161"],
      communities: [{ community: "far", from: "192.0.2.9" }, { community: "near" }],
    },
    { address: { host: "::1", port: 2161 }, credentials: { community: "near" } },
  ],
  [
    "a user",
    { listen: "0.0.0.0:161", users: [user("md5", undefined, { access: "none" }), user("sha1", "aes256")] },
    {
      address: { host: "127.0.0.1", port: 161 },
      credentials: {
        user: "sha1-aes256",
        auth: "sha1",
        authPassword: "signed by sha1",
        priv: "aes256",
        privPassword: "privé aes256",
      },
    },
  ],
])("the probe of this machine is found with %s", async (_, snmp, agent) => {
  expect(await localAgent(snmp ? configFile({ snmp }) : join(scratchFolder(), "absent"))).toEqual(agent);
});
