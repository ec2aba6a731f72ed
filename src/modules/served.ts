import type { ModuleContext } from "./context.ts";
import type { Modules } from "./modules.ts";

/** What the agent serves, for those who read it in other ways: the web page, the metrics and the library. */
export interface Served {
  readonly context: ModuleContext;
  readonly modules: Modules;
}
