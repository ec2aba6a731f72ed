// The peers and baselines that read a capture file. Each says what it computes, since the work is not the same.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { installedPath } from "../../src/installation.ts";
import type { Bench } from "../bench.ts";
import { expectCount } from "../check.ts";
import { debian, need } from "../needs.ts";
import type { Run, Runner } from "../race.ts";
import { sum } from "../statistics.ts";
import type { Traffic } from "../workloads/workload.ts";
import { expectPrinted, timeCommand } from "./command.ts";

export type Peer = (bench: Bench, traffic: Traffic) => Runner;

export const darkstat: Peer = (bench, traffic) => {
  need(debian("darkstat"));
  // --verbose adds three lines, one of them with the totals.
  const options = ["--no-dns", "--no-daemon", "--hosts-max", "200000", "--hosts-keep", "150000", "--verbose"];
  const check = (output: string): void => {
    const totals = /Total packets: (\d+), bytes: (\d+)/.exec(output);
    expectCount("darkstat's packets", Number(totals?.[1]), traffic.frames);
    expectCount("darkstat's bytes", Number(totals?.[2]), traffic.ipOctets);
  };
  return {
    name: "darkstat",
    computes: "IP hosts, and their protocols and ports",
    workload: traffic,
    run: (path) => timeCommand(bench, ["darkstat", "-r", path, ...options], check),
  };
};

/** It sleeps before, during and after a file, so its CPU time stands for its time. */
export const pmacctd: Peer = (bench, traffic) => {
  need(debian("pmacct", "pmacctd"));
  const run = (path: string): Run => {
    const table = bench.scratchPath("pairs.csv");
    const config = [
      `pcap_savefile: ${path}`,
      "aggregate: src_mac, dst_mac",
      "plugins: print",
      "plugin_pipe_size: 134217728",
      "plugin_buffer_size: 262144",
      "print_cache_entries: 50021",
      "print_refresh_time: 3600",
      "print_output: csv",
      `print_output_file: ${table}`,
    ];
    const timed = timeCommand(
      bench,
      ["pmacctd", "-f", bench.scratchFile("pmacctd.conf", `${config.join("\n")}\n`)],
      () => {
        const rows = [...readFileSync(table, "utf8").matchAll(/,(\d+),(\d+)$/gm)];
        expectCount("pmacctd's pairs", rows.length, traffic.conversations);
        expectCount("pmacctd's packets", sum(rows.map((row) => Number(row[1]))), traffic.frames);
        expectCount("pmacctd's bytes", sum(rows.map((row) => Number(row[2]))), traffic.ipOctets);
      },
    );
    return { ...timed, seconds: timed.cpuSeconds };
  };
  return { name: "pmacctd", computes: "MAC pairs; timed by its CPU", workload: traffic, run };
};

export const tshark: Peer = (bench, traffic) => {
  need(debian("tshark"));
  const check = (output: string): void => {
    // Frames, bytes and their unit, for each direction.
    const rows = [...output.matchAll(/<-> \S+ +(\d+) \S+ \S+ +(\d+) /g)];
    const directions = rows.flatMap((row) => [Number(row[1]), Number(row[2])]).filter((frames) => frames > 0);
    expectCount("tshark's conversations", directions.length, traffic.conversations);
    expectCount("tshark's frames", sum(directions), traffic.frames);
  };
  return {
    name: "tshark",
    computes: "dissects every layer; MAC pairs",
    workload: traffic,
    run: (path) => timeCommand(bench, ["tshark", "-n", "-q", "-r", path, "-z", "conv,eth"], check),
  };
};

export const tcpdump: Peer = (bench, traffic) => {
  need(debian("tcpdump"));
  const check = (output: string): void => expectPrinted(output, { packets: traffic.frames });
  return {
    name: "tcpdump",
    computes: "counts the frames that match a filter",
    workload: traffic,
    run: (path) => timeCommand(bench, ["tcpdump", "-r", path, "--count", "udp"], check),
  };
};

export const emptyLoop: Peer = (bench, traffic) => {
  need(debian("gcc", "cc"), {
    what: "pcap.h",
    fix: "apt install libpcap-dev",
    test: "echo '#include <pcap.h>' | cc -E -",
  });
  const program = bench.scratchPath("empty-loop");
  execFileSync("cc", ["-O2", "-o", program, installedPath("bench/peers/empty-loop.c"), "-lpcap"]);
  const check = (output: string): void => expectPrinted(output, { frames: traffic.frames });
  return {
    name: "Empty libpcap loop",
    computes: "only reads the frames",
    workload: traffic,
    run: (path) => timeCommand(bench, [program, path], check),
  };
};

export const plainNode: Peer = (bench, traffic) => {
  need({
    what: "the npm package pcap",
    fix: "apt install libpcap-dev g++ make python3, then npm install",
    test: `cd "${installedPath("bench")}" && "${process.execPath}" -e 'require("pcap")'`,
  });
  const { frames, octets, hosts, conversations } = traffic;
  const check = (output: string): void => expectPrinted(output, { frames, octets, hosts, conversations });
  return {
    name: "Plain Node probe",
    computes: "MAC hosts and pairs, with pcap and Maps",
    workload: traffic,
    run: (path) => timeCommand(bench, [process.execPath, installedPath("bench/peers/plain-probe.cjs"), path], check),
  };
};
