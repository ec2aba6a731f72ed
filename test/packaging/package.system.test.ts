// The Debian package and the tarball, unpacked into a folder. test/deployment/ installs the package.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { pathsIn } from "../../packaging/tree.ts";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { buildPackage, expectToArchive, succeed } from "../support/package.ts";
import { fakeReceiver } from "../support/prometheus.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const PATIENCE_MS = 400_000;
const CAPTURE = pcap([frame(1, 2), frame(1, 2), frame(2, 1)]);

describeWith(["lintian", "namespaces", "snmp", "tcpreplay", "man", "zsh", "fish"], "the package", () => {
  let folder = "";
  let built = { deb: "", tarball: "" };
  const at = (...path) => join(folder, "un packed", ...path);
  /** With no PATH to a Node.js. */
  const command = (path = at("usr/bin/rmon-probe")) => ["env", "PATH=/absent", "NODE_PATH=", path];

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "rmon-probe-test-"));
    built = await buildPackage(folder);
    await succeed("dpkg-deb", "--extract", built.deb, at());
  }, PATIENCE_MS);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test("has no error or warning of lintian's that its overrides do not explain", { timeout: PATIENCE_MS }, async () => {
    const { status, stdout } = await execute(["lintian", "--fail-on", "error,warning", built.deb]);
    expect([status, stdout.match(/^[EW]: .*/gm)]).toEqual([0, null]);
  });

  test("captures, and serves SNMP, the page and remote write, from where it is unpacked", async () => {
    const network = namespace();
    network.addCable();
    const live = await startProbe(["-i", "mirror", "--filter", "ether[11] = 1"], { ...network, installed: command() });
    await network.send(CAPTURE);
    await expect.poll(() => snmpTools(live).get("etherStatsPkts.1")).toBe(2);

    const receiver = await fakeReceiver();
    const probe = await startProbe(["-r", scratchFile(CAPTURE), "--remote-write", receiver.url], {
      installed: command(),
    });
    await expect.poll(() => probe.url).toBeDefined();
    expect((await fetch(`${probe.url}page.js`)).status).toBe(200);
    expect(
      await succeed(...command(), "show", `127.0.0.1:${probe.port}`, "etherStatsTable", "--columns", "Pkts", "--csv"),
    ).toMatch(/^1,3\b/m);
    await expect.poll(() => receiver.samples().length).toBeGreaterThan(0);
  });

  test("archives a file, and queries it", () => expectToArchive(command()));

  test("comes as a tarball too, with the same files, and runs through a link", async () => {
    const into = scratchFolder();
    await succeed("tar", "-xf", built.tarball, "--strip-components=1", "-C", into);
    const isDebians = (path) => /lintian|changelog\.Debian/.test(path);
    expect(pathsIn(into)).toEqual(pathsIn(at()).filter((path) => !isDebians(path)));
    const link = join(scratchFolder(), "probe");
    symlinkSync(join(into, "usr/bin/rmon-probe"), link);
    const config = join(scratchFolder(), "config.yaml");
    const printed = await succeed(...command(link), "setup", "-i", "lo", "--config", config);
    expect(existsSync(/\S+\/zabbix\/\S+/.exec(printed)[0])).toBe(true);
  });

  test("has the licence of Node.js and of each npm package in it, and none of the build tools", () => {
    const textOf = (name) => readFileSync(at("usr/share/doc/rmon-probe", name), "utf8");
    const bundled = pathsIn(at())
      .filter((path) => /node_modules\/(@[^/]+\/)?[^/]+\/package\.json$/.test(path))
      .map((path) => JSON.parse(readFileSync(at(path), "utf8")));
    const { dependencies, devDependencies } = JSON.parse(readFileSync(installedPath("package.json"), "utf8"));
    const names = bundled.map(({ name }) => name);
    expect(Object.keys(dependencies).filter((name) => !names.includes(name))).toEqual(["node-api-headers"]);
    expect(names.filter((name) => name in devDependencies)).toEqual([]);
    for (const { name, version } of bundled) expect(textOf("licences/npm.txt")).toContain(`${name} ${version}\n\n`);
    expect(textOf("copyright")).toContain(`Node.js ${process.version}`);
    expect(textOf("licences/node.txt")).toContain("Copyright Node.js contributors");
  });

  test("has the MIBs in a folder that net-snmp reads, where published modules win over them", async () => {
    const published = at("usr/share/snmp/mibs/ietf");
    const { stderr } = await execute(["env", "-u", "MIBDIRS", "snmptranslate", "-Dinit_mib", "-m", "", ".1"]);
    const folders = /Looking in '(.+?)'/
      .exec(stderr)[1]
      .split(":")
      .map((each) => at(each));
    const translate = (name) => succeed("snmptranslate", "-M", folders.join(":"), "-On", name);
    expect(await translate("RMON-MIB::etherStatsPkts")).toBe(".1.3.6.1.2.1.16.1.1.1.5\n");
    mkdirSync(published);
    writeFileSync(
      join(published, "IF-MIB"),
      "IF-MIB DEFINITIONS ::= BEGIN\nother OBJECT IDENTIFIER ::= { iso 3 }\nEND\n",
    );
    const other = await translate("IF-MIB::other").finally(() => rmSync(published, { recursive: true }));
    expect(other).toBe(".1.3\n");
  });

  test("has a config file that sets nothing, and whose examples are right", async () => {
    const shipped = at("etc/rmon-probe/config.yaml");
    expect(await succeed(...command(), "check-config", shipped)).toContain("sources: 0, rows and values: 0");
    const path = scratchFile(readFileSync(shipped, "utf8").replace(/^#(?=[a-z]| {2}[a-z-]| {4})/gm, ""), "config.yaml");
    for (const name of ["auth-password", "priv-password", "community", "http-token"]) {
      writeFileSync(join(path, "..", name), "0123456789abcdef");
    }
    expect(await succeed(...command(), "check-config", path)).toContain("sources: 1, rows and values: 2");
  });

  test("has a man page with every command and flag of --help", async () => {
    const page = await succeed(
      "env",
      "MANWIDTH=400",
      "LC_ALL=C",
      "man",
      "-l",
      at("usr/share/man/man1/rmon-probe.1.gz"),
    );
    const sections = page.split(/^ {3}(?=rmon-probe )/m);
    const [, list] = (await succeed(...command(), "--help")).split("Commands:");
    for (const name of list.match(/(?<=^ {2})(?!help)[a-z-]+/gm)) {
      const flags = (await succeed(...command(), name, "--help")).match(/(?<=^ {2}(-\w, )?)--(?!help)[a-z-]+/gm) ?? [];
      const section = sections.find((each) => each.startsWith(`rmon-probe ${name} `));
      expect(section.match(/(?<=^ {7}(-\w, )?)--[a-z-]+/gm)?.toSorted() ?? [], name).toEqual(flags.toSorted());
    }
  });

  /** Each script gets its completions and a line, and prints what it offers for the line's last word. */
  const SHELLS = {
    bash: [
      "bash-completion/completions/rmon-probe",
      `source "$0"; COMP_WORDS=($1); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _rmon_probe; echo "\${COMPREPLY[@]}"`,
    ],
    fish: ["fish/vendor_completions.d/rmon-probe.fish", "source $argv[1]; complete -C $argv[2] | cut -f1"],
    // zsh completes only in a terminal, so this one types the line and a tab, and has the result printed.
    zsh: [
      "zsh/vendor-completions",
      `zmodload zsh/zpty; zpty shell zsh -f -i
      zpty -w shell "fpath=(\${(q)0} \\$fpath); autoload compinit; compinit -uD; rmon-probe() { echo got:\\$@[-1]:; }; echo is\\ ready"
      zpty -r shell seen '*is ready*'
      zpty -w shell "$1"$'\\t'
      zpty -r shell seen '*got:*:*'; echo \${\${\${seen##*got:}%%:*}%=}`,
    ],
  };

  test.each(Object.keys(SHELLS))("completes commands, flags and values in %s", async (shell) => {
    const [path, script] = SHELLS[shell];
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "office.pcap"), "");
    const lines = {
      "check-c": "check-config",
      "alarm rem": "remove",
      "alarm add --ris": "--rising",
      "run --max-bu": "--max-bulk-size",
      "run -r off": "office.pcap",
      "report off": "office.pcap",
    };
    for (const [line, word] of Object.entries(lines)) {
      const start = [
        "env",
        "-C",
        cwd,
        `HOME=${scratchFolder()}`,
        `PATH=${at("usr/bin")}:${process.env.PATH}`,
        shell,
        "-c",
        script,
      ];
      expect((await succeed(...start, at("usr/share", path), `rmon-probe ${line}`)).trim(), line).toBe(word);
    }
  });
});
