import { feature, type Provider } from "../../engine/feature/feature.ts";
import type { AtmPort } from "../atm/atm-port.ts";
import type { Ppp } from "../ppp/ppp.ts";
import { Dsl } from "./dsl.ts";
import { dslMib } from "./dsl-mib.ts";

export const dslProvisioning = (
  ppp: Provider<Ppp>,
  atm: Provider<{ readonly ports: readonly AtmPort[] }>,
  agent: Provider<{ readonly agentAddress: string }>,
) =>
  feature({
    mibs: [dslMib],
    holdsIntent: true,
    create: (context) => new Dsl(context, ppp.of(context), atm.of(context).ports, agent.of(context).agentAddress),
    start: (dsl) => dsl.start(),
  });
