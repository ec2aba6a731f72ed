import { expect, test } from "vitest";
import { Outcome, Side } from "../../src/features/flows/worker/flow-layout.ts";
import { Random } from "../../src/random.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { answered, artIndex, artRig, HTTPS } from "../support/art.ts";
import { childOf, IP_TCP, IP_UDP } from "../support/ip.ts";
import { Connection, dnsFrame, EPOCH_US } from "../support/tcp.ts";

const IPV6_TCP = 8;
const PAIR = artIndex(HTTPS, [2, 1]);
const SERVER = artIndex(HTTPS, [2]);
/** Ethernet with its FCS, IPv4 and TCP. */
const HEADERS = 18 + 20 + 20;

async function expectRow(probe, prefix, index, expected) {
  expect(await probe.read(prefix, index, Object.keys(expected))).toEqual(expected);
}

test("known delays give exactly those times, buckets and octets", async () => {
  const probe = await artRig();
  const delays = [24_999, 25_000, 49_999, 50_000, 100_000, 200_000, 400_000, 799_999, 800_000, 2_000_000];
  await probe.see(answered(1, delays));
  expect(await probe.walk("artTotalResponses")).toEqual({});
  await probe.until(60);
  const expected = {
    ...{ AvgRspTime: 444, MinRspTime: 24, MaxRspTime: 2000, TotalResponses: 10, Retries: 0, Timeouts: 0 },
    ...{ Rsps1: 1, Rsps2: 2, Rsps3: 1, Rsps4: 1, Rsps5: 1, Rsps6: 2, Rsps7: 2 },
    ...{ ClientOctets: 10 * (100 + HEADERS), ClientOverflowOctets: 0, ClientHCOctets: BigInt(10 * (100 + HEADERS)) },
    ...{ ServerOctets: 10 * (1000 + HEADERS), ServerOverflowOctets: 0, ServerHCOctets: BigInt(10 * (1000 + HEADERS)) },
  };
  await expectRow(probe, "art", PAIR, expected);
  await expectRow(probe, "artSummary", SERVER, { ...expected, Clients: 1 });
});

test("octets beyond 32 bits are in the overflow and 64-bit columns", async () => {
  const probe = await artRig();
  const exchange = {
    ...{ outcome: Outcome.Octets, ipVersion: 4, protocol: 6, port: () => 443 },
    addressWord: (side, word) => (word === 3 ? 0x0a000001 + side : 0),
    octets: (side) => (side === Side.Client ? 2 ** 29 : 2 ** 30),
  };
  const [reader] = [...probe.services.flows.readers.keys()].filter((each) => "secondsLeft" in each);
  for (let i = 0; i < 9; i++) reader.onExchange(exchange);
  await probe.until(60);
  await expectRow(probe, "art", PAIR, {
    ...{ ClientOctets: 2 ** 29, ClientOverflowOctets: 1, ClientHCOctets: 9n * 2n ** 29n },
    ...{ ServerOctets: 2 ** 30, ServerOverflowOctets: 2, ServerHCOctets: 9n * 2n ** 30n },
  });
});

test("the octets of a long response fall in the intervals in which they were sent", async () => {
  const probe = await artRig();
  const download = new Connection().open().exchange(5000).send(1, 50e6, "A", 700);
  await probe.see(download);
  await probe.until(60);
  await expectRow(probe, "art", PAIR, { TotalResponses: 1, ServerOctets: 1700 + 2 * HEADERS });
  await probe.see(download.send(1, 20e6, "A", 300).frames.slice(-1));
  await probe.until(120);
  await expectRow(probe, "art", PAIR, { TotalResponses: 0, AvgRspTime: 0, ServerOctets: 300 + HEADERS });
  await expectRow(probe, "artSummary", SERVER, { Clients: 0 });
});

