import type { LinkState, SourceSpec } from "../capture/source.ts";
import type { SourceKind } from "./data-source.ts";

/** What can be known of a source before it is opened. */
export interface SourcePlan {
  readonly spec: SourceSpec;
  readonly ifIndex: number;
  readonly kind: SourceKind;
  readonly name: string;
  readonly link: LinkState;
  readonly isPipe: boolean;
  /** Of a regular file, or of all in a set; else 0. */
  readonly size: number;
}
