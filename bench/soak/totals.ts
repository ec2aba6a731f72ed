// What the probe has counted, archived, exported and recorded, against what was sent.
import { setTimeout as sleep } from "node:timers/promises";
import type { Collector } from "./collector.ts";
import type { Managers } from "./managers.ts";
import { STEADY, type Traffic } from "./traffic.ts";
import { addsUp, atLeast, between, exactly, type Figure } from "./verdict.ts";
import { api, recordedFrames } from "./web.ts";

/** The local index of IPv4 in the protocol directory. */
const IP = 3;
const STEADY_COUNTERS = {
  "MAC hosts": `hostOutPkts.1.${STEADY.macs[0]}`,
  "the MAC matrix": `matrixSDPkts.1.${STEADY.macs.join(".")}`,
  "IP hosts": `nlHostOutPkts.1.0.${IP}.${STEADY.ips[0]}`,
  "the IP matrix": `nlMatrixSDPkts.1.0.${IP}.${STEADY.ips.join(".")}`,
};
/** Longer than the archive takes to flush its journal. */
const FLUSH_MS = 5000;
const MOST_DRAIN_MS = 60_000;

export interface Witnesses {
  readonly managers: Managers;
  readonly traffic: Traffic;
  readonly collector: Collector;
}

/** Waits until all flows have ended, and their records have been written and sent. */
async function drain(): Promise<void> {
  const active = async () => (await api<{ sources: { flows: { active: number } }[] }>("probe")).sources[0].flows.active;
  const deadline = performance.now() + MOST_DRAIN_MS;
  do {
    if (performance.now() > deadline) throw new Error(`${await active()} flows do not end`);
    await sleep(1000);
  } while ((await active()) > 0);
  await sleep(FLUSH_MS);
}

export async function totals({ managers, traffic, collector }: Witnesses): Promise<Figure[]> {
  await drain();
  const read = (...names: string[]) => Promise.all(names.map((name) => managers.numberAt(name)));
  const [counted, lost, lostInTables] = await read(
    "etherStatsHighCapacityPkts.1",
    "ifInDiscards.1",
    "rmonProbeSourceLostInTables.1",
  );
  const lostInProbe = await managers.numberAt("rmonProbeSourceLostInProbe.1");
  const [recorded, unrecorded, recordedOctets] = await read(
    "rmonProbeRecordedFrames.1",
    "rmonProbeRecordedLostFrames.1",
    "rmonProbeRecordedOctets.1",
  );
  const [records, evicted] = await read("rmonProbeFlowRecords.1", "rmonProbeFlowEvicted.1");
  const [archived, unarchived] = await read("rmonProbeArchiveWrittenRecords.0", "rmonProbeArchiveLostRecords.0");
  const [exported, dropped] = await read("rmonProbeExportRecords.1", "rmonProbeExportDroppedRecords.1");
  const { maxOctets } = await api<{ maxOctets: number }>("recording");
  const { levels } = await api<{ levels: { hours: { rows: number } | null } }>("archive/coverage");
  const steady = Object.entries(STEADY_COUNTERS).map(async ([table, name]) => {
    const [least, most] = [traffic.steadyFrames - lost - lostInTables, traffic.steadyFrames];
    return between(`The steady conversation's frames in ${table}`, await managers.numberAt(name), least, most);
  });
  return [
    addsUp("Frames: counted + lost", [counted, lost], traffic.frames),
    // A capture worker may have recorded some of the frames that it dies with.
    addsUp(
      "Frames: recorded + lost to the recording + lost",
      [recorded, unrecorded, lost],
      traffic.frames,
      lostInProbe,
    ),
    // Without this, a probe that lost everything would pass.
    between("Frames lost, or lost in tables", lost + lostInTables, 0, Math.floor(traffic.frames / 50)),
    ...(await Promise.all(steady)),
    addsUp("Flow records: archived + lost", [archived, unarchived], records),
    // What is dropped is counted by direction, so a flow record may be there twice.
    between(
      "Flow records that reached the collector",
      collector.flowRecords,
      records - dropped,
      records - Math.floor(dropped / 2),
    ),
    exactly("IPFIX records, one for each direction, that reached it", collector.records, exported),
    atLeast("Flows that the floods evicted", evicted, 1),
    atLeast("Frames lost to the recording", unrecorded, 1),
    atLeast("Flow records lost to the archive", unarchived, 1),
    atLeast("Turns of the recording's ring", recordedOctets / maxOctets, 2),
    atLeast("Rows that the archive has rolled up", levels.hours?.rows ?? 0, 1),
  ];
}

/** Once the faults are over and `totals` has let the flows end, nothing may be lost or be in doubt. */
export async function lastRound({ managers, traffic, collector }: Witnesses): Promise<Figure[]> {
  const from = new Date().toISOString();
  const read = () =>
    Promise.all(
      ["etherStatsHighCapacityOctets.1", ...Object.values(STEADY_COUNTERS)].map((name) => managers.numberAt(name)),
    );
  const before = { ...traffic, counters: await read(), packets: collector.packets };
  await traffic.sendRound();
  await drain();
  const [octets, ...steady] = (await read()).map((count, place) => count - before.counters[place]);
  const { rows } = await api<{ rows: { packets: number }[] }>(`archive/sums?by=source&from=${from}`);
  const names = await api<{ matching: number }>(`sources/1/names?search=guest${traffic.visitors - 1}`);
  const steadySent = traffic.steadyFrames - before.steadyFrames;
  return [
    exactly("Last round: octets counted", octets, traffic.octets - before.octets),
    exactly(
      "Last round: tables with each of the steady conversation's frames",
      steady.filter((count) => count === steadySent).length,
      steady.length,
    ),
    exactly(
      "Last round: frames in a download",
      await recordedFrames(`source=1&from=${from}`),
      traffic.frames - before.frames,
    ),
    exactly(
      "Last round: packets in the archive, against those exported",
      rows[0]?.packets ?? Number.NaN,
      collector.packets - before.packets,
    ),
    exactly("Last round: hosts with the name of the last lease", names.matching, 1),
  ];
}
