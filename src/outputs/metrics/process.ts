import { performance } from "node:perf_hooks";
import type { Samples } from "../../engine/dataset/samples.ts";
import { installedVersion } from "../../installation.ts";

/** Read once: an upgrade replaces the file under a probe that still runs the old code. */
const VERSIONS = { version: installedVersion(), node_version: process.versions.node };

/** The `process_` names are those that all Prometheus clients share. */
// biome-ignore format: a metric a line
export function readProcess(out: Samples): void {
  const { user, system } = process.cpuUsage();
  out.about(VERSIONS).add("rmon_build_info", "The versions of rmon-probe and Node.js.", 1);
  out.add("process_start_time_seconds", "When the process started, since 1970.", Math.round(performance.timeOrigin) / 1000);
  out.add("process_cpu_seconds_total", "User and system time of all threads.", (user + system) / 1e6);
  out.add("process_resident_memory_bytes", "Resident memory.", process.memoryUsage.rss());
  out.add("rmon_main_thread_busy_seconds_total", "Time in which the thread that answers SNMP and HTTP was at work.", Math.round(performance.eventLoopUtilization().active) / 1000);
}
