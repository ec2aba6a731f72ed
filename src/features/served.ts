import type { FeatureContext } from "../engine/context.ts";
import type { Modules } from "./features.ts";

/** What the agent serves, for those who read it in other ways: the web page, the metrics and the library. */
export interface Served {
  readonly context: FeatureContext;
  readonly modules: Modules;
}
