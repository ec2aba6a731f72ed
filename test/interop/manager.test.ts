import { expect, test } from "vitest";
import { runClient, startClient } from "../manager/client-process.ts";
import { frame, pcap } from "../support/captures.ts";
import { COMMAND, startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { freePort } from "../support/udp.ts";

const TRAFFIC = pcap([frame(1, 2, 996), frame(1, 2, 996), frame(2, 1, 96)]);
const failure = (status, cause) => ({ status, stdout: "", stderr: expect.stringContaining(cause) });

async function fileProbe(options = [], settings = {}) {
  const probe = await startProbe(["-r", scratchFile(TRAFFIC), "--http", "off", ...options], settings);
  return { probe, host: `127.0.0.1:${probe.port}`, snmp: snmpTools(probe) };
}

describeWith(["snmp", "script"], "the client commands", () => {
  test("top draws within a terminal, and removes its row on Ctrl-C", async () => {
    const probe = await startProbe(["--http", "off"], { command: "demo" });
    const top = [...COMMAND, "top", `127.0.0.1:${probe.port}`, "-c", "private", "--interval", "1"];
    const shown = scratchFile("");
    // Types Ctrl-C once the second picture is there.
    const typist = `(until [ "$(grep -c 'Top hosts' ${shown})" -ge 2 ]; do sleep 0.5; done; printf '\\003')`;
    const terminal = `TERM=xterm script -qfec "stty cols 60 rows 8; exec ${top.join(" ")}" ${shown}`;
    const { status, stdout } = await execute(["timeout", "50", "sh", "-c", `${typist} | ${terminal}`]);
    const lines = stdout.split("\x1b[H")[1].split("\x1b[K\r\n").slice(0, -1);
    expect([status, lines.length]).toEqual([0, 7]);
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThan(60);
    expect(lines[4]).toMatch(/^ {2}([\da-f]{2}:){5}[\da-f]{2} +([\w.-]+ +)?[\d,]+ +[\d.]+ [kM]?bit\/s( {2}#+)?$/);
    expect(await snmpTools(probe).walkAll("hostTopN")).toEqual([]);
  });

  test("top gives a file's totals as plain text or JSON, and ends with its reader", async () => {
    const { host, snmp } = await fileProbe();
    const { stdout } = await runClient(["top", host, "--count", "1", "--interval", "1", "--json"]);
    expect(JSON.parse(stdout)).toMatchObject({
      seconds: 0,
      hosts: [{ address: "02:00:00:00:00:01", count: 2000 }, { count: 100 }],
    });
    const top = [...COMMAND, "top", host, "-c", "private", "--interval", "1"];
    const piped = await execute(["bash", "-o", "pipefail", "-c", '"$@" | head -n 4 | tail -n 3', "-", ...top]);
    expect(piped).toEqual({
      status: 0,
      stderr: "",
      stdout:
        "Top hosts by octets sent in all: the agent's clock has stopped\n  Host               Octets\n  02:00:00:00:00:01   2,000\n",
    });
    expect(await snmp.walkAll("hostTopN")).toEqual([]);
  });

  test("an alarm is added by name, listed and removed", async () => {
    const { host, snmp } = await fileProbe();
    const alarm = (verb, ...rest) => runClient(["alarm", verb, host, ...rest], { RMON_PROBE_COMMUNITY: "private" });
    expect(await alarm("add", "etherStatsPkts", "--rising", "1")).toMatchObject(failure(1, "such as etherStatsPkts.1"));
    expect(await alarm("add", "etherStatPkts.1", "--rising", "1")).toMatchObject(
      failure(2, "did you mean etherStatsPkts?"),
    );
    await alarm("add", "hostOutPkts.1.02:00:00:00:00:01", "--rising", "5.2k", "--falling", "-1", "--action", "log");
    expect(Object.fromEntries([...(await snmp.walkAll("alarm")), ...(await snmp.walkAll("event"))])).toMatchObject({
      "alarmVariable.1": "hostOutPkts.1.6.2.0.0.0.0.1",
      "alarmSampleType.1": "deltaValue",
      "alarmRisingThreshold.1": 5200,
      "alarmFallingThreshold.1": -1,
      "alarmStatus.1": "valid",
      "eventType.1": "log",
    });
    expect((await alarm("list")).stdout).toMatch(/\n +1 +hostOutPkts\S+ +deltaValue +60 +0 +5200 +-1 +1 +1 +valid/);
    expect(await alarm("remove", "1", "-c", "public")).toMatchObject(failure(1, "read-only"));
    expect((await alarm("remove", "1")).stdout).toBe("removed alarm 1\nremoved event 1\n");
    expect(await snmp.walkAll("alarm")).toEqual([]);
  });

  test("show gives text, JSON and CSV in which an agent's strings stay text", async () => {
    const { host, snmp } = await fileProbe();
    const owner = '=HYPERLINK("x"),\u202e\nz';
    await snmp.run("snmpset", "etherStatsOwner.1", "x", Buffer.from(owner).toString("hex"));
    const show = async (...flags) =>
      (await runClient(["show", host, "etherStats", "--columns", "octets,owner", ...flags])).stdout;
    expect(await show()).toBe('Index  Octets  Owner\n    1    2100  =HYPERLINK("x"),\\u{202e}\\u{a}z\n');
    expect(JSON.parse(await show("--json"))).toEqual([
      { etherStatsIndex: 1, etherStatsOctets: 2100, etherStatsOwner: owner },
    ]);
    expect(await show("--csv")).toBe(
      `etherStatsIndex,etherStatsOctets,etherStatsOwner\r\n1,2100,"'=HYPERLINK(""x""),\\u{202e}\\u{a}z"\r\n`,
    );
    expect((await runClient(["show", host, "--limit", "1", "--csv"])).stdout).toBe(
      "table,module\r\nsystem,SNMPv2-MIB\r\n",
    );
    expect(await runClient(["show", host, "--columns", "owner"])).toMatchObject(failure(2, "needs a table"));
    expect(await runClient(["show", host, "hots"])).toMatchObject(failure(2, "did you mean hostTable?"));
    expect(await runClient(["show", host, "host", "-c", "guess", "--timeout", "0.1"])).toMatchObject(
      failure(1, `no answer from ${host} (check the address, and the community`),
    );
    expect(await runClient(["show", host, "host", "-u", "ops", "--timeout", "0.1"])).toMatchObject(
      failure(1, "that the agent has SNMPv3 users"),
    );
  });

  test("SNMPv3 takes secrets from files and the environment, names what is wrong, and outlasts a new engine", async () => {
    const user =
      "{ name: ops, auth: sha256, authPassword: first secret, priv: aes256, privPassword: other secret, access: write }";
    const config = ["--config", scratchFile(`snmp: { users: [${user}] }`)];
    const listen = `127.0.0.1:${await freePort()}`;
    const { probe, host } = await fileProbe(config, { listen });
    const v3 = ["-u", "ops", "--priv", "aes256", "--priv-password-file", scratchFile("other secret\n")];
    const env = { RMON_PROBE_AUTH_PASSWORD: "first secret" };
    const show = (...flags) => runClient(["show", host, "system", ...v3, ...flags], env);
    expect(await show("-u", "nobody")).toMatchObject(failure(1, "does not know the user"));
    expect(await show("--auth-password", "not the secret")).toMatchObject(failure(1, "authentication password"));
    expect(await show("--priv", "aes128")).toMatchObject(failure(1, "privacy password"));

    const capture = startClient(["capture", host, ...v3, "--timeout", "0.5", "--retries", "10"], env);
    await expect.poll(() => capture.stderr).toContain("capturing on");
    await probe.stop();
    const again = await fileProbe(config, { listen });
    await expect.poll(() => capture.stderr).toMatch(/has restarted.*capturing on/s);
    capture.child.kill("SIGTERM");
    expect((await capture.ended).status).toBe(0);
    expect(await again.snmp.walkAll("filter")).toEqual([]);
  });
});

describeWith(["snmpd"], "the client commands with net-snmp's agent", () => {
  test("they read its tables over SNMPv2c and v3, and say that it has no RMON", async () => {
    const host = `127.0.0.1:${await freePort()}`;
    const lines = ["rwcommunity private 127.0.0.1", "createUser ops SHA passphrase AES passphrase", "rouser ops priv"];
    const options = [
      "-f",
      "-Lo",
      "-C",
      "-c",
      scratchFile([...lines, "sysLocation cellar", ""].join("\n")),
      "-I",
      "-smux",
    ];
    const daemon = startDaemon(["env", "MIBS=", `SNMP_PERSISTENT_DIR=${scratchFolder()}`, "snmpd", ...options, host]);
    await expect.poll(() => daemon.log).toContain("NET-SNMP version");
    const v3 = ["-u", "ops", "--auth", "sha1", "--auth-password", "passphrase", "--priv-password", "passphrase"];
    expect((await runClient(["show", host, "system", ...v3])).stdout).toMatch(/^Location +cellar$/m);
    const interfaces = JSON.parse((await runClient(["show", host, "ifX", "-c", "private", "--json"])).stdout);
    expect(interfaces[0]).toMatchObject({ ifIndex: 1, ifName: "lo", ifHCInOctets: expect.stringMatching(/^\d+$/) });
    expect(await runClient(["top", host, "-c", "private", "-i", "lo"])).toMatchObject(
      failure(1, "the agent lacks that table"),
    );
  });
});
