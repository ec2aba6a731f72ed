import type { MibModule } from "../../snmp/smi/declaration.ts";
import { dispatchMib, frameworkMib } from "./engine-mibs.ts";
import { usmMib } from "./usm-mib.ts";
import { vacmMib } from "./vacm-mib.ts";

export const SECURITY_MODULES: readonly MibModule[] = [frameworkMib, dispatchMib, usmMib, vacmMib];
