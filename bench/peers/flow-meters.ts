// The flow meters that read a capture file.
import { execFileSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { dirname } from "node:path";
import type { Bench } from "../bench.ts";
import { expectCount } from "../check.ts";
import { debian, need } from "../needs.ts";
import type { Run, Runner } from "../race.ts";
import { sum } from "../statistics.ts";
import type { FlowTraffic } from "../workloads/connections.ts";
import { timeCommand } from "./command.ts";

/** It writes its own binary format, uncompressed. Its default cache of 524,288 flows is never full. */
export function nfpcapd(bench: Bench, traffic: FlowTraffic): Runner {
  need(debian("nfdump", "nfpcapd"));
  const run = (path: string): Run => {
    const folder = dirname(bench.scratchPath("flows"));
    return timeCommand(bench, ["nfpcapd", "-r", path, "-w", folder], () => {
      const totals = execFileSync("nfdump", ["-R", folder, "-I"], { encoding: "utf8" });
      const total = (name: string): number => Number(new RegExp(`^${name}: (\\d+)`, "m").exec(totals)?.[1]);
      expectCount("nfpcapd's packets", total("Packets"), traffic.frames);
      expectCount("nfpcapd's bytes", total("Bytes"), traffic.ipOctets);
      rmSync(folder, { recursive: true });
    });
  };
  return { name: "nfpcapd", computes: "a record for each direction, to a file", workload: traffic, run };
}

/** It can only export. The socket is not read meanwhile, so that no collector competes for the cores. */
export function softflowd(bench: Bench, traffic: FlowTraffic): Runner {
  need(debian("softflowd"));
  const check = (output: string): void => {
    // A line for each protocol, with its octets and its packets.
    const rows = [...output.matchAll(/^ *\S+ \(\d+\): +(\d+) +(\d+) /gm)];
    expectCount("softflowd's packets", sum(rows.map((row) => Number(row[2]))), traffic.frames);
    expectCount("softflowd's octets", sum(rows.map((row) => Number(row[1]))), traffic.ipOctets);
    expectCount("the flows that softflowd had no room for", Number(/\((\d+) forced\)/.exec(output)?.[1]), 0);
  };
  const run = async (path: string): Promise<Run> => {
    const collector = createSocket("udp4").bind(0, "127.0.0.1");
    await once(collector, "listening");
    const exporting = ["-v", "10", "-n", `127.0.0.1:${collector.address().port}`];
    // With a control socket, it waits for a client instead of reading the file.
    const files = ["-p", bench.scratchPath("pid"), "-c", "none"];
    const table = ["-6", "-m", String(2 * traffic.flows)];
    try {
      return timeCommand(bench, ["softflowd", "-d", "-r", path, ...table, ...exporting, ...files], check);
    } finally {
      collector.close();
    }
  };
  return { name: "softflowd", computes: "a record for each direction, as IPFIX", workload: traffic, run };
}

/** nDPI's example program, which names each flow's application. It prints only a summary. */
export function ndpiReader(bench: Bench, traffic: FlowTraffic): Runner {
  need(debian("libndpi-bin", "ndpiReader"));
  const check = (output: string): void =>
    expectCount("ndpiReader's packets", Number(/IP packets: +(\d+)/.exec(output)?.[1]), traffic.frames);
  const run = (path: string): Run => timeCommand(bench, ["ndpiReader", "-i", path], check);
  return { name: "ndpiReader", computes: "applications and names, as a summary", workload: traffic, run };
}
