import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { namespace } from "../support/namespace.ts";
import { buildPackage, datagrams, succeed } from "../support/package.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { boot, minimalRoot } from "./minimal-root.ts";

const CONFIG = "/etc/rmon-probe/config.yaml";
const ARCHIVE = "/var/lib/rmon-probe/archive";
const RECORDING = "/srv/packets";

test("on a bare Debian machine the package installs, runs under systemd, upgrades, and goes again", async () => {
  const { root, offline } = await minimalRoot();
  const debs = [];
  for (const revision of ["1", "2"]) {
    debs.push(`/opt/${basename((await buildPackage(join(root, "opt"), "--revision", revision)).deb)}`);
  }
  const textOf = (path) => readFileSync(join(root, path), "utf8");
  const areThere = (...paths) => paths.map((path) => existsSync(join(root, path)));

  expect(await offline(`apt-get install -y ${debs[0]}`)).toContain("sudo rmon-probe setup");
  expect(await offline("for tool in node nodejs npm cc gcc; do command -v $tool || true; done")).toBe("");

  const network = namespace();
  network.addCable("eth1");
  const inside = await boot(root, network);
  const property = async (name) => (await inside(`systemctl show rmon-probe --value -p ${name}`)).trim();
  const journal = async () => inside(`journalctl -o cat _SYSTEMD_INVOCATION_ID=${await property("InvocationID")}`);
  const becomesReady = () => expect.poll(journal, { timeout: 60_000 }).toMatch(/^ready/m);
  expect([await property("ActiveState"), await property("UnitFileState")]).toEqual(["inactive", "disabled"]);

  // The commands that setup prints, as it prints them, but for those that need traffic first.
  const printed = await inside(`rmon-probe setup -i eth1 --record ${RECORDING} --record-size 100M`);
  for (const [, command] of printed.matchAll(/^ {2}sudo (?!rmon-probe (?:query|extract))(.+)$/gm))
    await inside(command);
  await becomesReady();
  expect(await inside(`stat -c %U /proc/${await property("MainPID")}`)).toBe("rmon-probe\n");
  await network.send(datagrams(50), "eth1-far");
  const walk = /^ {2}(snmpwalk .+) \S+:161 (\S+)$/m.exec(printed);
  await expect
    .poll(() => succeed(...network.prefix, "sh", "-c", `${walk[1]} -On 127.0.0.1 ${walk[2]}`))
    .toContain(".1.3.6.1.2.1.16.1.1.1.5.1 = Counter32: 50\n");
  for (const user of ["root", "nobody"]) {
    const top = await inside(
      `setpriv --reuid=${user} --regid=65534 --clear-groups rmon-probe top --count 1 --interval 1 --json`,
    );
    expect(JSON.parse(top)).toMatchObject({ interface: "eth1" });
  }
  await expect(inside("setpriv --reuid=nobody cat /etc/rmon-probe/auth-password")).rejects.toThrow(/denied/);

  // The flow is still open, so it reaches the archive only if the upgrade stops the probe in good order.
  appendFileSync(join(root, CONFIG), "values:\n  sysLocation: rack 4\n");
  const [config, firstRun, log] = [textOf(CONFIG), await property("InvocationID"), await journal()];
  expect(log).not.toMatch(/cannot|denied|error/i);
  await inside(`apt-get install -y ${debs[1]}`);
  expect([textOf(CONFIG), await inside("dpkg-query -W rmon-probe")]).toEqual([config, expect.stringMatching(/-2\n$/)]);
  expect(await property("InvocationID")).not.toBe(firstRun);
  await becomesReady();
  const [authPassword, privPassword] = ["auth", "priv"].map((name) =>
    textOf(`/etc/rmon-probe/${name}-password`).trim(),
  );
  const user = { name: "poller", auth: "sha256", authPassword, priv: "aes128", privPassword };
  const { get } = snmpTools({ prefix: network.prefix, port: 161 }, { user });
  expect([await get("sysLocation.0"), await get("snmpEngineBoots.0")]).toEqual(["rack 4", 2]);
  const archived = await inside(`rmon-probe query --archive ${ARCHIVE} --by server --format json`);
  expect(JSON.parse(archived)).toMatchObject({ server: "192.0.2.2", packets: 50, octets: 50 * 128 });
  await inside(`rmon-probe extract --record ${RECORDING} -w /opt/extracted.pcapng`);
  expect(JSON.parse(await inside("rmon-probe report --json /opt/extracted.pcapng")).totals.frames).toBe(50);

  await inside("apt-get remove -y rmon-probe");
  expect(await property("ActiveState")).toBe("inactive");
  expect(areThere("/usr/bin/rmon-probe", "/usr/lib/rmon-probe", CONFIG, ARCHIVE)).toEqual([false, false, true, true]);
  await inside(`apt-get install -y ${debs[1]}`);
  await becomesReady();

  await inside("apt-get purge -y rmon-probe");
  expect(areThere("/etc/rmon-probe", "/var/lib/rmon-probe", RECORDING)).toEqual([false, false, true]);
  expect(await inside("find /etc/systemd -name 'rmon-probe*'; dpkg-statoverride --list '*rmon-probe*' || true")).toBe(
    "",
  );
});
