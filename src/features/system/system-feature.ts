import { feature, type Provider } from "../../engine/feature/feature.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { serveSystem } from "./system.ts";
import { systemMib } from "./system-mib.ts";

export const systemGroup = (notifier: Provider<Notifier>) =>
  feature({
    mibs: [systemMib],
    create: (context) => serveSystem(context, notifier.of(context), context.mibs),
    start: (service) => service.started(),
  });