test("a client's retransmission and a repeated DNS query are retries", async () => {
  const probe = await artRig();
  const tcp = new Connection().open().send(0, 100, "PA", 100).send(0, 200_000, "PA", 100, { seq: 1001 });
  const dns = [0, 1e6, 1.03e6].map((at, i) => ({
    time: EPOCH_US + at,
    bytes: dnsFrame({ id: 7, code: i === 2 ? 0 : undefined }),
  }));
  await probe.see(tcp.send(1, 5000, "PA", 10), dns);
  await probe.until(60);
  await expectRow(probe, "art", PAIR, { TotalResponses: 1, Retries: 1, ClientOctets: 2 * (100 + HEADERS) });
  await expectRow(probe, "art", artIndex(childOf(IP_UDP, 53), [2, 1]), {
    TotalResponses: 1,
    Retries: 1,
    MaxRspTime: 1030,
  });
});

test.each([
  [1000, { TotalResponses: 1, MaxRspTime: 1000, Timeouts: 3 }],
  [30_000, { TotalResponses: 2, MaxRspTime: 1000, Timeouts: 2 }],
  [50_000, { TotalResponses: 3, MaxRspTime: 45_000, Timeouts: 1 }],
  [200_000, { TotalResponses: 3, MaxRspTime: 45_000, Timeouts: 0 }],
])("a row with a timeout of %i ms decides for itself what is one", async (RspTimeout, expected) => {
  const probe = await artRig({ collect: [] });
  await probe.setRow("artControl", 1, {
    DataSource: "ifIndex.1",
    TimeRemaining: 300,
    RspTimeout,
    Status: "createAndGo",
  });
  const unanswered = new Connection({ ports: [40_001, 443] }).open().send(0, 100, "PA", 10);
  for (let i = 0; i < 10; i++) unanswered.send(1, 10e6, "A");
  await probe.see(answered(0, [1_000_000, 1_000_001, 45e6]), unanswered);
  await probe.endFile();
  await expectRow(probe, "art", PAIR, expected);
});

test("a port counts under its row of the directory, and under TCP if it has none", async () => {
  const probe = await artRig();
  const game = "16.1.0.0.1.0.0.8.0.0.0.0.6.0.0.39.15.4.0.0.0.0";
  await probe.setRow("protocolDir", game, { Status: "createAndGo" });
  const ports = [9999, 9998, 9997, 443];
  await probe.see(...ports.map((port) => answered(1, [1000], { ports: [22, port] })), answered(1, [1], { version: 6 }));
  await probe.until(60);
  const others = { [artIndex(IP_TCP, [2])]: 2, [SERVER]: 1, [artIndex(childOf(IPV6_TCP, 443), [2], 6)]: 1 };
  expect(await probe.walk("artSummaryTotalResponses")).toEqual({
    ...others,
    [artIndex(childOf(IP_TCP, 9999), [2])]: 1,
  });
  await probe.setRow("protocolDir", game, { Status: "destroy" });
  expect(await probe.walk("artSummaryTotalResponses")).toEqual(others);
});

test("a flood of clients fills the pairs, is counted, and leaves the summary whole", async () => {
  const probe = await artRig({ maxRows: 100 });
  const flood = Array.from({ length: 300 }, (_, i) => answered(i / 10, [1000], { client: 1000 + i }));
  await probe.see(...flood, answered(40, [2000], { server: 3 }));
  await probe.until(60);
  expect(Object.keys(await probe.walk("artTotalResponses"))).toHaveLength(100);
  await expectRow(probe, "artControl", 1, { GrantedSize: 100, DroppedFrames: 201 });
  await expectRow(probe, "artSummary", SERVER, { TotalResponses: 300, Clients: 100 });
  await expectRow(probe, "artSummary", artIndex(HTTPS, [3]), { TotalResponses: 1, Clients: 1 });
  await probe.setRow("artControl", 1, { TimeRemaining: 10 });
  await expectRow(probe, "artControl", 1, { DroppedFrames: 201 });
});

