import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { onTestFinished } from "vitest";
import { scratchFile } from "./scratch.ts";
import { execute } from "./snmp-tools.ts";

/** A network namespace of the test's own, so that nothing it sends can leave. */
export function namespace() {
  const name = `rmon-probe-${randomUUID().slice(0, 8)}`;
  const prefix = ["ip", "netns", "exec", name];
  execFileSync("ip", ["netns", "add", name]);
  onTestFinished(() => execFileSync("ip", ["netns", "delete", name]));
  const shell = (script) => execFileSync("ip", [...prefix.slice(1), "sh", "-ec", script], { encoding: "utf8" });
  // Without IPv6, a new interface sends nothing by itself.
  shell("echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6; ip link set lo up");
  return {
    prefix,
    shell,
    /** The probe listens on `port`, and frames are sent into `${port}-far`. */
    addCable(port = "mirror") {
      shell(`ip link add ${port} mtu 9000 up type veth peer name ${port}-far mtu 9000; ip link set ${port}-far up`);
    },
    async send(capture, into = "mirror-far", ...options) {
      const { status, stderr } = await execute([
        ...prefix,
        "tcpreplay",
        "-q",
        "-t",
        "-i",
        into,
        ...options,
        scratchFile(capture),
      ]);
      if (status !== 0) throw new Error(stderr);
    },
  };
}
