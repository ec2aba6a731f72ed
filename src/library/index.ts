// The package's entry. Each export is held to its declaration in api.ts.
import * as failures from "../failure.ts";
import type * as api from "./api.ts";
import { EmbeddedProbe } from "./embedded-probe.ts";
import * as archive from "./query-archive.ts";
import * as flows from "./read-flows.ts";

export const startProbe: typeof api.startProbe = (start) => EmbeddedProbe.start(start);
export const readFlows: typeof api.readFlows = flows.readFlows;
export const queryArchive: typeof api.queryArchive = archive.queryArchive;
export const Failure: typeof api.Failure = failures.Failure;
export const UsageFailure: typeof api.UsageFailure = failures.UsageFailure;
