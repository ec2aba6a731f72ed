import { basename } from "node:path";
import { displayName, inspect, STANDARD_INPUT } from "../capture/file/byte-source.ts";
import { fileSetOf } from "../capture/file/file-set.ts";
import { mediaOf } from "../capture/file/media.ts";
import type { Medium } from "../capture/link-types.ts";
import type { Progress } from "../capture/progress.ts";
import { type SourceSpec, VIRTUAL_LINK } from "../capture/source.ts";
import type { SourcePlan } from "../engine/source-plan.ts";
import { Failure, UsageFailure } from "../failure.ts";
import { DEMO_SPEEDS } from "../features/demo/demo-speeds.ts";
import type { Settings } from "./config/settings.ts";

function carrierOf(spec: SourceSpec): string {
  if (spec.kind === "file") return spec.path === STANDARD_INPUT ? "stdin" : basename(spec.path);
  if (spec.kind === "datagrams") return `cells/${spec.listen[0].port}`;
  return spec.kind === "live" ? spec.name : "demo";
}

export function nameOf(spec: SourceSpec): string {
  if (spec.pseudowire) return `${carrierOf(spec)}/${spec.pseudowire.labels[0]}`;
  const hasEthernetToo = spec.kind === "demo" || (spec.kind === "file" && spec.isShared);
  return carrierOf(spec) + (spec.medium === "atm" && hasEthernetToo ? "/atm" : "");
}

function withFileSet(spec: SourceSpec): SourceSpec {
  return spec.kind === "file" ? { ...spec, set: fileSetOf(spec) } : spec;
}

/** A file is a source for each medium that it has. Throws a Failure for one that is not there. */
function withMedia(spec: SourceSpec): SourceSpec[] {
  if (spec.kind !== "file" || spec.medium || inspect(spec.path).isPipe) return [spec];
  const paths = spec.set?.files.map(({ path }) => path) ?? [spec.path];
  const media: Medium[] = spec.isShared ? ["ethernet", "atm"] : mediaOf(paths);
  return media.map((medium) => ({ ...spec, medium, isShared: media.length > 1 }));
}

/** Has files stop at a second medium that starts too late to be planned for. `withSecondMedia` is the next step. */
export function stoppingAtSecondMedia<Given extends Settings>(settings: Given): Given {
  const areAllFiles = settings.sources.every(
    (spec) => spec.kind === "file" && !spec.speed && !inspect(spec.path).isPipe,
  );
  if (!areAllFiles) return settings;
  const stopping = (spec: SourceSpec): SourceSpec =>
    spec.kind === "file" && !spec.medium ? { ...spec, stopsAtSecondMedium: true } : spec;
  return { ...settings, sources: settings.sources.map(stopping) };
}

/** The settings with which to read the files again, if any of them has stopped at a second medium. */
export function withSecondMedia<Given extends Settings>(
  settings: Given,
  sources: readonly { readonly plan: SourcePlan; readonly progress: Progress }[],
): Given | undefined {
  const paths = sources.flatMap(({ plan: { spec }, progress }) =>
    spec.kind === "file" && progress.hasSecondMedium ? spec.path : [],
  );
  if (paths.length === 0) return undefined;
  const shared = (spec: SourceSpec): SourceSpec =>
    spec.kind === "file" && !spec.medium && paths.includes(spec.path) ? { ...spec, isShared: true } : spec;
  return { ...settings, sources: settings.sources.map(shared) };
}

function planSource(spec: SourceSpec, ifIndex: number): SourcePlan {
  const name = nameOf(spec);
  const bitsPerSecond = spec.linkSpeed ?? (spec.kind === "demo" ? DEMO_SPEEDS[spec.medium ?? "ethernet"] : 0);
  const plan = { spec, ifIndex, name, link: { ...VIRTUAL_LINK, bitsPerSecond } };
  if (spec.kind !== "file") return { ...plan, kind: spec.kind, isPipe: false, size: 0 };
  const { isPipe, size: ownSize } = inspect(spec.path);
  const size = spec.set?.files.reduce((sum, file) => sum + file.size, 0) ?? ownSize;
  if (isPipe && spec.loop) {
    throw new UsageFailure(
      `cannot --loop over ${displayName(spec.path)}: a pipe is read only once (save it to a file)`,
    );
  }
  return { ...plan, kind: isPipe ? "pipe" : spec.speed ? "replay" : "file", isPipe, size };
}

/** Throws a Failure. */
export function planSources(
  settings: Settings,
  numberSources: (specs: readonly SourceSpec[]) => number[],
): SourcePlan[] {
  const specs = settings.sources.map(withFileSet).flatMap(withMedia);
  const names = specs.map(nameOf);
  const stray = settings.pvcs.find(({ source }) => source !== undefined && !names.includes(source));
  if (stray)
    throw new Failure(
      `a PVC names the source ${stray.source}, and there is none (the sources are ${names.join(", ")})`,
    );
  const ifIndexes = numberSources(specs);
  return specs.map((spec, place) => planSource(spec, ifIndexes[place]));
}
