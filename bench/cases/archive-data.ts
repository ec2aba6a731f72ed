// A day of a campus's flows, as an archive. DuckDB makes up the journal, and the probe's own writer does the rest.
//
// 2,000 clients and 50,000 servers, a few of each far busier than the rest. A third of the flows are DNS, and a fifth
// of the others are QUIC. Ports, sizes and delays are random, which leaves no more to compress than real traffic does.
import { readFileSync } from "node:fs";
import { DAY_US, TABLES } from "../../src/features/archive/store/tables.ts";
import { ArchiveWriter } from "../../src/features/archive/writer/archive-writer.ts";
import { START_MICROSECONDS } from "../workloads/workload.ts";

/** About what one conversion takes on a busy probe. */
const BATCH_RECORDS = 150_000;

/** From 0 to 1, by the record's number. */
const draw = (salt: number): string => `(hash(i * 32 + ${salt}) % 1000003 / 1000003)`;
/** Evenly spread on a logarithmic scale. */
const between = (low: number, high: number, salt: number): string =>
  `(${low} * pow(${high / low}, ${draw(salt)}))::BIGINT`;

function recordsSql(first: number, end: number, total: number): string {
  const drawn = `SELECT i, ${START_MICROSECONDS} + ((i + ${draw(0)}) * ${DAY_US / total})::BIGINT AS "start",
      ${draw(1)} < 1 / 3 AS isDns, NOT isDns AND ${draw(2)} >= 0.2 AS isTcp,
      floor(2000 * pow(${draw(3)}, 2))::INTEGER AS c, ${between(1, 50_000, 4)} AS s,
      if(isDns, ${between(60, 100, 5)}, ${between(500, 20_000, 5)}) AS clientOctets,
      if(isDns, ${between(80, 400, 6)}, ${between(500, 2_000_000, 6)}) AS serverOctets,
      if(isTcp, ${between(100, 3000, 7)}, NULL) AS clientRttUs,
      if(isTcp, (2000 + hash(s) % 100000)::BIGINT + ${between(1, 3000, 8)}, NULL) AS serverRttUs,
      if(isDns, 1, if(isTcp, ${between(1, 12, 9)}, NULL)) AS responses, ${between(200, 300_000, 10)} AS slowest
    FROM range(${first}, ${end}) t(i)`;
  const all = `SELECT *, "start" + if(isDns, slowest, ${between(50_000, 60e6, 11)}) AS "end", 1 AS source, 10 + c // 250 AS vlan,
      0 AS dscp, if(isTcp, 6, 17) AS protocol, printf('10.1.%d.%d', c // 250, 1 + c % 250) AS client,
      32768 + (28000 * ${draw(12)})::INTEGER AS clientPort,
      if(isDns, '10.0.0.53', printf('%d.%d.%d.%d', 11 + hash(s) % 200, hash(s + 1) % 256, s // 256, s % 256)) AS server,
      if(isDns, 53, 443) AS serverPort, if(isDns, 1, 6 + clientOctets // 1400 + serverOctets // 3000) AS clientPackets,
      if(isDns, 1, 5 + serverOctets // 1400) AS serverPackets, clientRttUs + serverRttUs AS rttUs,
      if(isTcp, (${draw(13)} < 0.03)::INTEGER, NULL) AS clientRetransmissions,
      if(isTcp, (${draw(14)} < 0.06)::INTEGER, NULL) AS serverRetransmissions,
      if(isTcp, (${draw(15)} < 0.02)::INTEGER, NULL) AS outOfOrder, if(isTcp, 0, NULL) AS duplicates, duplicates AS zeroWindows,
      slowest + ((responses - 1) * slowest * ${draw(16)})::BIGINT AS responseTimeUs,
      if(responses IS NULL, NULL, slowest) AS maxResponseTimeUs,
      if(isDns, 'dns', if(isTcp, 'tls', 'quic')) AS application, 'payload' AS applicationSource,
      if(isDns, NULL, printf('%x.example', hash(s // 5) % 100000000)) AS service,
      if(isDns, 'resolver', printf('cdn%d.%s', s % 5, service)) AS serverName, printf('desk-%d', c) AS clientName,
      if(isTcp, if(${draw(17)} < 0.2, 'reset', 'fin'), 'idle') AS endReason, 1 AS isFirst
    FROM (${drawn})`;
  return `SELECT ${Object.keys(TABLES.flows.columns).map((name) => `"${name}"`)} FROM (${all})`;
}

/** Returns the octets that the archive takes, and those of the traffic in it. */
export async function writeCampusDay(folder: string, records: number, scratchFile: string) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create()).connect();
  const limits = { octets: 2 ** 31, recordsUs: 30 * DAY_US, minutesUs: 90 * DAY_US, hoursUs: 730 * DAY_US };
  const writer = new ArchiveWriter(folder, limits, (message) => console.error(message));
  await writer.start();
  const batch = writer.journal.newBatch("flows");
  let trafficOctets = 0;
  for (let first = 0; first < records; first += BATCH_RECORDS) {
    await connection.run(
      `CREATE OR REPLACE TABLE batch AS ${recordsSql(first, Math.min(first + BATCH_RECORDS, records), records)}`,
    );
    await connection.run(`COPY batch TO '${scratchFile}' (FORMAT csv, DELIMITER '\t', HEADER false)`);
    const facts = `SELECT min("start"), max("start"), count(*), sum(clientOctets + serverOctets) FROM batch`;
    const [firstUs, lastUs, rows, octets] = (await connection.runAndReadAll(facts)).getRows()[0].map(Number);
    batch.text.text(readFileSync(scratchFile, "utf8"));
    Object.assign(batch, { firstUs, lastUs, rows });
    trafficOctets += octets;
    await writer.settle();
  }
  await writer.close();
  connection.closeSync();
  return { octets: writer.octets, trafficOctets };
}
