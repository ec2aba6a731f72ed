import type { FeatureContext } from "../engine/context.ts";
import type { DataSource } from "../engine/data-source.ts";
import type { DefaultRow } from "../snmp/control/saved-rows.ts";
import { AtmRmon, defaultAtmRows } from "./atm/atm-rmon.ts";
import type { CollectionName } from "./collection-names.ts";
import { demoRows } from "./demo-rows.ts";
import { Dsl } from "./dsl/dsl.ts";
import { DynamicTemplates } from "./dynamic-template/templates.ts";
import { serveEtherLike } from "./etherlike/etherlike.ts";
import { serveInterfaces } from "./interfaces/interfaces.ts";
import { Lldp } from "./lldp/lldp.ts";
import { SERVED_MODULES } from "./mibs.ts";
import { DEFAULT_LOG_ROWS, serveNotificationLog } from "./notification-log/notification-log.ts";
import { Notifier } from "./notifications/notifier.ts";
import { Links } from "./ppp/links.ts";
import { Ppp } from "./ppp/ppp.ts";
import { DEMO_INTENT } from "./ppp/security-mib.ts";
import { serveProbeObjects } from "./probe-status/probe-objects.ts";
import { serveHcAlarms } from "./rmon/alarm/hc-alarms.ts";
import { defaultMediaRow, serveMediaIndependent } from "./rmon/media-independent/media-independent.ts";
import { serveHighCapacity } from "./rmon/media-independent/twins.ts";
import { defaultRmonRows, Rmon } from "./rmon/rmon.ts";
import { defaultDirectoryRows, type NamedProtocol } from "./rmon2/directory/known-protocols.ts";
import { defaultRmon2Rows, Rmon2 } from "./rmon2/rmon2.ts";
import { Sflow } from "./sflow/sflow.ts";
import { defaultSmonRows, serveSmon, type TagRows } from "./smon/smon.ts";
import { type System, serveSystem } from "./system/system.ts";

/** All MIB modules, wired to each other and put in the tree. */
export class Modules {
  readonly notifier: Notifier;
  readonly system: System;
  readonly rmon: Rmon;
  readonly rmon2: Rmon2;
  readonly vlans: TagRows;
  readonly atm: AtmRmon;
  readonly lldp: Lldp;
  readonly ppp: Ppp;
  readonly dsl: Dsl;
  readonly templates: DynamicTemplates;
  private readonly sflow: Sflow;

  constructor(context: FeatureContext) {
    this.notifier = new Notifier(context);
    serveNotificationLog(context, this.notifier);
    this.system = serveSystem(context, this.notifier, SERVED_MODULES);
    const links = new Links(context.maxRows);
    serveInterfaces(context, this.notifier, links);
    this.rmon = new Rmon(context, this.notifier);
    serveHighCapacity(context, this.rmon);
    serveMediaIndependent(context);
    this.rmon2 = new Rmon2(context, this.rmon, this.notifier);
    this.vlans = serveSmon(context, this.rmon2.directory);
    serveEtherLike(context);
    this.atm = new AtmRmon(context);
    serveHcAlarms(context, this.rmon.events);
    serveProbeObjects(context, this.rmon, this.notifier);
    this.sflow = new Sflow(context);
    this.lldp = new Lldp(context, this.notifier);
    this.ppp = new Ppp(context, this.notifier, links);
    this.dsl = new Dsl(context, this.ppp, this.atm.ports);
    this.templates = new DynamicTemplates(context, this.ppp, this.dsl.pools);
  }

  /** Called once the starting rows are in place and the agent answers, before the first frame is read. */
  async start(): Promise<void> {
    this.system.started();
    await Promise.all([this.sflow.start(), this.lldp.start(), this.dsl.start()]);
  }

  /** Called before the workers stop, whether or not `start` was. A worker may have died, so it must not wait for one. */
  async stop(): Promise<void> {
    this.lldp.stop();
    this.sflow.stop();
    this.notifier.sender.close();
  }
}

/** The rows that the probe starts with, so that no SET is needed before polling. */
export function defaultRows(
  sources: readonly (Pick<DataSource, "ifIndex" | "medium"> & Partial<Pick<DataSource, "kind">>)[],
  { collect, protocol }: { readonly collect: readonly CollectionName[]; readonly protocol: readonly NamedProtocol[] },
): DefaultRow[] {
  return [
    ...DEFAULT_LOG_ROWS,
    ...defaultDirectoryRows(protocol),
    ...(sources.some(({ kind }) => kind === "demo") ? DEMO_INTENT : []),
    ...sources.flatMap(({ ifIndex, medium, kind }) => {
      if (medium === "atm") {
        return [...defaultAtmRows(ifIndex, collect), ...(collect.includes("stats") ? [defaultMediaRow(ifIndex)] : [])];
      }
      const rmon = defaultRmonRows(ifIndex);
      const rmon2 = defaultRmon2Rows(ifIndex, collect.includes("applications"));
      const rows = {
        ...rmon,
        ...rmon2,
        stats: [...rmon.stats, defaultMediaRow(ifIndex)],
        vlans: defaultSmonRows(ifIndex),
        applications: [...rmon2["ip-hosts"], ...rmon2["ip-matrix"]],
      };
      const shown = kind === "demo" ? demoRows(ifIndex) : {};
      return collect.flatMap((name) => rows[name].concat(shown[name] ?? []));
    }),
  ];
}
