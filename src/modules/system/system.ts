import { randomInt } from "node:crypto";
import { hostname, machine, release, type } from "node:os";
import { toTicks } from "../../clock/clock.ts";
import { installedVersion } from "../../installation.ts";
import { text } from "../../snmp/smi/conventions.ts";
import type { MibModule } from "../../snmp/smi/declaration.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { rowsBy } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable, stored, type Writable } from "../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { oid } from "../../snmp/wire/oid.ts";
import type { ModuleContext } from "../context.ts";
import { PRODUCT_OID } from "../rmon-probe/probe-mib.ts";
import { snmp, snmpSet, sysOR, system } from "./system-mib.ts";

/** Layers 4 and 7: a host that runs an application. */
const SERVICES = 72;

/** TestAndIncr of RFC 2579, which starts at a random value. */
function spinLock(): Writable<null, number> {
  let serial = randomInt(INTEGER32_MAX);
  return {
    get: () => serial,
    check(_, value) {
      if (value !== serial) throw new Refusal(ErrorStatus.InconsistentValue, "another manager has taken the lock");
    },
    set() {
      serial = serial === INTEGER32_MAX ? 0 : serial + 1;
    },
  };
}

export function serveSystem({ tree, dataClock, statistics }: ModuleContext, modules: readonly MibModule[]): void {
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
  const moduleRows = rowsBy(modules, (_, place) => place + 1);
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
    enableAuthenTraps: stored("disabled"),
    silentDrops: () => statistics.silentDrops,
    proxyDrops: () => 0,
  });
  serveScalars(tree, snmpSet, { serialNo: spinLock() });
}
