// npm run bench [-- CASE...]: measures the probe beside its peers. docs/performance.md has the method.
import { atm, core, flood } from "./cases/against-campus.ts";
import { campus, office, onePort } from "./cases/against-darkstat.ts";
import { emptyLoop, plainNode, pmacctd, tcpdump, tshark } from "./cases/against-peers.ts";
import { agent, memory } from "./cases/agent.ts";
import { archive } from "./cases/archive.ts";
import { filters, sampling } from "./cases/extras.ts";
import { flowMemory, flows, ndpi, opaqueFlows } from "./cases/flows.ts";
import { idle } from "./cases/idle.ts";
import { latency } from "./cases/latency.ts";
import { links } from "./cases/links.ts";
import { liveCpu, liveLoss } from "./cases/live.ts";
import { mixed } from "./cases/mixed.ts";
import { recordCpu, recordExtract } from "./cases/recording.ts";
import { security } from "./cases/security.ts";
import { stages } from "./cases/stages.ts";
import { runCases } from "./run-cases.ts";

await runCases({
  flows,
  ndpi,
  "opaque-flows": opaqueFlows,
  campus,
  core,
  flood,
  liveLoss,
  liveCpu,
  agent,
  latency,
  memory,
  "flow-memory": flowMemory,
  "record-cpu": recordCpu,
  "record-extract": recordExtract,
  pmacctd,
  tshark,
  tcpdump,
  emptyLoop,
  plainNode,
  office,
  mixed,
  onePort,
  atm,
  filters,
  sampling,
  security,
  links,
  idle,
  archive,
  stages,
});
