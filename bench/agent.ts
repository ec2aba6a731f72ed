// What SNMPv3 costs the agent: the same bulk walk with a community and with authPriv, by Debian's snmpbulkwalk.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ProbeProcess } from "./process.ts";
import { CAMPUS, writeWorkload } from "./workloads.ts";

const WORKLOAD = { ...CAMPUS, frames: CAMPUS.conversations };
const MATRIX_SD_PKTS = ".1.3.6.1.2.1.16.6.2.1.4";
const PASSWORD = "only for the benchmark";
const USER = { name: "bench", auth: "sha256", authPassword: PASSWORD, priv: "aes128", privPassword: PASSWORD };
const V2C = ["-v2c", "-c", "public"];
const AUTH_PRIV = [
  "-v3",
  "-u",
  USER.name,
  "-l",
  "authPriv",
  "-a",
  "SHA-256",
  "-A",
  PASSWORD,
  "-x",
  "AES",
  "-X",
  PASSWORD,
];
/** net-snmp's default, and what fills a reply. The fewer in each message, the more its cryptography weighs. */
const REPETITIONS = [10, 50];

/** The probe's CPU seconds for one walk, whose every value is checked. */
function walkCost(probe: ProbeProcess, options: readonly string[]): number {
  const before = probe.cpuSeconds;
  const call = [...options, "-t", "10", "-m", "", "-Oqv", `127.0.0.1:${probe.port}`, MATRIX_SD_PKTS];
  const output = execFileSync("snmpbulkwalk", call, { encoding: "utf8", maxBuffer: 2 ** 28 });
  if (output !== "1\n".repeat(WORKLOAD.conversations)) throw new Error("the walk did not give each conversation once");
  return probe.cpuSeconds - before;
}

/** Prints the figures, and returns the highest ratio of authPriv's CPU time to v2c's. `folder` is for its files. */
export async function authPrivCost(folder: string, rounds = 5): Promise<number> {
  console.log(`bulk walk of ${WORKLOAD.conversations} rows, v2c against authPriv with SHA-256 and AES-128`);
  const [capture, config] = [join(folder, "agent.pcap"), join(folder, "agent.yaml")];
  writeWorkload(WORKLOAD, capture);
  writeFileSync(config, JSON.stringify({ snmp: { users: [USER] } }), { mode: 0o600 });
  const probe = await ProbeProcess.start("-r", capture, "--collect", "matrix", "--config", config);
  try {
    // The first walks sort the table and compile the code.
    for (const credentials of [V2C, AUTH_PRIV]) walkCost(probe, credentials);
    const ratios = REPETITIONS.map((repetitions) => {
      let [plain, secure] = [0, 0];
      for (let round = 0; round < rounds; round++) {
        plain += walkCost(probe, [...V2C, `-Cr${repetitions}`]) / rounds;
        secure += walkCost(probe, [...AUTH_PRIV, `-Cr${repetitions}`]) / rounds;
      }
      console.log(`  ${repetitions} rows a request: v2c ${plain.toFixed(2)} s of CPU, authPriv ${secure.toFixed(2)} s`);
      return secure / plain;
    });
    return Math.max(...ratios);
  } finally {
    await probe.stop();
  }
}
