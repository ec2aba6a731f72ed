import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collectGarbage: (() => void) | undefined;

/**
 * Frees the tables that this thread no longer refers to. Shared memory does not count toward V8's heap, and a
 * thread that allocates nothing never collects, so without this a removed table would stay resident for good.
 */
export function releaseUnusedTables(): void {
  if (!collectGarbage) {
    setFlagsFromString("--expose-gc");
    collectGarbage = runInNewContext("gc");
  }
  collectGarbage?.();
}
