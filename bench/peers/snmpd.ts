import type { Bench } from "../bench.ts";
import type { Agent } from "../check.ts";
import { debian, need } from "../needs.ts";
import { Daemon, freePort } from "../process.ts";

/** Serves `override` counters, by their OIDs, on loopback. It reads no config of the machine. */
export async function withSnmpd<Result>(
  bench: Bench,
  counters: ReadonlyMap<string, number>,
  work: (snmpd: Daemon, agent: Agent) => Promise<Result>,
): Promise<Result> {
  need(debian("snmpd"));
  const overrides = [...counters].map(([oid, value]) => `override ${oid} counter ${value}`);
  const lines = ["rocommunity public 127.0.0.1", "dontLogTCPWrappersConnects yes", ...overrides, ""];
  const config = bench.scratchFile("snmpd.conf", lines.join("\n"));
  const port = await freePort();
  const command = ["snmpd", "-f", "-Le", "-C", "-c", config, "-I", "-smux", `udp:127.0.0.1:${port}`];
  return new Daemon(command, { MIBS: "", SNMP_PERSISTENT_DIR: bench.scratchPath("snmpd") }).during(async (snmpd) => {
    await snmpd.logs("NET-SNMP version");
    return work(snmpd, { port });
  });
}
