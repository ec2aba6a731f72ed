// The addon, built with AddressSanitizer and UndefinedBehaviorSanitizer in a copy of the package.
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFolder } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const CFLAGS = "-g -fsanitize=address,undefined -fno-sanitize-recover=all";

describeWith(["namespaces", "snmp", "tcpreplay", "ethtool"], "the addon under AddressSanitizer", () => {
  let copy = "";
  /** Node is not built with the sanitizer, so that has to be loaded first. Node frees little at its exit. */
  const node = [];

  beforeAll(() => {
    copy = mkdtempSync(join(tmpdir(), "rmon-probe-asan-"));
    chmodSync(copy, 0o755);
    for (const name of ["package.json", "dist", "native", "scripts"])
      cpSync(installedPath(name), join(copy, name), { recursive: true });
    symlinkSync(installedPath("node_modules"), join(copy, "node_modules"));
    const build = 'import("./scripts/build-addon.js").then(({ buildAddon }) => buildAddon())';
    execFileSync(process.execPath, ["-e", build], { cwd: copy, env: { ...process.env, CC: "gcc", CFLAGS } });
    const runtime = execFileSync("gcc", ["-print-file-name=libasan.so"], { encoding: "utf8" }).trim();
    node.push("env", `LD_PRELOAD=${runtime}`, "ASAN_OPTIONS=detect_leaks=0", process.execPath);
  });
  afterAll(() => rmSync(copy, { recursive: true, force: true }));

  test("has the checks of both sanitizers compiled in", () => {
    const addon = readFileSync(join(copy, "dist/addon.node"), "latin1");
    expect(["__asan_report_", "__ubsan_handle_"].filter((check) => !addon.includes(check))).toEqual([]);
  });

  test("captures, filters, sends, locks, drops privileges and reopens its port", async () => {
    const network = namespace();
    network.addCable();
    network.shell("ethtool -K mirror gro on");
    const folder = scratchFolder();
    chmodSync(folder, 0o755);
    const options = [
      "-i",
      "mirror",
      "--filter",
      "ether proto 0x88b5",
      "--user",
      "nobody",
      "--state-dir",
      join(folder, "state"),
    ];
    const installed = [...node, join(copy, "dist/rmon-probe.cjs")];
    const probe = await startProbe(options, { prefix: network.prefix, installed });
    const { get, set } = snmpTools(probe);
    const expectValue = (name, value) => expect.poll(() => get(name)).toBe(value);
    const otherType = frame(1, 2);
    otherType.writeUInt16BE(0x88b6, 12);
    // The filter looks beneath the VLAN tag, so it passes all but the first.
    const capture = pcap([otherType, frame(1, 2), frame(1, 2, 9000), frame(1, 2, 64, [{ tci: 5 }])]);

    expect(network.shell("ethtool -k mirror")).toContain("generic-receive-offload: off");
    await network.send(capture);
    await expectValue("etherStatsPkts.1", 3);
    network.shell("ip link set mirror down");
    await expectValue("ifOperStatus.1", "down");
    network.shell("ip link delete mirror");
    await expectValue("ifOperStatus.1", "notPresent");
    network.addCable();
    await expectValue("ifOperStatus.1", "up");
    await network.send(capture);
    await expectValue("etherStatsPkts.1", 6);
    expect(await set({ "lldpPortConfigAdminStatus.1": "txAndRx" })).toBe("noError");
    await expect
      .poll(() => Number(network.shell("cat /sys/class/net/mirror-far/statistics/rx_packets")))
      .toBeGreaterThan(0);

    expect(await probe.stop()).toBe(0);
    expect(probe.log).not.toMatch(/Sanitizer|runtime error/);
  });

  test("takes right, wrong and extreme arguments in every function, and leaves no descriptor open", () => {
    const network = namespace();
    network.addCable();
    const script = [installedPath("test/support/addon-calls.cjs"), join(copy, "dist/addon.node")];
    const [program, ...options] = [...network.prefix, ...node, "--expose-gc", ...script];
    const { status, stdout, stderr } = spawnSync(program, options, {
      encoding: "utf8",
      cwd: scratchFolder(),
      timeout: 50_000,
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(JSON.parse(stdout)).toEqual({ notCalled: [], leakedDescriptors: 0 });
  });
});
