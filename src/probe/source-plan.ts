import { basename } from "node:path";
import { displayName, inspect, STANDARD_INPUT } from "../capture/file/byte-source.ts";
import { DEMO_BITS_PER_SECOND } from "../capture/replay/demo-feed.ts";
import { type LinkState, type SourceSpec, VIRTUAL_LINK } from "../capture/source.ts";
import { UsageFailure } from "../failure.ts";
import type { SourceKind } from "../modules/data-source.ts";

/** What can be known of a source before it is opened. */
export interface SourcePlan {
  readonly spec: SourceSpec;
  readonly kind: SourceKind;
  readonly name: string;
  readonly link: LinkState;
  readonly isPipe: boolean;
  /** Of a regular file; else 0. */
  readonly size: number;
}

/** Throws a Failure for a file that is not there. */
export function planSource(spec: SourceSpec): SourcePlan {
  const plan = { spec, link: VIRTUAL_LINK, isPipe: false, size: 0 };
  if (spec.kind === "live") return { ...plan, kind: "live", name: spec.name };
  if (spec.kind === "demo") {
    return { ...plan, kind: "demo", name: "demo", link: { ...VIRTUAL_LINK, bitsPerSecond: DEMO_BITS_PER_SECOND } };
  }
  const { isPipe, size } = inspect(spec.path);
  if (isPipe && spec.loop) {
    throw new UsageFailure(
      `cannot --loop over ${displayName(spec.path)}: a pipe is read only once (save it to a file)`,
    );
  }
  const name = spec.path === STANDARD_INPUT ? "stdin" : basename(spec.path);
  return { ...plan, kind: isPipe ? "pipe" : spec.speed ? "replay" : "file", name, isPipe, size };
}
