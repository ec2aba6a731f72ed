import { feature, type Provider } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import type { Pools } from "../dsl/pools.ts";
import type { Ppp } from "../ppp/ppp.ts";
import { binding } from "./private-mib.ts";
import { templateMib } from "./template-mib.ts";
import { DynamicTemplates } from "./templates.ts";

export const dynamicTemplates = (ppp: Provider<Ppp>, dsl: Provider<{ readonly pools: Pools }>) =>
  feature({
    mibs: [templateMib, partOf(PRIVATE_MIB, [binding])],
    holdsIntent: true,
    create: (context) => new DynamicTemplates(context, ppp.of(context), dsl.of(context).pools),
  });
