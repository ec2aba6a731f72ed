// Turns the sources that flags or the config file name into what their workers are told.
import { existsSync } from "node:fs";
import { STANDARD_INPUT } from "../../capture/file/byte-source.ts";
import type { SourceSpec } from "../../capture/source.ts";
import { UsageFailure } from "../../failure.ts";
import { MIB } from "../../snmp/control/memory-budget.ts";
import type { Endpoint } from "../../snmp/wire/endpoint.ts";
import { tunnelPorts } from "./decoding-options.ts";
import type { Options } from "./options.ts";

/** One of `interface`, `file` and `cells` is given. The rest default to the options of the same name. */
export interface SourceEntry extends Partial<Pick<Options, "linkSpeed" | "speed" | "loop">> {
  /** One name, or those of a tap's ports with commas between. */
  readonly interface?: string;
  readonly file?: string;
  /** Further files of a rotated set, which is one source. */
  readonly moreFiles?: readonly string[];
  readonly cells?: readonly Endpoint[];
  readonly pseudowire?: { readonly labels: readonly number[]; readonly controlWord?: boolean };
}

const MAX_PORTS = 8;

function portsOf(name: string): string[] {
  // Linux allows a comma in an interface's name.
  if (!name.includes(",") || existsSync(`/sys/class/net/${name}`)) return [name];
  const ports = name.split(",").map((port) => port.trim());
  if (ports.includes(""))
    throw new UsageFailure(`"${name}" lacks an interface's name (give a tap's ports as eth1,eth2)`);
  if (ports.length > MAX_PORTS)
    throw new UsageFailure(`${name} has too many ports (a source has ${MAX_PORTS} at most)`);
  const repeat = firstRepeat(ports);
  if (repeat !== undefined) throw new UsageFailure(`${repeat} is given twice in ${name} (name it once)`);
  return ports;
}

function firstRepeat(names: readonly string[]): string | undefined {
  return names.find((name, place) => names.indexOf(name) < place);
}

function specOf(entry: SourceEntry, options: Options): SourceSpec {
  const { linkSpeed = options.linkSpeed, loop = options.loop, speed = options.speed ?? (loop ? 1 : undefined) } = entry;
  if (entry.cells) return { kind: "datagrams", listen: entry.cells, medium: "atm", linkSpeed };
  const pseudowire = entry.pseudowire && {
    labels: entry.pseudowire.labels,
    hasControlWord: entry.pseudowire.controlWord ?? true,
  };
  const carried = { linkSpeed, pseudowire, medium: pseudowire && ("atm" as const) };
  if (entry.file !== undefined) {
    return { ...carried, kind: "file", path: entry.file, morePaths: entry.moreFiles, speed, loop };
  }
  const { backend, bufferSize, user } = options;
  // Its reader is a new process, which would not inherit the capabilities that --user keeps.
  if (backend === "pcap" && user !== undefined) {
    throw new UsageFailure(
      "--backend pcap cannot capture after --user (start the probe as that user; see docs/deploy.md)",
    );
  }
  const medium = carried.medium ?? "ethernet";
  const ports = portsOf(entry.interface ?? "");
  const name = ports.join(",");
  if (backend === "pcap" && ports.length > 1) {
    throw new UsageFailure(
      `--backend pcap cannot make one source of ${name} (on Linux, leave --backend out; ` +
        `elsewhere, give each port as a source of its own: ${ports.map((port) => `-i ${port}`).join(" ")})`,
    );
  }
  const tunnels = tunnelPorts({ ...options, decap: true });
  return { ...carried, kind: "live", name, ports, tunnels, medium, backend, bufferBytes: bufferSize * MIB };
}

export function specsOf(entries: readonly SourceEntry[], options: Options): SourceSpec[] {
  const once = entries.flatMap(({ file, interface: name, pseudowire }) =>
    file === STANDARD_INPUT ? file : pseudowire || name === undefined ? [] : portsOf(name),
  );
  const repeat = firstRepeat(once);
  if (repeat !== undefined) throw new UsageFailure(`${repeat} is given twice as a source (name it once)`);
  return entries.map((entry) => specOf(entry, options));
}
