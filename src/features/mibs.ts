import { TYPE_MODULES } from "../snmp/smi/conventions.ts";
import type { MibModule } from "../snmp/smi/declaration.ts";
import { atmRmonMib } from "./atm/atm-rmon-mib.ts";
import { dslMib } from "./dsl/dsl-mib.ts";
import { templateMib } from "./dynamic-template/template-mib.ts";
import { etherLikeMib } from "./etherlike/etherlike-mib.ts";
import { interfacesMib } from "./interfaces/interfaces-mib.ts";
import { lldpMib } from "./lldp/lldp-mib.ts";
import { notificationLogMib } from "./notification-log/notification-log-mib.ts";
import { notificationMib } from "./notifications/notification-mib.ts";
import { targetMib } from "./notifications/target-mib.ts";
import { lcpMib } from "./ppp/lcp-mib.ts";
import { securityMib } from "./ppp/security-mib.ts";
import { probeMib } from "./probe-status/probe-mib.ts";
import { hcAlarmMib } from "./rmon/alarm/hc-alarm-mib.ts";
import { hcRmonMib } from "./rmon/media-independent/hc-rmon-mib.ts";
import { rmonMib } from "./rmon/rmon-mib.ts";
import { rmon2Mib } from "./rmon2/rmon2-mib.ts";
import { SECURITY_MODULES } from "./security/security-mibs.ts";
import { sflowMib } from "./sflow/sflow-mib.ts";
import { smonMib } from "./smon/smon-mib.ts";
import { systemMib } from "./system/system-mib.ts";

/** Every module that the probe serves, in the order of sysORTable. */
export const SERVED_MODULES: readonly MibModule[] = [
  systemMib,
  ...SECURITY_MODULES,
  interfacesMib,
  rmonMib,
  probeMib,
  hcRmonMib,
  hcAlarmMib,
  targetMib,
  notificationMib,
  notificationLogMib,
  rmon2Mib,
  smonMib,
  etherLikeMib,
  atmRmonMib,
  sflowMib,
  lldpMib,
  lcpMib,
  securityMib,
  dslMib,
  templateMib,
];

/** What `npm run mibs` writes to mibs/. */
export const MIB_MODULES: readonly MibModule[] = [...SERVED_MODULES, ...TYPE_MODULES];
