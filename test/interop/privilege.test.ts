import { chmodSync, chownSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const NOBODY = 65_534;
const [NET_BIND_SERVICE, NET_ADMIN, NET_RAW] = [10, 12, 13].map((bit) => 1 << bit);
const frames = (count) => pcap(Array(count).fill(frame(1, 2)));

function openFolder() {
  const folder = scratchFolder();
  chmodSync(folder, 0o755);
  return folder;
}

/** The project may lie in a home that nobody else can enter, so the probe sees it mounted elsewhere. */
async function start(network, options, { through = [], listen } = {}) {
  const place = openFolder();
  const mounting = ["sh", "-ec", 'mount --bind "$0" "$1"; shift; exec "$@"', installedPath("."), place];
  const installed = [...mounting, ...through, process.execPath, join(place, "dist/rmon-probe.cjs")];
  return startProbe(options, { prefix: network.prefix, installed, listen });
}

/** The values that a line of /proc's status has in any thread. */
function inThreads({ child }, field) {
  const statuses = readdirSync(`/proc/${child.pid}/task`).map((id) =>
    readFileSync(`/proc/${child.pid}/task/${id}/status`, "utf8"),
  );
  return [...new Set(statuses.map((status) => new RegExp(`^${field}:\\s*(.*?) ?$`, "m").exec(status)[1]))].sort();
}

const capabilities = (probe) => inThreads(probe, "CapPrm").reduce((all, hex) => all | Number.parseInt(hex, 16), 0);

async function expectHealing(network, probe) {
  const { get } = snmpTools(probe);
  const cuts = [
    ["ip link set mirror down", "down", () => network.shell("ip link set mirror up")],
    ["ip link delete mirror", "notPresent", () => network.addCable()],
  ];
  for (const [place, [cut, status, fix]] of cuts.entries()) {
    network.shell(cut);
    await expect.poll(() => get("ifOperStatus.1")).toBe(status);
    fix();
    await expect.poll(() => get("ifOperStatus.1")).toBe("up");
    await network.send(frames(3));
    await expect.poll(() => get("etherStatsPkts.1")).toBe(3 * (place + 1));
  }
}

describeWith(["namespaces", "snmp", "tcpreplay", "ethtool"], "least privilege", () => {
  test("--user leaves no thread more than three capabilities, and the port still heals", async () => {
    const network = namespace();
    network.addCable();
    const folder = join(openFolder(), "lib", "state");
    const probe = await start(network, ["-i", "mirror", "--user", "nobody", "--state-dir", folder], {
      listen: "127.0.0.1:161",
    });
    const ids = [Array(4).fill(NOBODY).join("\t")];
    expect(["Uid", "Gid", "Groups"].map((field) => inThreads(probe, field))).toEqual([ids, ids, [String(NOBODY)]]);
    expect(capabilities(probe)).toBe(NET_BIND_SERVICE | NET_ADMIN | NET_RAW);
    await expectHealing(network, probe);
    expect(await snmpTools(probe).set({ "sysLocation.0": "rack 4" })).toBe("noError");
    expect(statSync(join(folder, "state.json")).uid).toBe(NOBODY);
  });

  test("--user switches offloads off, and restores them", async () => {
    const network = namespace();
    network.addCable();
    network.shell("ethtool -K mirror gro on");
    const gro = () => /generic-receive-offload: (\w+)/.exec(network.shell("ethtool -k mirror"))[1];
    const probe = await start(network, [
      "-i",
      "mirror",
      "--user",
      String(NOBODY),
      "--state-dir",
      join(openFolder(), "state"),
    ]);
    expect([gro(), capabilities(probe), await probe.stop(), gro()]).toEqual(["off", NET_ADMIN | NET_RAW, 0, "on"]);
  });

  test("--user keeps nothing for a pipe and a high port", async () => {
    const probe = await start(namespace(), ["-r", "-", "--user", "nobody"]);
    await probe.feed(frames(2));
    await expect.poll(() => snmpTools(probe).get("etherStatsPkts.1")).toBe(2);
    expect(capabilities(probe)).toBe(0);
  });

  test("an ordinary user needs only CAP_NET_RAW", async () => {
    const network = namespace();
    network.addCable();
    const folder = scratchFolder();
    chownSync(folder, NOBODY, NOBODY);
    const through = [
      "setpriv",
      `--reuid=${NOBODY}`,
      `--regid=${NOBODY}`,
      "--clear-groups",
      "--inh-caps=+net_raw",
      "--ambient-caps=+net_raw",
    ];
    const probe = await start(network, ["-i", "mirror", "--state-dir", folder], { through });
    expect(capabilities(probe)).toBe(NET_RAW);
    await expectHealing(network, probe);
  });

  test.each([
    ["no-such-user", [], "there is no user no-such-user"],
    ["root", [], "root is root"],
    ["nobody", ["setpriv", "--bounding-set=-setuid"], "cannot become nobody"],
  ])("--user %s is refused, rather than left as root: %j", (name, prefix, message) => {
    const { status, stderr } = runCommand(["demo", "--listen", "127.0.0.1:0", "--user", name], { prefix });
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  });
});
