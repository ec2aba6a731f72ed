// For the tests of an installed probe.
import { expect } from "vitest";
import { ethernetFrame, ipPacket, ipv4Address } from "../../src/codec/frame-builder.ts";
import { IpProtocol } from "../../src/codec/layers.ts";
import { installedPath } from "../../src/installation.ts";
import { pcap, station } from "./captures.ts";
import { startProbe } from "./command.ts";
import { scratchFile, scratchFolder } from "./scratch.ts";
import { execute } from "./snmp-tools.ts";

/** Resolves with what a command prints, and rejects if it fails. */
export async function succeed(...command) {
  const { status, stdout, stderr } = await execute(command);
  if (status !== 0) throw new Error(`${command.join(" ")}: ${stdout}${stderr}`);
  return stdout;
}

/** As `npm run deb` does, from the build that is there. */
export async function buildPackage(out, ...options) {
  const main = [installedPath("node_modules/.bin/tsx"), installedPath("packaging/main.ts")];
  const [deb, tarball] = (await succeed(...main, "--quick", "--out", out, ...options)).trim().split("\n");
  return { deb, tarball };
}

/** A capture of one flow to 192.0.2.2. Each has an IP length of 128. */
export function datagrams(count) {
  const [from, to] = ["192.0.2.1", "192.0.2.2"].map((ip) => ({ ip: ipv4Address(ip), port: 5000 }));
  const payload = ipPacket(IpProtocol.Udp, from, to, Buffer.alloc(100));
  return pcap(Array(count).fill(ethernetFrame({ source: station(1), destination: station(2), type: 0x0800, payload })));
}

export async function expectToArchive(installed) {
  const archive = scratchFolder();
  const probe = await startProbe(["-r", scratchFile(datagrams(7)), "--archive", archive], { installed });
  await probe.stop();
  const rows = await succeed(...installed, "query", "--archive", archive, "--by", "server", "--format", "json");
  expect(JSON.parse(rows)).toMatchObject({ server: "192.0.2.2", packets: 7, octets: 7 * 128 });
}
