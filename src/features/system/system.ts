import { hostname, machine, release, type } from "node:os";
import { toTicks } from "../../clock/clock.ts";
import { RateLimit } from "../../clock/rate-limit.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { PRODUCT_OID } from "../../engine/feature/private-mib.ts";
import { installedVersion } from "../../installation.ts";
import { text } from "../../snmp/smi/conventions.ts";
import type { MibModule } from "../../snmp/smi/declaration.ts";
import { rowsBy } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable, stored } from "../../snmp/tree/serve.ts";
import { spinLock } from "../../snmp/tree/spin-lock.ts";
import { oid } from "../../snmp/wire/oid.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { authenticationFailure, coldStart, snmp, snmpSet, sysOR, system } from "./system-mib.ts";

/** Layers 4 and 7: a host that runs an application. */
const SERVICES = 72;

/** So that unauthenticated requests cannot push everything else out of the notification log. */
const AUTHENTICATION_TRAPS = { perSecond: 1, burst: 10 };

export interface System {
  started(): void;
  authenticationFailed(): void;
}

export function serveSystem(context: FeatureContext, notifier: Notifier, modules: readonly MibModule[]): System {
  const { tree, dataClock, statistics } = context;
  const authenticationTraps = stored<null, "enabled" | "disabled">("disabled");
  const limit = new RateLimit(context.protocolClock, AUTHENTICATION_TRAPS.perSecond, AUTHENTICATION_TRAPS.burst);
  const description = text(
    `rmon-probe ${installedVersion()}, Node.js ${process.versions.node}, ${type()} ${release()} ${machine()}`,
  );
  serveScalars(tree, system, {
    descr: () => description,
    objectID: () => oid(PRODUCT_OID),
    upTime: () => toTicks(dataClock.now()),
    contact: stored(text("")),
    name: stored(text(hostname())),
    location: stored(text("")),
    services: () => SERVICES,
    ORLastChange: () => 0,
  });
  const moduleRows = rowsBy(modules, (_, i) => i + 1);
  serveTable(tree, sysOR, moduleRows, {
    ID: (module) => oid(module.nodes[module.identity]),
    descr: (module) => text(module.name),
    upTime: () => 0,
  });
  serveScalars(tree, snmp, {
    inPkts: () => statistics.inPkts,
    inBadVersions: () => statistics.inBadVersions,
    inBadCommunityNames: () => statistics.inBadCommunityNames,
    inBadCommunityUses: () => statistics.inBadCommunityUses,
    inASNParseErrs: () => statistics.inAsnParseErrs,
    enableAuthenTraps: authenticationTraps,
    silentDrops: () => statistics.silentDrops,
    proxyDrops: () => 0,
  });
  serveScalars(tree, snmpSet, { serialNo: spinLock() });
  return {
    started: () => notifier.raise(coldStart),
    authenticationFailed() {
      if (authenticationTraps.get(null) === "enabled" && limit.admits()) notifier.raise(authenticationFailure);
    },
  };
}
