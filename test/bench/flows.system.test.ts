import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { Bench } from "../../bench/bench.ts";
import { flowsCommand } from "../../bench/cases/flows.ts";
import { nfpcapd, softflowd } from "../../bench/peers/flow-meters.ts";
import { race } from "../../bench/race.ts";
import { connections } from "../../bench/workloads/connections.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";

const TRAFFIC = connections(400);

function quietBench() {
  const folder = dirname(scratchFile(""));
  const bench = new Bench({ isQuick: true, probeFlags: [], scratchFolder: folder, workloadFolder: folder });
  return Object.assign(bench, { note() {} });
}

test("the workload has a flow for every 20 frames", () => {
  expect(TRAFFIC.frames).toBe(20 * 400);
});

describeWith(["tshark"], "the workload of connections", () => {
  test("tshark finds true checksums, whole connections, answered queries, and no fault but the losses", () => {
    const checks = ["ip", "tcp", "udp"].flatMap((layer) => ["-o", `${layer}.check_checksum:TRUE`]);
    const fields = ["ip.checksum.status", "tcp.checksum.status", "udp.checksum.status", "tcp.flags"];
    fields.push("tcp.analysis.retransmission", "tcp.analysis.ack_lost_segment", "dns.flags.response", "dns.time");
    const options = [...checks, "-T", "fields", ...fields.flatMap((field) => ["-e", field])];
    const rows = execFileSync("tshark", ["-n", "-r", quietBench().fileOf(TRAFFIC), ...options], { stdio: "pipe" })
      .toString()
      .split("\n")
      .map((line) => line.split("\t"));
    const count = (field, value) => rows.filter((row) => value.test(row[fields.indexOf(field)] ?? "")).length;

    expect(count("ip.checksum.status", /0/)).toBe(0);
    expect(count("tcp.checksum.status", /1/) + count("udp.checksum.status", /1/)).toBe(TRAFFIC.frames);
    const [syns, queries] = [count("tcp.flags", /002$/), count("dns.flags.response", /0|False/)];
    expect([count("tcp.flags", /012$/), count("tcp.flags", /011$/)]).toEqual([syns, 2 * syns]);
    expect(count("dns.time", /./)).toBe(queries);
    expect(Math.min(syns, queries, TRAFFIC.retransmissions)).toBeGreaterThan(10);
    expect(count("tcp.analysis.retransmission", /./)).toBe(TRAFFIC.retransmissions);
    expect(count("tcp.analysis.ack_lost_segment", /./)).toBe(0);
  });
});

describeWith(["nfpcapd", "softflowd"], "the flow meters", () => {
  const { retransmissions: Retransmissions, responses } = TRAFFIC;
  const probe = (bench, traffic) => flowsCommand(bench, traffic, { Retransmissions, responses });

  test.each(Object.entries({ probe, nfpcapd, softflowd }))(
    "%s counts what the generator expects, and a run that is one octet off fails",
    async (_, meter) => {
      const bench = quietBench();
      await race(bench, 1, { runner: meter(bench, TRAFFIC) });
      const runner = meter(bench, { ...TRAFFIC, ipOctets: TRAFFIC.ipOctets + 1 });
      await expect(race(bench, 1, { runner })).rejects.toThrow(`${TRAFFIC.ipOctets}, and should be`);
    },
  );
});
