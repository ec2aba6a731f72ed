import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { configFile, user } from "../support/config.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const FAULTS = {
  full: { cause: "cat /dev/zero > $0/filler 2> /dev/null || true", fix: "rm $0/filler", reason: /no space/i },
  // A file system with an open file cannot be remounted, so a read-only mount is laid over it.
  "read-only": { cause: "mount --bind -o ro $0 $0", fix: "umount -l $0", reason: /read-only/i },
};
const OPS = user("sha256", "aes128");

/** A state folder on a small tmpfs that only this test's processes see. */
async function smallDisk() {
  const folder = scratchFolder();
  const holder = spawn("unshare", ["-m", "sh", "-ec", "mount -t tmpfs -o size=64k tmpfs $0; echo; exec cat", folder]);
  onTestFinished(() => holder.kill());
  await once(holder.stdout, "data");
  const prefix = ["nsenter", "-m", "-t", String(holder.pid)];
  const options = ["-r", scratchFile(pcap([frame(1, 2)])), "--state-dir", folder, "--collect", "stats"];
  return {
    folder,
    shell: (script) => execFileSync(prefix[0], [...prefix.slice(1), "sh", "-ec", script, folder], { encoding: "utf8" }),
    run: (...more) => runCommand(["run", "--listen", "127.0.0.1:0", ...options, ...more], { prefix }),
    async start(...more) {
      const probe = await startProbe([...options, ...more], { prefix });
      return { probe, ...snmpTools(probe) };
    },
  };
}

describeWith(["mounts", "snmp"], "the state disk", () => {
  test.each(Object.keys(FAULTS))("turns %s: a SET is refused, the old state stays, and it recovers", async (name) => {
    const { cause, fix, reason } = FAULTS[name];
    const { start, shell } = await smallDisk();
    const first = await start();
    await first.set({ "sysLocation.0": "before" });
    const saved = shell("cat $0/state.json");
    shell(cause);
    expect(await first.set({ "sysLocation.0": "refused", "etherStatsStatus.1": "invalid" })).toBe("commitFailed");
    expect([await first.get("sysLocation.0"), await first.get("etherStatsPkts.1")]).toEqual(["before", 1]);
    await expect.poll(() => first.probe.log).toMatch(reason);
    expect(await first.set({ "probeResetControl.0": "warmBoot" })).toBe("noError");
    await expect.poll(() => first.probe.output.match(/^ready/gm).length).toBe(2);
    expect(await first.probe.stop()).toBe(0);

    const second = await start();
    expect(await second.get("sysLocation.0")).toBe("before");
    expect(second.probe.log).toMatch(/cannot save .*--state-dir/);
    expect([shell("cat $0/state.json"), shell("ls $0")]).toEqual([saved, expect.not.stringContaining(".new")]);
    shell(fix);
    expect(await second.set({ "sysContact.0": "after" })).toBe("noError");
    expect(JSON.parse(shell("cat $0/state.json"))).toMatchObject({
      engine: { boots: 2 },
      entries: { "sysLocation.0": { setting: { value: "before" } }, "sysContact.0": { setting: { value: "after" } } },
    });
  });

  test("that is full from the first start does not keep the probe from counting", async () => {
    const { start, shell } = await smallDisk();
    shell(FAULTS.full.cause);
    expect(await (await start()).get("etherStatsPkts.1")).toBe(1);
  });

  test.each([
    ["", []],
    ["/not/yet/made", []],
    ["", [OPS]],
  ])("that is read-only from the first start (folder %j, users %j) is used once it is fixed", async (below, users) => {
    const { start, shell, folder } = await smallDisk();
    shell(FAULTS["read-only"].cause);
    const { probe, get, set } = await start("--state-dir", folder + below, "--config", configFile({ snmp: { users } }));
    expect(await get("etherStatsPkts.1")).toBe(1);
    expect(probe.log).toMatch(/cannot save .*read-only/);
    expect(await set({ "sysLocation.0": "refused" })).toBe("commitFailed");
    shell(FAULTS["read-only"].fix);
    expect(await set({ "sysLocation.0": "saved" })).toBe("noError");
    expect(shell(`cat $0${below}/state.json`)).toContain('"saved"');
  });

  test("that was read-only at the start keeps what another probe has saved on it since", async () => {
    const { start, shell } = await smallDisk();
    shell(FAULTS["read-only"].cause);
    const first = await start();
    shell(FAULTS["read-only"].fix);
    const second = await start();
    await second.set({ "sysLocation.0": "second" });
    expect(await first.set({ "sysLocation.0": "first" })).toBe("commitFailed");
    await second.probe.stop();
    expect(await first.set({ "sysLocation.0": "first" })).toBe("commitFailed");
    expect(shell("cat $0/state.json")).toContain('"second"');
  });

  test("that is read-only from the first start cannot serve a fixed engine ID", async () => {
    const { run, shell } = await smallDisk();
    shell(FAULTS["read-only"].cause);
    const { status, stderr } = run("--engine-id", "8000000001", "--config", configFile({ snmp: { users: [OPS] } }));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot save .*read-only/)]);
  });

  test("must take the boots count before an SNMPv3 user is answered", async () => {
    const { start, run, shell } = await smallDisk();
    const config = ["--config", configFile({ snmp: { users: [OPS] } })];
    await (await start(...config)).probe.stop();
    shell(FAULTS.full.cause);
    expect(run(...config)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(/no space/i) });
    shell(FAULTS.full.fix);
    const { probe } = await start(...config);
    expect(await snmpTools(probe, { user: OPS }).get("snmpEngineBoots.0")).toBe(2);
  });
});
