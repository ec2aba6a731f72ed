import type { MibModule } from "../../snmp/smi/declaration.ts";

export const rmon2Mib: MibModule = {
  name: "RMON2-MIB",
  identity: "rmon2MIB",
  description: "Types of RMON2 (RFC 4502).",
  nodes: { rmon2MIB: "1.3.6.1.2.1.16.20.7" },
  groups: [],
};
