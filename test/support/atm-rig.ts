import { atmLink } from "./atm.ts";
import { rig } from "./rig.ts";

export async function atmRig(options = {}) {
  const probe = await rig({ sourceCount: 0, atmCount: 1, ...options });
  const links = probe.sources.map(atmLink);
  /** A column's counts above 0, by the end systems of the row's addresses: { "1 2": 5 }. */
  const byParties = async (column, group = 1) => {
    const rows = Object.entries(await probe.walk(column)).filter(
      ([index, value]) => value > 0 && index.startsWith(`${group}.`),
    );
    const partiesOf = (arcs) => [arcs[20], arcs[41]].filter((arc) => arc !== undefined).join(" ");
    return Object.fromEntries(rows.map(([index, value]) => [partiesOf(index.split(".")), value]));
  };
  const stats = (group = 1) =>
    Promise.all(
      ["Cells", "NumCallAttempts", "NumCalls", "ConnTime"].map((name) => probe.get(`atmStats${name}.${group}.1`)),
    );
  const linkCounts = (...names) =>
    Promise.all(names.map(async (name) => Number(await probe.get(`rmonProbeAtm${name}.1`))));
  return {
    ...probe,
    ...links[0],
    links,
    byParties,
    stats,
    linkCounts,
    until: (seconds) => probe.dataClock.advanceTo(1000 * seconds),
  };
}
