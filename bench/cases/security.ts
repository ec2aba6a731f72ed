// What SNMPv3 costs the agent: the same bulk walk with a community and with authPriv.
import type { Bench } from "../bench.ts";
import { expectColumns, V2C } from "../check.ts";
import { inTurns } from "../race.ts";
import { ratios, spread } from "../statistics.ts";
import { CAMPUS } from "../workloads/even.ts";

const PASSWORD = "only for the benchmark";
const USER = { name: "bench", auth: "sha256", authPassword: PASSWORD, priv: "aes128", privPassword: PASSWORD };
const KEYS = ["-a", "SHA-256", "-A", PASSWORD, "-x", "AES", "-X", PASSWORD];
const AUTH_PRIV = ["-v3", "-u", USER.name, "-l", "authPriv", ...KEYS];
/** net-snmp's default, and what fills a reply. The fewer in each message, the more its cryptography weighs. */
const REPETITIONS = [10, 50];

export async function security(bench: Bench): Promise<void> {
  const traffic = bench.traffic({ ...CAMPUS, frames: CAMPUS.conversations });
  const { matrixSDPkts } = traffic.macColumns();
  const config = bench.configFlags({ snmp: { users: [USER] } });
  const probe = await bench.startProbe(["-r", bench.fileOf(traffic), "--collect", "matrix", ...config]);
  const walkSeconds = (options: string[]): number => {
    const before = probe.cpuSeconds;
    expectColumns(probe, { matrixSDPkts }, options);
    return probe.cpuSeconds - before;
  };
  await probe.during(async () => {
    // The first walks sort the table and compile the code.
    for (const credentials of [V2C, AUTH_PRIV]) walkSeconds(credentials);
    for (const repetitions of REPETITIONS) {
      const [plain, secure]: number[][] = [[], []];
      await inTurns(bench.rounds(5), [
        () => plain.push(walkSeconds([...V2C, `-Cr${repetitions}`])),
        () => secure.push(walkSeconds([...AUTH_PRIV, `-Cr${repetitions}`])),
      ]);
      bench.report({
        measure: `The agent's CPU with authPriv against v2c, ${repetitions} rows a request`,
        values: ratios(secure, plain),
        unit: "times",
        digits: 2,
        detail: `${spread(secure, "s")} against ${spread(plain, "s")}`,
        required: 2,
      });
    }
  });
}