test("artTable has the pairs with the most requests, and the summary has all", async () => {
  const probe = await artRig();
  await probe.setRow("artControl", 1, { RequestedSize: 2 });
  await probe.see(...[1, 4, 2, 3].map((count, i) => answered(1, Array(count).fill(1000), { client: 10 + i })));
  await probe.until(60);
  const pair = (client) => artIndex(HTTPS, [2, client]);
  expect(await probe.walk("artTotalResponses")).toEqual({ [pair(11)]: 4, [pair(13)]: 3 });
  await expectRow(probe, "artSummary", SERVER, { TotalResponses: 10, Clients: 4 });
  await probe.setRow("artControl", 1, { RequestedSize: 1 });
  expect(await probe.walk("artTotalResponses")).toEqual({ [pair(11)]: 4 });
  await expectRow(probe, "artControl", 1, { GrantedSize: 1, DroppedFrames: 0 });
});

test("random connections give the reports of a simple model, in the order of their indexes", async () => {
  const random = new Random(Number(process.env.SEED ?? 1));
  const probe = await artRig();
  const models = { art: new Map(), artSummary: new Map() };
  const connections = Array.from({ length: 250 }, (_, i) => {
    const [version, port] = [random.pick([4, 6]), random.pick([80, 443, 9999])];
    const [server, client] = [random.pick([2, 200, 0x80_0000]), 300 + random.below(10) * 0x1f_00f1];
    const delays = Array.from({ length: 1 + random.below(4) }, () => 1 + random.below(2 ** (13 + random.below(9))));
    const tcp = version === 4 ? IP_TCP : IPV6_TCP;
    const localIndex = port === 9999 ? tcp : childOf(tcp, port);
    const keys = { art: [server, client], artSummary: [server] };
    for (const [prefix, model] of Object.entries(models)) {
      const index = artIndex(localIndex, keys[prefix], version);
      const row = model.get(index) ?? {
        delays: [],
        clients: new Set(),
        headers: version === 4 ? HEADERS : HEADERS + 20,
      };
      model.set(index, { ...row, delays: [...row.delays, ...delays], clients: row.clients.add(client) });
    }
    return answered(random.below(50), delays, { version, server, client, ports: [20_000 + i, port] });
  });
  await probe.see(...connections);
  await probe.until(60);

  const edges = [0, 25e3, 50e3, 100e3, 200e3, 400e3, 800e3, Number.POSITIVE_INFINITY];
  const inBucket = (bucket) => (row) => row.delays.filter((us) => us >= edges[bucket - 1] && us < edges[bucket]).length;
  const columns = {
    TotalResponses: ({ delays }) => delays.length,
    AvgRspTime: ({ delays }) => Math.floor(delays.reduce((sum, us) => sum + us) / delays.length / 1000),
    MinRspTime: ({ delays }) => Math.floor(Math.min(...delays) / 1000),
    MaxRspTime: ({ delays }) => Math.floor(Math.max(...delays) / 1000),
    ClientOctets: ({ delays, headers }) => delays.length * (100 + headers),
    ServerOctets: ({ delays, headers }) => delays.length * (1000 + headers),
    ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((bucket) => [`Rsps${bucket}`, inBucket(bucket)])),
  };
  const padded = (index) => index.replace(/\d+/g, (arc) => arc.padStart(10, "0"));
  for (const [prefix, model] of Object.entries(models)) {
    const rows = [...model].sort(([a], [b]) => (padded(a) < padded(b) ? -1 : 1));
    const own = prefix === "art" ? columns : { ...columns, Clients: ({ clients }) => clients.size };
    for (const [column, modelled] of Object.entries(own)) {
      const expected = rows.map(([index, row]) => [index, modelled(row)]);
      expect(Object.entries(await probe.walk(prefix + column)), prefix + column).toEqual(expected);
    }
    const { varbinds } = await probe.request(PduType.GetBulk, [`${prefix}TotalResponses`], { repetitions: 10 });
    expect(varbinds).toEqual(
      rows.slice(0, 10).map(([index, { delays }]) => [`${prefix}TotalResponses.${index}`, delays.length]),
    );
  }
});
