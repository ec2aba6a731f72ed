import { feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { lcpMib } from "./lcp-mib.ts";
import { Links } from "./links.ts";
import { Ppp } from "./ppp.ts";
import { checkDataset, findingDataset, linkDataset } from "./ppp-datasets.ts";
import { readPpp } from "./ppp-metrics.ts";
import { pppReport } from "./ppp-report.ts";
import { newFinding, PPP_GROUPS, PPP_NODES } from "./private-mib.ts";
import { DEMO_INTENT, securityMib } from "./security-mib.ts";

/** The links alone. They are rows of ifTable too, and so are made before it. */
export const pppLinks = () => feature({ mibs: [], create: ({ maxRows }) => new Links(maxRows) });

export const pppAudit = (notifier: Provider<Notifier>, links: Provider<Links>) =>
  feature({
    mibs: [lcpMib, securityMib, partOf(PRIVATE_MIB, PPP_GROUPS, { nodes: PPP_NODES, notifications: [newFinding] })],
    holdsIntent: true,
    defaultRows: ({ sources }) => (sources.some(({ kind }) => kind === "demo") ? DEMO_INTENT : []),
    create: (context) => new Ppp(context, notifier.of(context), links.of(context)),
    start: (ppp) => ppp.start(),
    outputs: (ppp, { sources }) => ({
      datasets: [linkDataset(ppp), findingDataset(ppp), checkDataset(ppp)],
      describeSource: (source) => ({ hasPpp: ppp.links.countOn(source) > 0 || ppp.findings.rows.size > 0 }),
      metrics: (samples) => readPpp(ppp, sources.values(), samples),
      report: ({ top }) =>
        pppReport(
          ppp,
          sources.values().flatMap((source) => ppp.subjectsOn(source)),
          top,
        ),
    }),
  });
