import { expect, test } from "vitest";
import { Frame } from "../../src/capture/frame.ts";
import { demoTraffic } from "../../src/features/demo/demo-feed.ts";
import { OfficeTraffic } from "../../src/features/demo/office.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { webRig } from "../support/web.ts";

/** A probe that has counted the demo's first seconds, and whose source is still running. */
async function afterDemo(seconds) {
  const probe = await webRig({ rules: { fcs: "present" } });
  await probe.services.names.start();
  const feed = demoTraffic.open("ethernet");
  const frame = new Frame();
  const batch = [];
  let origin: unknown;
  while (probe.dataClock.now() < 1000 * seconds) {
    if (!feed.next(frame)) {
      await feed.fill();
      continue;
    }
    const { bytes, length, flags, time } = frame;
    batch.push(frameOf(new Uint8Array(bytes.buffer, bytes.byteOffset, length).slice(), { flags, time }));
    origin ??= time;
    const now = (time - origin) / 1000;
    if (now < probe.dataClock.now() + 100) continue;
    probe.feed(batch.splice(0));
    await probe.dataClock.advanceTo(now);
  }
  return probe;
}

test("after ten seconds, the demo's slow server, far server and lossy client come out as that", async () => {
  const startedAt = Date.now();
  const { api } = await afterDemo(10);
  const servers = (await api("sources/1/servers?limit=100")).rows;
  const troubled = servers.filter(({ verdict }) => verdict !== "ok" && verdict !== "unknown");
  expect(Object.fromEntries(troubled.map(({ server, port, verdict }) => [`${server}:${port}`, verdict]))).toEqual({
    "10.0.10.8:443": "server",
    "198.51.100.20:443": "serverNetwork",
    "10.0.10.11:993": "loss",
    "10.0.10.7:8443": "refused",
  });
  const [slow, far] = servers;
  expect(slow).toMatchObject({ server: "10.0.10.8", clientRttUs: 400, serverRttUs: 200 });
  expect(slow.serverTimeUs).toBeGreaterThanOrEqual(400_000);
  expect(far).toMatchObject({ server: "198.51.100.20", clientRttUs: 400, serverRttUs: 180_000 });

  const [active, recent] = await Promise.all(
    ["flows", "recent-flows"].map((list) => api(`sources/1/${list}?limit=1000`)),
  );
  const flows = [...active.rows, ...recent.rows];
  const distinct = (rows, read) => new Set(rows.map(read));
  const lossy = flows.filter(({ retransmissions }) => retransmissions > 0);
  expect(distinct(lossy, ({ client, clientRttUs }) => `${client} ${clientRttUs}`)).toEqual(
    new Set(["10.0.30.17 35000"]),
  );
  expect(distinct(recent.rows, ({ endReason }) => endReason)).toEqual(new Set(["fin", "refused"]));
  expect(distinct(recent.rows, ({ client }) => client.includes(":"))).toEqual(new Set([true, false]));
  expect(distinct(flows, ({ dscp }) => dscp)).toContain(46);
  expect(Math.min(...flows.map(({ start }) => Date.parse(start)))).toBeGreaterThanOrEqual(startedAt);

  const [source] = (await api("probe")).sources;
  expect(source.flows).toMatchObject({ outOfOrder: 0, duplicates: 0, oneSidedConnections: 0, dnsTimeouts: 0 });
  expect(source.flows.dnsNameErrors).toBeGreaterThan(0);
});

test("after three seconds, the demo's flows say who is doing what", async () => {
  const { api } = await afterDemo(3);
  const { rows } = await api("sources/1/flows?limit=1000");
  const told = rows.map((flow) => `${flow.clientName} ${flow.application} ${flow.service}`);
  expect(told).toEqual(
    expect.arrayContaining([
      "reception-pc quic YouTube",
      "meeting-room-pc rtp Microsoft Teams",
      "backup-nas.local tls Backblaze",
      "warehouse-pc bittorrent null",
      "home-office-laptop tls example.net",
      "desk-phone-1 rtp example.net",
    ]),
  );
  const ofDesks = rows.filter(({ client, serverPort }) => client.startsWith("10.") && serverPort !== 8443);
  expect(ofDesks.filter(({ clientName, application }) => !clientName || !application)).toEqual([]);
});

test("a seed always gives the same frames, in the order of their times", () => {
  const framesOf = (seed) => {
    const traffic = new OfficeTraffic(seed);
    return Array.from({ length: 2000 }, () => {
      const frame = traffic.next();
      return { fcs: frame.getUint32(frame.byteLength - 4), time: traffic.time };
    });
  };
  const frames = framesOf(1);
  expect(framesOf(1)).toEqual(frames);
  expect(framesOf(2)).not.toEqual(frames);
  expect(frames.toSorted((a, b) => a.time - b.time)).toEqual(frames);
});
