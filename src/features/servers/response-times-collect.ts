import type { Collect } from "../../engine/feature/feature.ts";

export const RESPONSE_TIMES: Collect = { name: "response-times", isDefault: true, isReported: true };
