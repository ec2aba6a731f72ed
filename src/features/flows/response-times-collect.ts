import type { Collect } from "../../engine/feature/feature.ts";

/** Several readers of the flow stream make default rows for it. */
export const RESPONSE_TIMES: Collect = { name: "response-times", isDefault: true, isReported: true };
