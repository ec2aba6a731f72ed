import { feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import type { PppEvents } from "../ppp/ppp.ts";
import { atmConversationDataset, circuitDataset, describeAtmSource } from "./atm-datasets.ts";
import { readAtm } from "./atm-metrics.ts";
import type { AtmSettings } from "./atm-options.ts";
import { atmReport } from "./atm-report.ts";
import { AtmRmon, defaultAtmRows } from "./atm-rmon.ts";
import { atmRmonMib } from "./atm-rmon-mib.ts";
import { circuitTable, linkTable } from "./private-mib.ts";

export const atmRmon = (ppp: Provider<PppEvents>) =>
  feature({
    mibs: [atmRmonMib, partOf(PRIVATE_MIB, [linkTable, circuitTable])],
    defaultRows: ({ sources, collect }) =>
      sources.flatMap(({ ifIndex, medium }) => (medium === "atm" ? defaultAtmRows(ifIndex, collect) : [])),
    create: (context, settings: AtmSettings) => new AtmRmon(context, settings, ppp.of(context)),
    start: (atm) => atm.start(),
    outputs(atm, { dataClock }) {
      const [circuits, conversations] = [circuitDataset(atm, dataClock), atmConversationDataset(atm)];
      return {
        datasets: [circuits, conversations],
        describeSource: (source) => describeAtmSource(atm, source),
        metrics: (samples) => readAtm(atm, samples),
        report: (request) => atmReport(atm, { circuits, conversations }, request),
      };
    },
  });
