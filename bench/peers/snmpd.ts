import type { Bench } from "../bench.ts";
import type { Agent } from "../check.ts";
import { debian, need } from "../needs.ts";
import { Daemon, freePort } from "../process.ts";

/** In net-snmp's arc for local use. Its OIDs are half as long as those of a matrix. */
export const SNMPD_COLUMN = "1.3.6.1.4.1.8072.9999.1";

/** Serves the values as `override` counters on loopback, and reads no config of the machine. */
export async function withSnmpd<Result>(
  bench: Bench,
  values: readonly number[],
  work: (snmpd: Daemon, agent: Agent) => Promise<Result>,
): Promise<Result> {
  need(debian("snmpd"));
  const overrides = values.map((value, i) => `override .${SNMPD_COLUMN}.${i + 1} counter ${value}`);
  const lines = ["rocommunity public 127.0.0.1", "dontLogTCPWrappersConnects yes", ...overrides, ""];
  const config = bench.scratchFile("snmpd.conf", lines.join("\n"));
  const port = await freePort();
  const command = ["snmpd", "-f", "-Le", "-C", "-c", config, "-I", "-smux", `udp:127.0.0.1:${port}`];
  return new Daemon(command, { MIBS: "", SNMP_PERSISTENT_DIR: bench.scratchPath("snmpd") }).during(async (snmpd) => {
    await snmpd.logs("NET-SNMP version");
    return work(snmpd, { port });
  });
}
