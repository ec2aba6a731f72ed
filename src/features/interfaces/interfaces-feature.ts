import { feature, type Provider } from "../../engine/feature/feature.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { serveInterfaces } from "./interfaces.ts";
import { interfacesMib } from "./interfaces-mib.ts";
import type { Sublayers } from "./sublayers.ts";

export const interfaceTables = (notifier: Provider<Notifier>, sublayers: Provider<Sublayers>) =>
  feature({
    mibs: [interfacesMib],
    create: (context) => serveInterfaces(context, notifier.of(context), sublayers.of(context)),
  });
