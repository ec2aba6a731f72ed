import type { DataSource } from "../../engine/data-source.ts";
import { FRAME_SIZES, FRAME_TOTALS, LEFT_OUT, LOSSES, RESTARTS } from "../../engine/dataset/total-names.ts";
import type { Served } from "../../engine/feature/feature-set.ts";
import { system } from "../../features/system/system-mib.ts";
import { installedVersion } from "../../installation.ts";
import { mapValues } from "../../map-values.ts";
import { objectOid } from "../../snmp/smi/declaration.ts";
import { ownQuery } from "../../snmp/tree/query.ts";
import { diagnose } from "./diagnoses.ts";
import type { Refusals } from "./server-context.ts";

const VERSION = installedVersion();

function describeSource(served: Served, source: DataSource) {
  const { ifIndex, name, kind, medium, health, link } = source;
  const totals = source.totals();
  const read = <Name extends string>(names: Record<Name, number>) => mapValues(names, (total) => totals[total]);
  const ofFeatures: Readonly<Record<string, unknown>> = Object.assign(
    {},
    ...served.outputs.map((outputs) => outputs.describeSource?.(source)),
  );
  return {
    ifIndex,
    name,
    kind,
    medium,
    status: link.status,
    bitsPerSecond: link.bitsPerSecond || null,
    health,
    diagnoses: diagnose(served, source, totals),
    startTimeMs: Math.round(source.timeOfDayAtZero),
    totals: read({ ...FRAME_TOTALS, ...LEFT_OUT, ...RESTARTS }),
    lost: read(LOSSES),
    frameSizes: medium === "ethernet" ? read(FRAME_SIZES) : null,
    ...ofFeatures,
  };
}

export function describeProbe(served: Served, refusals: Refusals) {
  const { tree, sources, dataClock, protocolClock } = served.context;
  const textOf = (key: keyof typeof system.columns): string => {
    const { value } = tree.get([...objectOid(system, key), 0], ownQuery(protocolClock.now()));
    return value instanceof Uint8Array ? Buffer.from(value).toString() : "";
  };
  return {
    name: textOf("name"),
    location: textOf("location"),
    version: VERSION,
    uptimeSeconds: Math.round(dataClock.now()) / 1000,
    isClockStopped: dataClock.stopped,
    sources: sources.values().map((source) => describeSource(served, source)),
    refused: refusals,
  };
}
