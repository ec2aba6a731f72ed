// Installs the package as its users do, into temporary folders, and runs it from there.
import {
  chmodSync,
  chownSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { namespace } from "../support/namespace.ts";
import { expectToArchive } from "../support/package.ts";
import { scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const PATIENCE_MS = 300_000;
const NOT_SOURCE = [".git", "dist", "node_modules"];
const NOBODY = 65_534;
const CAPTURE = pcap([frame(1, 2), frame(1, 2), frame(2, 1)]);
const FREE_PORTS = ["--listen", "127.0.0.1:0", "--http", "off"];
const FROM_CACHE = ["--prefer-offline", "--no-audit", "--no-fund"];
/** `npm test` passes its own settings on, and one of them is the checkout's folder. */
const OWN_SETTINGS = Object.keys(process.env).filter((name) =>
  /^npm_(package|lifecycle|config_local_prefix)/.test(name),
);

let root = "";
const at = (...path) => join(root, ...path);

/** Runs a command in a folder under `root`. `command` may start with variables. */
const attempt = (folder, ...command) =>
  execute(["env", "-C", at(folder), ...OWN_SETTINGS.flatMap((name) => ["-u", name]), ...command]);

async function run(folder, ...command) {
  const { status, stdout, stderr } = await attempt(folder, ...command);
  if (status !== 0) throw new Error(`${command.join(" ")}: ${stdout}${stderr}`);
  return { stdout, stderr };
}

/** The working files as a repository of their own: packing builds anew, which must not disturb the other tests. */
async function makeRepository() {
  for (const name of readdirSync(installedPath(".")).filter((each) => !NOT_SOURCE.includes(each))) {
    cpSync(installedPath(name), at("repository", name), { recursive: true });
  }
  await run("repository", "git", "init", "-q");
  await run("repository", "git", "add", ".");
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.net", "-c", "commit.gpgsign=false"];
  await run("repository", "git", ...author, "commit", "-qm", "All files");
}

async function expectToWork(folder, command, home) {
  const { stdout } = await run(folder, ...command, "report", at("capture.pcap"), "--json", "--filter", "ether[11] = 1");
  expect(JSON.parse(stdout)).toMatchObject({ totals: { frames: 2 } });

  const probe = await startProbe(["-r", at("capture.pcap")], { installed: command });
  const walk = ["snmpwalk", "-v2c", "-cpublic", "-M", join(home, "mibs"), "-mALL", `127.0.0.1:${probe.port}`];
  expect((await run(folder, ...walk, "etherStatsPkts")).stdout).toMatch(/^RMON-MIB::etherStatsPkts.1 = Counter32: 3\b/);
  await expect.poll(() => probe.url).toBeDefined();
  const { url } = probe;
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text());
  expect((await fetch(new URL(script, url))).status).toBe(200);
  expect(await (await fetch(`${url}metrics`)).text()).toContain("# TYPE");
  expect(existsSync(join(home, "contrib/systemd/rmon-probe.service"))).toBe(true);
  await expectToArchive(command);
}

beforeAll(async () => {
  root = mkdtempSync(join(tmpdir(), "rmon-probe-test-"));
  chmodSync(root, 0o755);
  writeFileSync(at("capture.pcap"), CAPTURE);
  await makeRepository();
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

describeWith(["snmp", "tcpdump"], "a git URL", () => {
  test("installs into a project, where pcap cannot be built, as a command and a typed library", {
    timeout: PATIENCE_MS,
  }, async () => {
    mkdirSync(at("project"));
    writeFileSync(at("project/package.json"), '{ "type": "module" }');
    const url = `git+file://${at("repository")}`;
    const { stderr } = await run("project", "NODE_GYP_FORCE_PYTHON=/absent", "npm", "install", ...FROM_CACHE, url);
    expect(stderr).not.toContain("EBADENGINE");
    const home = at("project/node_modules/rmon-probe");
    expect([existsSync(join(home, "dist/addon.node")), existsSync(at("project/node_modules/pcap"))]).toEqual([
      true,
      false,
    ]);
    await expectToWork("project", [at("project/node_modules/.bin/rmon-probe")], home);

    writeFileSync(
      at("project/count.ts"),
      `import { type Row, startProbe } from "rmon-probe";
      const probe = await startProbe({ sources: [{ file: "../capture.pcap" }], options: { collect: ["stats"] } });
      const rows: Row[] = await probe.readTable("etherStatsTable");
      await probe.stop();
      console.log(rows[0].etherStatsPkts);
      // @ts-expect-error
      export const wrong = () => startProbe({ sources: ["eth0"] });`,
    );
    const tsc = installedPath("node_modules/.bin/tsc");
    await run("project", tsc, "--strict", "--module", "nodenext", "--target", "es2022", "count.ts");
    expect((await run("project", "node", "count.js")).stdout).toBe("3\n");
  });

  const installGlobally = (prefix, ...options) => {
    const npm = ["NODE_GYP_FORCE_PYTHON=/absent", "NODE_PATH=", "npm", "install", "-g", "--prefix", at(prefix)];
    return attempt(".", ...npm, ...FROM_CACHE, ...options, `git+file://${at("repository")}`);
  };

  test("installs globally with --install-links", { timeout: PATIENCE_MS }, async () => {
    const { status, stderr } = await installGlobally("from-git", "--install-links");
    expect(status, stderr).toBe(0);
    await expectToWork(".", [at("from-git/bin/rmon-probe")], at("from-git/lib/node_modules/rmon-probe"));
  });

  test("without that flag is told of it, and leaves no broken command", { timeout: PATIENCE_MS }, async () => {
    const { status, stderr } = await installGlobally("refused");
    expect([status, stderr]).toEqual([1, expect.stringContaining("npm install -g --install-links GIT_URL")]);
    expect(lstatSync(at("refused/bin/rmon-probe"), { throwIfNoEntry: false })).toBeUndefined();
  });
});

describeWith(["snmp", "tcpdump"], "a tarball", () => {
  const command = () => [at("global/bin/rmon-probe")];
  const home = () => at("global/lib/node_modules/rmon-probe");
  let packed = [];

  beforeAll(async () => {
    cpSync(at("repository"), at("clone"), { recursive: true });
    symlinkSync(installedPath("node_modules"), at("clone/node_modules"));
    const [{ filename, files }] = JSON.parse((await run("clone", "npm", "pack", "--json")).stdout);
    packed = files.map(({ path }) => path);
    const options = ["-g", "--prefix", at("global"), ...FROM_CACHE, "--ignore-scripts"];
    await run(".", "npm", "install", ...options, at("clone", filename));
    rmSync(at("clone"), { recursive: true });
  }, PATIENCE_MS);

  test("carries nothing compiled, and installs globally without scripts; the addon is made once there is a compiler", async () => {
    expect(packed.filter((path) => /\.node$|^(src|test)\//.test(path))).toEqual([]);
    const report = ["CC=/absent", ...command(), "report", "capture.pcap", "--json"];
    expect(JSON.parse((await run(".", ...report)).stdout)).toMatchObject({ totals: { frames: 3 } });
    const { status, stderr } = await attempt(".", ...report, "--filter", "ip");
    expect([status, stderr]).toEqual([1, expect.stringContaining(`node ${home()}/scripts/install-addon.js`)]);
    const live = await attempt(
      ".",
      "CC=/absent",
      ...command(),
      "run",
      "-i",
      "lo",
      "--state-dir",
      scratchFolder(),
      ...FREE_PORTS,
    );
    expect([live.status, live.stderr]).toEqual([1, expect.stringMatching(/tcpdump .* \| rmon-probe run -r -/)]);
    await expectToWork(".", command(), home());
  });

  describeWith(["systemd", "namespaces", "tcpreplay", "ethtool"], "has a systemd unit", () => {
    const unit = () => join(home(), "contrib/systemd/rmon-probe.service");
    const setting = (key) => new RegExp(`^${key}=(.*)$`, "m").exec(readFileSync(unit(), "utf8"))[1].split(" ");

    test("that systemd finds sound and confined", async () => {
      expect(await attempt(".", "systemd-analyze", "verify", unit())).toEqual({ status: 0, stdout: "", stderr: "" });
      await run(".", "systemd-analyze", "security", "--offline=true", "--threshold=25", unit());
    });

    test("whose command, config and capabilities let an ordinary user capture and answer on port 161", async () => {
      await run(".", "node", join(home(), "scripts/install-addon.js"));
      const user = {
        name: "poller",
        auth: "sha256",
        authPassword: "first secret",
        priv: "aes128",
        privPassword: "second secret",
      };
      cpSync(join(home(), "contrib/systemd/config.yaml"), at("etc/config.yaml"));
      writeFileSync(at("etc/auth-password"), `${user.authPassword}\n`);
      writeFileSync(at("etc/priv-password"), `${user.privPassword}\n`);
      const state = scratchFolder();
      chownSync(state, NOBODY, NOBODY);
      const network = namespace();
      network.addCable("eth1");
      network.shell("ethtool -K eth1 gro on");

      const capabilities = (key) => `-all,${setting(key).join().replaceAll("CAP_", "+").toLowerCase()}`;
      const service = startDaemon([
        ...network.prefix,
        ...["setpriv", `--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups", "--no-new-privs"],
        ...["inh", "ambient"].map((set) => `--${set}-caps=${capabilities("AmbientCapabilities")}`),
        `--bounding-set=${capabilities("CapabilityBoundingSet")}`,
        ...["env", `PATH=${at("global/bin")}:${process.env.PATH}`, `STATE_DIRECTORY=${state}`],
        ...setting("ExecStart").map((word) => word.replace("/etc/rmon-probe", at("etc"))),
      ]);
      await expect.poll(() => service.log).toMatch(/^ready/m);
      await network.send(CAPTURE, "eth1-far");
      const { get } = snmpTools({ prefix: network.prefix, port: 161 }, { user });
      await expect.poll(() => get("etherStatsPkts.1")).toBe(3);
      expect(network.shell("ethtool -k eth1")).toContain("generic-receive-offload: off");
      expect(existsSync(join(state, "state.json"))).toBe(true);
    });
  });
});
