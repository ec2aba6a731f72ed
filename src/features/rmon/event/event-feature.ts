import { feature, type Provider } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import type { Notifier } from "../../notifications/notifier.ts";
import { RMON_MIB } from "../rmon-modules.ts";
import { eventDataset } from "./event-dataset.ts";
import { event, logTable } from "./event-mib.ts";
import { Events } from "./events.ts";

export const events = (notifier: Provider<Notifier>) =>
  feature({
    mibs: [partOf(RMON_MIB, [event, logTable])],
    create: (context) => new Events(context, notifier.of(context)),
    outputs: (service) => ({ probeDatasets: [eventDataset(service)] }),
  });
