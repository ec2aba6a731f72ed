import type { MibModule } from "../../snmp/smi/declaration.ts";

export const SECURITY_MODULES: readonly MibModule[] = [];
