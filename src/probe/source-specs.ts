// Turns the sources that flags or the config file name into what their workers are told.
import { STANDARD_INPUT } from "../capture/file/byte-source.ts";
import type { SourceSpec } from "../capture/source.ts";
import { UsageFailure } from "../failure.ts";
import { MIB } from "../snmp/control/memory-budget.ts";
import type { Endpoint } from "../snmp/wire/endpoint.ts";
import type { Options } from "./config/options.ts";

/** One of `interface`, `file` and `cells` is given. The rest default to the options of the same name. */
export interface SourceEntry extends Partial<Pick<Options, "linkSpeed" | "speed" | "loop">> {
  readonly interface?: string;
  readonly file?: string;
  /** Further files of a rotated set, which is one source. */
  readonly moreFiles?: readonly string[];
  readonly cells?: readonly Endpoint[];
  readonly pseudowire?: { readonly labels: readonly number[]; readonly controlWord?: boolean };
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
  return { ...carried, kind: "live", name: entry.interface ?? "", medium, backend, bufferBytes: bufferSize * MIB };
}

export function specsOf(entries: readonly SourceEntry[], options: Options): SourceSpec[] {
  const once = entries.flatMap(({ file, interface: name, pseudowire }) =>
    file === STANDARD_INPUT ? file : pseudowire ? [] : (name ?? []),
  );
  const repeat = once.find((name, place) => once.indexOf(name) < place);
  if (repeat !== undefined) throw new UsageFailure(`${repeat} is given twice as a source (name it once)`);
  return entries.map((entry) => specOf(entry, options));
}
