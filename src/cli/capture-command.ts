import { createWriteStream, fstatSync, statSync } from "node:fs";
import type { Writable } from "node:stream";
import { UsageFailure } from "../failure.ts";
import { Capture, type CaptureOutput, type CaptureRequest } from "../manager/capture/capture.ts";
import { count, frames } from "../text/tables.ts";
import type { AgentAddress, AgentFlags } from "./agent-flags.ts";
import { withSession } from "./agent-session.ts";
import { ClientRun } from "./client-run.ts";
import type { ConditionFlags } from "./condition-flags.ts";
import { note, warn } from "./messages.ts";

export interface CaptureFlags extends AgentFlags, ConditionFlags {
  readonly interface?: string;
  readonly giveUp: number;
  readonly write: string;
  readonly count?: number;
  readonly duration?: number;
  readonly snap?: number;
  readonly buffer: number;
}

export function requestOf(flags: CaptureFlags): CaptureRequest {
  const { mac: macs = [], etherType: etherTypes = [], vlan: vlans = [], ip: ips = [], port: ports = [] } = flags;
  return {
    interface: flags.interface,
    conditions: { macs, etherTypes, vlans, ips, ports },
    snap: flags.snap,
    bufferOctets: 1024 * flags.buffer,
    count: flags.count,
    seconds: flags.duration,
  };
}

function isPipe(path: string): boolean {
  try {
    const stats = path === "-" ? fstatSync(1) : statSync(path);
    return stats.isFIFO() || stats.isSocket();
  } catch {
    // The first write says what is wrong with it.
    return false;
  }
}

function summary({ written, missed, own, agentLosses, forgottenDatagrams: forgotten }: Capture): string {
  return [
    `captured ${frames(written)}`,
    ...(missed > 0 ? [`missed ${frames(missed)} that passed the agent's filters`] : []),
    ...(agentLosses > 0 ? [`the agent lost frames itself, before ${frames(agentLosses)}`] : []),
    ...(forgotten > 0 ? [`lost track of the later fragments of ${count(forgotten)} of the datagrams`] : []),
    ...(own > 0 ? [`left out ${frames(own)} of SNMP with the agent`] : []),
  ].join("; ");
}

export async function capture(host: AgentAddress, flags: CaptureFlags): Promise<void> {
  const { write: path } = flags;
  if (path === "-" && process.stdout.isTTY) {
    throw new UsageFailure("pcapng is not for a terminal (give -w FILE, or pipe it: | wireshark -k -i -)");
  }
  const run = new ClientRun();
  let file: Writable | undefined;
  let hasStarted = false;
  const output: CaptureOutput = {
    isPipe: isPipe(path),
    start({ name, ifIndex }) {
      hasStarted = true;
      note(`capturing on ${name} (ifIndex ${ifIndex})`);
    },
    write(octets) {
      if (path === "-") return run.write(octets);
      // Opened only now, so that a capture that cannot start spares an earlier file. Errors come through `write`.
      file ??= createWriteStream(path, { mode: 0o600 }).on("error", () => {});
      return run.write(octets, file, path);
    },
  };
  const supervision = { stop: run.stop, abandon: run.abandon, timeoutMs: 1000 * flags.giveUp, warn };
  await run.catchingSignals(() =>
    withSession(host, flags, async (session) => {
      const job = new Capture(session, requestOf(flags), output, supervision);
      try {
        await job.stream();
      } finally {
        file?.end();
        if (hasStarted) note(summary(job));
      }
    }),
  );
}
