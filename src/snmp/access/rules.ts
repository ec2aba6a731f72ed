// Who may do what, as flags and the config file say it.
import type { Credentials } from "../usm/keys.ts";
import type { Oid } from "../wire/oid.ts";
import type { Network } from "./network.ts";

export const VERSIONS = ["v1", "v2c", "v3"] as const;
export type VersionName = (typeof VERSIONS)[number];

/** The views that always exist: everything, and everything that is not secret. */
export const WHOLE_VIEW = "all";
export const DEFAULT_VIEW = "default";

export interface Grant {
  /** A user with none is only for sending notifications. */
  readonly access: "none" | "read" | "write";
  readonly view?: string;
  /** What may be set, if that is not `view`. */
  readonly writeView?: string;
}

export interface CommunityRule extends Grant {
  readonly name: string;
  /** Without it, any address. */
  readonly from?: readonly Network[];
}

export interface UserRule extends Grant, Credentials {
  readonly name: string;
}

export interface ViewRule {
  readonly include: readonly Oid[];
  readonly exclude: readonly Oid[];
}

export interface AccessRules {
  readonly versions: readonly VersionName[];
  readonly communities: readonly CommunityRule[];
  readonly users: readonly UserRule[];
  readonly views: Readonly<Record<string, ViewRule>>;
  /** Whether the default view holds the contents of captured packets. */
  readonly readersSeePackets: boolean;
}
