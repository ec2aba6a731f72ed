import { basename } from "node:path";
import { displayName, inspect, STANDARD_INPUT } from "../capture/file/byte-source.ts";
import { fileSetOf, sortedPartsOf } from "../capture/file/file-set.ts";
import { mediaOf } from "../capture/file/media.ts";
import { type FileSpec, Reread } from "../capture/file-spec.ts";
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
  if (spec.kind !== "file") return spec;
  const listed = { ...spec, set: fileSetOf(spec) };
  return spec.isUnordered ? { ...listed, parts: sortedPartsOf(listed) } : listed;
}

/** A file is a source for each medium that it has. Throws a Failure for one that is not there. */
function withMedia(spec: SourceSpec): SourceSpec[] {
  if (spec.kind !== "file" || spec.medium || inspect(spec.path).isPipe) return [spec];
  const paths = spec.set?.files.map(({ path }) => path) ?? [spec.path];
  const media: Medium[] = spec.isShared ? ["ethernet", "atm"] : mediaOf(paths);
  return media.map((medium) => ({ ...spec, medium, isShared: media.length > 1 }));
}

function rereadCauses(spec: SourceSpec & FileSpec): Reread[] {
  return [...(spec.medium ? [] : [Reread.SecondMedium]), ...(spec.isUnordered ? [] : [Reread.UnorderedParts])];
}

/** Lets files stop when they turn out to need another plan, if all sources can be read again. See `settingsForReread`. */
export function allowingRereads<Given extends Settings>(settings: Given): Given {
  const areAllFiles = settings.sources.every(
    (spec) => spec.kind === "file" && !spec.speed && !inspect(spec.path).isPipe,
  );
  if (!areAllFiles) return settings;
  const stopping = (spec: SourceSpec): SourceSpec =>
    spec.kind === "file" ? { ...spec, stopsFor: rereadCauses(spec) } : spec;
  return { ...settings, sources: settings.sources.map(stopping) };
}

/** The settings with which to read the files again, if any of them has stopped for that. */
export function settingsForReread<Given extends Settings>(
  settings: Given,
  sources: readonly { readonly plan: SourcePlan; readonly progress: Progress }[],
): Given | undefined {
  if (sources.every(({ progress }) => progress.reread === undefined)) return undefined;
  const hasStopped = (path: string, cause: Reread): boolean =>
    sources.some(
      ({ plan: { spec }, progress }) => spec.kind === "file" && spec.path === path && progress.reread === cause,
    );
  const replanned = (spec: SourceSpec): SourceSpec =>
    spec.kind === "file"
      ? {
          ...spec,
          isShared: spec.isShared || (!spec.medium && hasStopped(spec.path, Reread.SecondMedium)),
          isUnordered: spec.isUnordered || hasStopped(spec.path, Reread.UnorderedParts),
        }
      : spec;
  return { ...settings, sources: settings.sources.map(replanned) };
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
  return specs.map((spec, position) => planSource(spec, ifIndexes[position]));
}
