// Made-up archives. Rows go the way of a probe's, through the journal and the child, so dist/ must be built.
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ArchiveChild } from "../../src/features/archive/query/child-process.ts";
import { DAY_US, HOUR_US, MINUTE_US, TABLES } from "../../src/features/archive/store/tables.ts";
import { ArchiveWriter } from "../../src/features/archive/writer/archive-writer.ts";
import { writeLine } from "../../src/features/archive/writer/journal-lines.ts";
import { Random } from "../../src/random.ts";
import { scratchFolder } from "./scratch.ts";

/** 2026-03-01 in UTC. */
export const MIDNIGHT_US = 1_772_323_200e6;

export const USUAL_LIMITS = { octets: 2 ** 31, recordsUs: 30 * DAY_US, minutesUs: 90 * DAY_US, hoursUs: 730 * DAY_US };

/** A row of `flows`, with times in microseconds. */
export function flow(start, fields = {}) {
  return {
    start,
    end: start + 1e6,
    source: 1,
    protocol: 6,
    client: "10.0.0.1",
    clientPort: 40_000,
    server: "192.0.2.1",
    serverPort: 443,
    clientPackets: 1,
    clientOctets: 100,
    serverPackets: 2,
    serverOctets: 1000,
    endReason: "fin",
    isFirst: 1,
    ...fields,
  };
}

/** A row of `link`. */
export function linkMinute(time, fields = {}) {
  const counts = { frames: 0, octets: 0, broadcastFrames: 0, multicastFrames: 0, badFrames: 0, lostFrames: 0 };
  return { time, source: 1, watchedMs: 60_000, ...counts, ...fields };
}

/** A writer as a probe has one. `add` takes lists of rows by their table, and leaves them in the journal. */
export async function openWriter(folder, limits = {}) {
  const warnings = [];
  const writer = new ArchiveWriter(folder, { ...USUAL_LIMITS, ...limits }, (message) => warnings.push(message));
  await writer.start();
  function add(tables) {
    for (const [table, rows] of Object.entries(tables)) {
      const batch = writer.journal.newBatch(table);
      const { columns, time } = TABLES[table];
      for (const row of rows) {
        writeLine(
          batch.text,
          Object.keys(columns).map((name) => row[name] ?? null),
        );
        batch.count(row[time]);
      }
    }
    return writer.journal.flush();
  }
  return { writer, warnings, add };
}

/** Adds `{ flows, link, events }` to the archive in a folder, which no probe may have open. */
export async function writeArchive(folder, tables, limits = {}) {
  const { writer, warnings, add } = await openWriter(folder, limits);
  await add(tables);
  await writer.settle();
  await writer.close();
  if (warnings.length > 0) throw new Error(warnings.join("\n"));
  return folder;
}

/** Returns a function that asks the child as a route does: `ask("sums", { by: ["host"] })`. */
export function asker(folder) {
  const child = new ArchiveChild({
    folder,
    scratch: join(scratchFolder(), "spill"),
    timeoutMs: 50_000,
    lingerMs: 50_000,
  });
  onTestFinished(() => child.close());
  return (kind, request = {}) => child.run({ query: { kind, request: { filters: {}, ...request } } });
}

/** Who is behind the spike of `madeUpDay`. */
export const SPIKE = { client: "10.0.0.23", clientName: "nas", server: "203.0.113.80", application: "ssh", hour: 3 };

const USES = [
  { application: "tls", server: "198.51.100.10", serverName: "www.youtube.com", service: "YouTube", size: 400_000 },
  {
    application: "quic",
    protocol: 17,
    server: "2001:db8::20",
    serverName: "meet.example.com",
    service: "example.com",
    size: 90_000,
  },
  { application: "smb", server: "10.0.0.5", serverPort: 445, serverName: "files", size: 200_000 },
  { application: "dns", protocol: 17, server: "10.0.0.53", serverPort: 53, size: 200 },
];

/**
 * An office's day from `midnightUs`, for `writeArchive`. From 03:00 to 03:20 SPIKE sends far more than all others, which
 * raises an alarm. From 05:00 to 06:00 the probe does not run.
 */
export function madeUpDay(midnightUs = MIDNIGHT_US) {
  const random = new Random(3);
  const day = { flows: [], link: [], events: [] };
  for (let minute = 0; minute < 1440; minute++) {
    const [time, hour] = [midnightUs + minute * MINUTE_US, Math.floor(minute / 60)];
    if (hour === 5) continue;
    const flows = Array.from({ length: hour >= 8 && hour < 18 ? 6 : 1 }, () => {
      const { size, ...use } = random.pick(USES);
      const desk = 100 + random.below(12);
      const serverOctets = size + random.below(size);
      return flow(time + random.below(50e6), {
        ...use,
        client: use.server.includes(":") ? `2001:db8:1::${desk}` : `10.0.0.${desk}`,
        clientName: `desk-${desk}`,
        clientPort: 32_768 + random.below(28_000),
        applicationSource: "payload",
        serverOctets,
        serverPackets: Math.ceil(serverOctets / 1400),
        ...(use.application === "quic" ? {} : { responses: 1, responseTimeUs: 8000, maxResponseTimeUs: 8000 }),
        ...(use.protocol
          ? {}
          : { rttUs: 5300, clientRttUs: 300, serverRttUs: 5000, clientRetransmissions: 0, serverRetransmissions: 1 }),
      });
    });
    const intoSpike = minute - 60 * SPIKE.hour;
    if (intoSpike >= 0 && intoSpike < 20) {
      const sent = { clientOctets: 600e6, clientPackets: 400_000, end: time + MINUTE_US - 1 };
      const place = { isFirst: Number(intoSpike === 0), endReason: intoSpike === 19 ? "fin" : "active" };
      flows.push(flow(time, { ...SPIKE, serverPort: 22, applicationSource: "payload", ...sent, ...place }));
    }
    const frames = flows.reduce((sum, each) => sum + each.clientPackets + each.serverPackets, 0);
    const octets = flows.reduce((sum, each) => sum + each.clientOctets + each.serverOctets, 18 * frames);
    day.flows.push(...flows);
    day.link.push(linkMinute(time, { frames, octets }));
  }
  const description = "risingAlarm 1: etherStatsOctets.1 changed by 607200000 in 60 s; threshold 100000000";
  day.events.push({
    time: midnightUs + SPIKE.hour * HOUR_US + MINUTE_US,
    event: 1,
    notification: "risingAlarm",
    description,
  });
  return day;
}

/** Writes `madeUpDay` into a folder, which can then be given to `--archive`. */
export function writeMadeUpDay(folder, midnightUs = MIDNIGHT_US) {
  return writeArchive(folder, madeUpDay(midnightUs));
}

/** The model: sums of flow rows by keys, in the order of the keys' text. */
export function sumsOf(flows, by) {
  const sums = new Map();
  for (const each of flows) {
    const conversation = [each.client, each.server].sort().join(" <> ");
    for (const host of by.includes("host") ? new Set([each.client, each.server]) : [undefined]) {
      const keys = Object.fromEntries(by.map((key) => [key, { ...each, host, conversation }[key] ?? null]));
      const sum = sums.get(JSON.stringify(keys)) ?? { ...keys, packets: 0, octets: 0, flows: 0 };
      sum.packets += each.clientPackets + each.serverPackets;
      sum.octets += each.clientOctets + each.serverOctets;
      sum.flows += each.isFirst ?? 1;
      sums.set(JSON.stringify(keys), sum);
    }
  }
  return sorted([...sums.values()]);
}

export function sorted(rows) {
  return rows.toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}
