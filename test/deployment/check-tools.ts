import { spawnSync } from "node:child_process";

const PACKAGES = ["dpkg-dev", "mmdebstrap", "systemd-container", "iproute2", "snmp", "tcpreplay", "curl"];

export default function checkTools() {
  if (process.getuid() !== 0) throw new Error("These tests need root, for namespaces and a container.");
  // biome-ignore lint/suspicious/noTemplateCurlyInString: a format of dpkg-query
  const statusOf = (name) => String(spawnSync("dpkg-query", ["-W", "-f", "${db:Status-Status}", name]).stdout);
  const absent = PACKAGES.filter((name) => statusOf(name) !== "installed");
  if (absent.length > 0) throw new Error(`First run: apt install --no-install-recommends ${absent.join(" ")}`);
}
