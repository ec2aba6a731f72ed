import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, runCommand } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { namespace } from "../support/namespace.ts";
import { datagrams, succeed } from "../support/package.ts";
import { scratchFolder } from "../support/scratch.ts";
import { execute } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

describeWith(["namespaces"], "the list of ports", () => {
  test("says that one has no link, and not that it has no address", () => {
    const network = namespace();
    network.shell("ip link add lan type veth peer name far; ip link set lan up; ip address add 192.0.2.5/24 dev lan");
    const config = join(scratchFolder(), "config.yaml");
    const { stderr } = runCommand(["setup", "--config", config], { prefix: network.prefix, input: "" });
    expect(stderr).toMatch(/^ +lan +no link$/m);
  });
});

describeWith(["namespaces", "snmp", "tcpreplay"], "on the probe's own machine", () => {
  test("top needs no host, before setup and after, and the polls that setup prints are answered", async () => {
    const network = namespace();
    network.addCable();
    network.shell("ip address add 192.0.2.5/24 dev mirror-far");
    const command = [...network.prefix, "env", `STATE_DIRECTORY=${scratchFolder()}`, ...COMMAND];
    const top = (...more) => execute([...command, "top", "--count", "1", "--interval", "1", "--json", ...more]);
    const run = async (...options) => {
      const probe = startDaemon([...command, "run", ...options]);
      await expect.poll(() => probe.log).toMatch(/^ready/m);
      expect(JSON.parse((await top()).stdout)).toMatchObject({ interface: "mirror" });
      return probe;
    };
    const unanswered = await top("--timeout", "0.1", "--retries", "0");
    expect([unanswered.status, unanswered.stderr]).toEqual([1, expect.stringContaining("this machine's probe")]);
    await (await run("-i", "mirror")).stop();

    const config = join(scratchFolder(), "config.yaml");
    const printed = await succeed(
      ...command,
      "setup",
      "--config",
      config,
      "-i",
      "mirror",
      "--poller",
      "v3,192.0.2.0/24",
    );
    await run("--config", config);
    await network.send(datagrams(5));
    const polls = printed.match(/snmpwalk .* 192\.0\.2\.5:161 .*/g);
    expect(polls).toHaveLength(2);
    for (const poll of polls)
      await expect.poll(() => network.shell(poll)).toMatch(/\.16\.1\.1\.1\.5\.1 = Counter32: 5$/m);
    expect(() => network.shell("snmpget -v2c -c public -t 0.3 -r 0 192.0.2.5 1.3.6.1.2.1.1.3.0 2>&1")).toThrow();
  });
});
