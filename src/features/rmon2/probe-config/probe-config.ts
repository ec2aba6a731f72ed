import type { FeatureContext } from "../../../engine/feature/context.ts";
import { installedVersion } from "../../../installation.ts";
import { passiveRows } from "../../../snmp/control/passive-rows.ts";
import { EMPTY, localDateAndTime, text } from "../../../snmp/smi/conventions.ts";
import { serveScalars } from "../../../snmp/tree/serve.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import type { Notifier } from "../../notifications/notifier.ts";
import { probeConfig, SERVED_GROUPS, trapDest } from "./probe-config-mib.ts";

export function serveProbeConfig(context: FeatureContext, notifier: Notifier): void {
  serveScalars(context.tree, probeConfig, {
    capabilities: () => Object.keys(SERVED_GROUPS),
    softwareRev: () => text(installedVersion(), 15),
    hardwareRev: () => EMPTY,
    dateTime: () => localDateAndTime(new Date()),
    resetControl: {
      isVolatile: true,
      get: () => "running",
      check(_, boot) {
        if (boot === "running" || !context.sources.values().some(({ kind }) => kind === "pipe")) return;
        throw new Refusal(ErrorStatus.InconsistentValue, "a probe that reads a pipe cannot restart");
      },
      set: (_, boot) => (boot === "running" ? undefined : context.restart(boot)),
    },
  });

  const destinations = passiveRows(trapDest, context, { needsWholeView: true, read: {} });
  notifier.addEventReceivers((community) =>
    destinations
      .activities()
      .filter(({ values }) => Buffer.compare(values.community, community) === 0)
      .map(({ values: { address } }) => ({
        to: { address: address.slice(0, 4).join("."), port: Buffer.from(address).readUInt16BE(4) },
        kind: "trap",
        community,
        timeoutMs: 0,
        retries: 0,
      })),
  );
}
