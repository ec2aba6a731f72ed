import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TEMPLATE_PATH } from "../../scripts/zabbix/template.ts";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { COMMAND } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import { succeed } from "../support/package.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { installZabbix } from "./zabbix-server.ts";

/** A replay of huge frames, of which the file holds only the start: 4.8 GB between two polls. */
const [FRAMES_PER_SECOND, FRAME_OCTETS, POLL_SECONDS] = [16_000, 60_000, 5];
const BITS_PER_SECOND = 8 * FRAMES_PER_SECOND * FRAME_OCTETS;

const MACROS = {
  "{$RMON.INTERVAL}": `${POLL_SECONDS}s`,
  "{$RMON.DISCOVERY.INTERVAL}": "5s",
  "{$RMON.MIRROR.TIME}": "6s",
};

const eventually = (read) => expect.poll(read, { timeout: 90_000, interval: 1000 });

function fastLink() {
  const entries = Array.from({ length: FRAMES_PER_SECOND }, (_, i) => [
    i % 2 ? frame(1, 2) : frame(2, 1),
    i / FRAMES_PER_SECOND,
    FRAME_OCTETS - 4,
  ]);
  return scratchFile(pcap(entries), "fast.pcap");
}

/** With the config that `setup` writes. Resolves with the SNMPv3 settings of a Zabbix interface. */
async function startProbe({ prefix }) {
  const folder = scratchFolder();
  const config = join(folder, "config.yaml");
  await succeed(...prefix, ...COMMAND, "setup", "--config", config, "-i", "eth1", "--state-dir", join(folder, "state"));
  const probe = startDaemon([
    ...prefix,
    ...COMMAND,
    "run",
    "--config",
    config,
    "-i",
    "eth1",
    "-r",
    fastLink(),
    "--loop",
  ]);
  await expect.poll(() => probe.log).toMatch(/^ready/m);
  const [authpassphrase, privpassphrase] = ["auth", "priv"].map((name) =>
    readFileSync(join(folder, `${name}-password`), "utf8").trim(),
  );
  const [AUTH_PRIV, SHA256, AES128] = [2, 3, 1];
  const security = { securitylevel: AUTH_PRIV, authprotocol: SHA256, privprotocol: AES128 };
  return { version: 3, bulk: 1, securityname: "poller", ...security, authpassphrase, privpassphrase };
}

async function importTemplate(api) {
  const parts = ["templates", "items", "triggers", "graphs", "discoveryRules", "valueMaps", "groups"];
  const rules = Object.fromEntries(parts.map((part) => [part, { createMissing: true, updateExisting: true }]));
  const source = readFileSync(installedPath(TEMPLATE_PATH), "utf8");
  await api("configuration.import", { format: "yaml", rules, source });
  return api("template.get", { filter: { host: "rmon-probe by SNMP" }, output: ["templateid"] });
}

async function monitor() {
  const network = namespace();
  network.addCable("eth1");
  const { api, start } = await installZabbix(network);
  const templates = await importTemplate(api);
  expect([templates.length, await importTemplate(api)]).toEqual([1, templates]);

  const details = await startProbe(network);
  const office = scratchFile(pcap(officeFrames(20_000)));
  const replay = () =>
    startDaemon([...network.prefix, "tcpreplay", "-q", "--loop=0", "--timer=nano", "-i", "eth1-far", office]);
  const traffic = replay();
  const { groupids } = await api("hostgroup.create", { name: "Probes" });
  const { hostids } = await api("host.create", {
    host: "probe",
    groups: [{ groupid: groupids[0] }],
    templates,
    interfaces: [{ type: 2, main: 1, useip: 1, ip: "127.0.0.1", dns: "", port: "161", details }],
    macros: Object.entries(MACROS).map(([macro, value]) => ({ macro, value })),
  });
  await start();

  const items = () => api("item.get", { hostids, output: ["name", "lastvalue", "lastclock", "error", "value_type"] });
  const item = async (name) => (await items()).find((each) => each.name === name);
  const latest = (name) => async () => Number((await item(name))?.lastvalue);
  const problems = async () => (await api("problem.get", { hostids, output: ["name"] })).map(({ name }) => name);

  await eventually(async () =>
    (await items()).filter(({ name }) => /^(eth1|fast.pcap): Traffic$/.test(name)),
  ).toHaveLength(2);
  const { itemid, value_type } = await item("fast.pcap: Traffic");
  const lastSpan = async () => {
    const query = { itemids: itemid, history: value_type, sortfield: "clock", sortorder: "DESC", limit: 2 };
    const [now, before] = await api("history.get", query);
    const seconds = before && now.clock - before.clock + (now.ns - before.ns) / 1e9;
    return { share: now?.value / BITS_PER_SECOND, isPast32Bits: (now?.value / 8) * seconds > 2 ** 32 };
  };
  // Within half a percent.
  await eventually(lastSpan).toEqual({ share: expect.closeTo(1, 2), isPast32Bits: true });

  await eventually(latest("Source 1, tls: Traffic")).toBeGreaterThan(0);
  await eventually(latest("eth1: Response time, median")).toBeGreaterThan(0);
  expect(await latest("eth1: Response time, median")()).toBeLessThan(1);
  const errors = async (kind) =>
    (await api(`${kind}.get`, { hostids, output: ["error"] })).flatMap(({ error }) => error || []);
  for (const kind of ["item", "discoveryrule"]) expect(await errors(kind)).toEqual([]);
  expect((await problems()).filter((name) => /silent|down|unicast|direction|answer/.test(name))).toEqual([]);

  await traffic.stop();
  await eventually(problems).toContain("eth1: the mirror is silent");
  replay();
  // The port discards frames beyond its MTU, which the probe counts as lost.
  network.shell(`ip link set eth1 mtu 1500; ip address add 192.0.2.1/24 dev eth1-far
    ip neighbour add 192.0.2.2 lladdr 02:00:00:00:00:02 dev eth1-far
    bash -c 'head -c 4000 /dev/zero > /dev/udp/192.0.2.2/9'`);
  await eventually(latest("eth1: Frames lost in the NIC")).toBeGreaterThan(0);
  await eventually(problems).toContain("eth1: the probe is losing frames");
  await eventually(problems).not.toContain("eth1: the mirror is silent");

  network.shell("ip link set eth1 down");
  await eventually(problems).toContain("eth1: the port is down");
}

describeWith(["zabbix", "curl", "tcpreplay", "namespaces", "mounts"], "Zabbix", () => {
  test("imports the template, finds the sources, measures past 32 bits, and sees a mirror break", monitor, 300_000);
});
