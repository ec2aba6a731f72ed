import { unpredictableWords } from "../../unpredictable.ts";
import { INTEGER32_MAX } from "../smi/syntax.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import type { Writable } from "./serve.ts";

/** TestAndIncr of RFC 2579, which starts at a random value. */
export function spinLock(): Writable<null, number> {
  let serial = unpredictableWords(1)[0] & INTEGER32_MAX;
  return {
    isVolatile: true,
    get: () => serial,
    check(_, value) {
      if (value !== serial) throw new Refusal(ErrorStatus.InconsistentValue, "another manager has taken the lock");
    },
    set() {
      serial = serial === INTEGER32_MAX ? 0 : serial + 1;
    },
  };
}
