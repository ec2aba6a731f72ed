import type { MibModule } from "../snmp/smi/declaration.ts";
import { interfacesMib } from "./interfaces/interfaces-mib.ts";
import { rmonMib } from "./rmon/rmon-mib.ts";
import { probeMib } from "./rmon-probe/probe-mib.ts";
import { systemMib } from "./system/system-mib.ts";

/** Every module that the probe serves, in the order of sysORTable. `npm run mibs` writes them to mibs/. */
export const MIB_MODULES: readonly MibModule[] = [systemMib, interfacesMib, rmonMib, probeMib];
