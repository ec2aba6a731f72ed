import { basename } from "node:path";
import { displayName, inspect, STANDARD_INPUT } from "../capture/file/byte-source.ts";
import { DEMO_BITS_PER_SECOND } from "../capture/replay/demo-feed.ts";
import { type LinkState, type SourceSpec, VIRTUAL_LINK } from "../capture/source.ts";
import { UsageFailure } from "../failure.ts";
import type { SourceKind } from "../modules/data-source.ts";

/** What can be known of a source before it is opened. */
export interface SourcePlan {
  readonly spec: SourceSpec;
  readonly ifIndex: number;
  readonly kind: SourceKind;
  readonly name: string;
  readonly link: LinkState;
  readonly isPipe: boolean;
  /** Of a regular file; else 0. */
  readonly size: number;
}

export function nameOf(spec: SourceSpec): string {
  if (spec.kind !== "file") return spec.kind === "live" ? spec.name : "demo";
  return spec.path === STANDARD_INPUT ? "stdin" : basename(spec.path);
}

/** Throws a Failure for a file that is not there. */
export function planSource(spec: SourceSpec, ifIndex: number): SourcePlan {
  const bitsPerSecond = spec.linkSpeed ?? (spec.kind === "demo" ? DEMO_BITS_PER_SECOND : 0);
  const plan = { spec, ifIndex, name: nameOf(spec), link: { ...VIRTUAL_LINK, bitsPerSecond } };
  if (spec.kind !== "file") return { ...plan, kind: spec.kind, isPipe: false, size: 0 };
  const { isPipe, size } = inspect(spec.path);
  if (isPipe && spec.loop) {
    throw new UsageFailure(
      `cannot --loop over ${displayName(spec.path)}: a pipe is read only once (save it to a file)`,
    );
  }
  return { ...plan, kind: isPipe ? "pipe" : spec.speed ? "replay" : "file", isPipe, size };
}
