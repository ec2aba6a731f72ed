// A Debian machine with apt and systemd and nothing else, in a folder, and as a container.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { succeed } from "../support/package.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute } from "../support/snmp-tools.ts";

/** Made once, and kept for later runs. Remove it to get newer packages. */
const KEPT = process.env.MINIMAL_ROOT ?? join(tmpdir(), "rmon-probe-minimal-root");
const CLEAN = ["env", "-i", "PATH=/usr/sbin:/usr/bin", "DEBIAN_FRONTEND=noninteractive"];

/** Of this machine's release, from the source and with the settings that its apt has. */
async function bootstrap() {
  const [, suite] = /^VERSION_CODENAME=(.+)$/m.exec(readFileSync("/etc/os-release", "utf8"));
  const format = ["--format", "deb $(REPO_URI) $(RELEASE) main"];
  const [source] = (await succeed("apt-get", "indextargets", ...format, "Origin: Debian", `Codename: ${suite}`)).split(
    "\n",
  );
  const keys = ["http", "https", "Check-Date", "Check-Valid-Until"].map((key) => `Acquire::${key}`);
  const settings = scratchFile(await succeed("apt-config", "dump", "--no-empty", ...keys));
  const options = [
    "--variant=apt",
    "--include=systemd,systemd-sysv",
    "--skip=cleanup/apt/lists",
    `--aptopt=${settings}`,
  ];
  const draft = `${KEPT}.draft`;
  mkdirSync(dirname(KEPT), { recursive: true });
  rmSync(draft, { recursive: true, force: true });
  await succeed("mmdebstrap", ...options, "--dpkgopt=force-unsafe-io", suite, draft, source);
  renameSync(draft, KEPT);
}

/** `offline` runs a script in the folder, with this machine's network, for apt. */
export async function minimalRoot() {
  if (!existsSync(KEPT)) await bootstrap();
  const root = join(scratchFolder(), "root");
  await succeed("cp", "-a", KEPT, root);
  return { root, offline: (script) => succeed(...CLEAN, "chroot", root, "sh", "-ec", script) };
}

/** Boots the folder in a network namespace. Resolves with a function that runs a script there as root. */
export async function boot(root, { prefix }) {
  const options = ["--quiet", "--boot", "--register=no", "--console=pipe", "--link-journal=no", "--resolv-conf=off"];
  // Without systemd outside, there is nobody to ask for a scope.
  const scope = existsSync("/run/systemd/system") ? [] : ["--keep-unit"];
  const network = [`--network-namespace-path=/run/netns/${prefix.at(-1)}`, "--capability=CAP_NET_ADMIN"];
  const container = startDaemon([
    "systemd-nspawn",
    ...options,
    ...scope,
    ...network,
    `--machine=${prefix.at(-1)}`,
    "-D",
    root,
  ]);
  const parent = `systemd-nspawn .*--machine=${prefix.at(-1)}`;
  const init = async () => {
    const { stdout } = await execute(["sh", "-c", 'pgrep -x systemd -P "$(pgrep -o -f "^$0")"', parent]);
    return stdout.trim() || container.log;
  };
  await expect.poll(init, { timeout: 30_000 }).toMatch(/^\d+$/);
  const enter = ["nsenter", "--all", "--target", await init(), ...CLEAN];
  const inside = (script) => succeed(...enter, "sh", "-ec", script);
  await expect.poll(() => inside("systemctl is-system-running || true")).toMatch(/^(running|degraded)/);
  return inside;
}
