// Round trips, late segments and response times, on connections whose delays and losses are known.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Outcome, Side } from "../../src/features/flows/worker/flow-layout.ts";
import { flowRig, onlyRecordOf, recordsOf } from "../support/flows.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { Connection, dnsFrame, EPOCH_US, merged, play } from "../support/tcp.ts";

const roundTrips = ({ rttUs, serverRttUs, clientRttUs }) => [rttUs, serverRttUs, clientRttUs];
const lateOf = (record) => [
  record.clientRetransmissions,
  record.serverRetransmissions,
  record.outOfOrder,
  record.duplicates,
];
const responsesOf = (record) => [record.responses, record.responseTimeUs, record.maxResponseTimeUs];
const [TRUE, FALSE] = [1, 2];
const syn = () => new Connection().send(0, 0, "S");

// biome-ignore format: a case a line
test.each([
  ["a plain handshake", new Connection().open(20_000, 300), [20_300, 20_000, 300]],
  ["a repeated SYN", syn().send(0, 1e6, "S", 0, { seq: 1000 }).send(1, 70, "SA").send(0, 5, "A"), [75, 70, 5]],
  ["a repeated SYN-ACK", syn().send(1, 70, "SA").send(1, 1e6, "SA", 0, { seq: 5000 }).send(0, 5, "A"), [1_000_075, 70, 1_000_005]],
  ["a SYN that crosses the SYN-ACK", syn().send(1, 70, "SA").send(0, 2000, "S", 0, { seq: 1000 }).send(0, 5, "A"), [5, null, null]],
  ["a mirror that duplicates", syn().duplicate(4).send(1, 66, "SA").duplicate(2).send(0, 3, "A").duplicate(), [75, 70, 5]],
  ["no ACK", syn().send(1, 70, "SA"), [null, 70, null]],
  ["no SYN", new Connection().send(0, 0, "S", 0, { isLost: true }).send(1, 70, "SA").send(0, 5, "A"), [null, null, 5]],
  ["no SYN-ACK", syn().send(1, 70, "SA", 0, { isLost: true }).send(0, 5, "A"), [null, null, null]],
  ["a lost ACK and request", syn().send(1, 70, "SA").send(0, 5, "A", 9, { isLost: true }).send(0, 3e6, "FA").send(0, 9, "A"), [null, 70, null]],
  ["a lost ACK and greeting", syn().send(1, 70, "SA").send(1, 5, "A", 9, { isLost: true }).send(0, 3e6, "A"), [null, 70, null]],
  ["no handshake", new Connection().exchange(5), [null, null, null]],
  ["timestamps whose low 32 bits wrap", new Connection({ time: Math.ceil(EPOCH_US / 2 ** 32) * 2 ** 32 - 9 }).open(70, 5), [75, 70, 5]],
])("the round trips of %s", async (_, connection, expected) => {
  expect(roundTrips(await onlyRecordOf(connection))).toEqual(expected);
});

describe.each([
  ["small", [1000, 5000]],
  ["wrapping", [2 ** 32 - 150, 2 ** 31 - 150]],
])("with %s sequence numbers", (_, isn) => {
  const open = () => new Connection({ isn }).open(9000, 1000);
  const [client, server] = isn.map((number) => number + 1);
  const withGap = (start = open()) =>
    start.send(1, 9, "A", 100).send(1, 9, "A", 300, { isLost: true }).send(1, 9, "A", 100);

  // biome-ignore format: a case a line
  test.each([
    ["data that the client sends again", open().send(0, 9, "A", 200).send(0, 2e5, "A", 200, { seq: client }), [1, 0, 0, 0]],
    ["data sent again at once, with another IP ID", open().send(1, 9, "A", 200).send(1, 9, "A", 200, { seq: server }), [0, 1, 0, 0]],
    ["a copy within a millisecond", open().send(1, 9, "A", 200).duplicate(1000), [0, 0, 0, 1]],
    ["a copy after a millisecond", open().send(1, 9, "A", 200).duplicate(1001), [0, 1, 0, 0]],
    ["a copy of a bare ACK", open().duplicate(), [0, 0, 0, 0]],
    ["a gap filled within the round trip", withGap().send(1, 9999, "A", 300, { seq: server + 100 }), [0, 0, 1, 0]],
    ["a gap filled after the round trip", withGap().send(1, 10_000, "A", 300, { seq: server + 100 }), [0, 1, 0, 0]],
    ["a gap filled within 3 ms, with no round trip known", withGap(new Connection({ isn })).send(1, 2999, "A", 300, { seq: server + 99 }), [0, 0, 1, 0]],
    ["a gap filled after 3 ms, with no round trip known", withGap(new Connection({ isn })).send(1, 3000, "A", 300, { seq: server + 99 }), [0, 1, 0, 0]],
    ["a gap filled from its middle, which then comes again", [200, 100, 200, 300].reduce((each, offset) => each.send(1, 9, "A", 100, { seq: server + offset }), withGap()), [0, 1, 3, 0]],
    ["old data while a gap is open", withGap().send(1, 9, "A", 100, { seq: server }), [0, 1, 0, 0]],
    ["an old gap filled while a new one is open", withGap(withGap().send(0, 20_000, "A")).send(1, 9, "A", 300, { seq: server + 100 }), [0, 1, 0, 0]],
    ["keep-alives", open().send(0, 9, "A", 50).send(0, 2e6, "A", 1, { seq: client + 49 }).send(0, 2e6, "A", 0, { seq: client + 49 }), [0, 0, 0, 0]],
    ["window probes", open().send(1, 9, "A", 0, { window: 0 }).send(0, 2e5, "A", 1, { seq: client }).send(0, 4e5, "A", 1, { seq: client }).send(1, 9, "A").send(0, 9, "A", 500), [0, 0, 0, 0]],
    ["a FIN sent again", open().send(1, 9, "FA").send(1, 3e5, "FA", 0, { seq: server }), [0, 1, 0, 0]],
    ["a connection whose SYN was missed, on the same ports", open().send(0, 9, "A", 9, { seq: client - 2 ** 30 }).send(0, 9, "A", 9, { seq: client - 2 ** 30 + 9 }), [0, 0, 0, 0]],
  ])("%s", async (_, connection, expected) => {
    expect(lateOf(await onlyRecordOf(connection))).toEqual(expected);
  });
});

test("each segment with a window of 0 counts, but not a FIN, a RST or a copy", async () => {
  const shut = { window: 0 };
  const connection = new Connection().open().send(0, 9, "A", 0, shut).duplicate().send(0, 2e5, "A", 0, shut);
  connection.send(0, 9, "FA", 0, shut).send(0, 9, "R", 0, shut);
  expect((await onlyRecordOf(connection)).zeroWindows).toBe(2);
});

test("a TCP header that is cut short gives true totals, and null for the rest", async () => {
  const { frames } = new Connection().open().exchange(700).close();
  for (let captured = 34; captured <= 54; captured++) {
    const probe = await flowRig();
    probe.feed(frames.map(({ time, bytes }) => frameOf(bytes.subarray(0, captured), { time, length: bytes.length })));
    probe.sources[0].end();
    const known =
      captured >= 50
        ? { rttUs: 11_000, responseTimeUs: 700, outOfOrder: 0 }
        : { rttUs: null, responseTimeUs: null, outOfOrder: null };
    const totals = { clientOctets: 6 * 40 + 100, serverOctets: 3 * 40 + 1000, serverPort: captured >= 38 ? 443 : 0 };
    expect(probe.records, `${captured} octets`).toMatchObject([{ ...totals, ...known }]);
  }
});

describe("a response", () => {
  const open = () => new Connection().open();
  // biome-ignore format: a case a line
  test.each([
    ["is timed from the client's last new data", open().send(0, 9, "A", 9).send(0, 500, "A", 9).send(1, 20, "A").send(1, 80, "A", 9).send(1, 9, "A", 9), [1, 100, 100]],
    ["is not timed from a retransmission", open().send(0, 9, "A", 9).send(0, 2e5, "A", 9, { seq: 1001 }).send(1, 50, "A", 9), [1, 200_050, 200_050]],
    ["is not a greeting", open().send(1, 900, "A", 9).exchange(40).exchange(60), [2, 100, 60]],
    ["is not data sent again", open().exchange(40).send(0, 9, "A", 9).send(1, 5000, "A", 1000, { seq: 5001 }).send(1, 9, "A", 9), [2, 5049, 5009]],
    ["does not follow a keep-alive", open().exchange(40).send(0, 9e6, "A", 1, { seq: 1100 }).send(1, 9, "A", 9), [1, 40, 40]],
    ["may take 30 s", open().exchange(30e6), [1, 30e6, 30e6]],
    ["that takes longer is none", open().exchange(30e6 + 1), [0, 0, null]],
  ])("%s", async (_, connection, expected) => {
    expect(responsesOf(await onlyRecordOf(connection))).toEqual(expected);
  });

  test("that is late or never comes is a timeout, unless the connection closes first or is one-sided", async () => {
    const probe = await flowRig();
    const asking = (client) => new Connection({ client }).open().send(0, 9, "A", 9);
    const oneSided = asking(14).frames.filter(({ side }) => side === 0);
    await play(
      probe,
      merged(asking(11).send(1, 31e6, "A", 9), asking(12).send(1, 90e6, "A"), asking(13).close(), oneSided),
    );
    probe.sources[0].end();
    expect([await probe.get("rmonProbeFlowTimeouts.1"), await probe.get("rmonProbeFlowResponses.1")]).toEqual([2n, 0n]);
  });
});

test("random connections have exactly the delays and losses that they were given", async () => {
  const delay = fc.integer({ min: 1, max: 3e5 });
  const turn = fc.record({ responseUs: delay, mishap: fc.constantFrom("none", "lost", "overtaken", "mirrored") });
  const plan = fc.record({
    isn: fc.array(fc.oneof(fc.nat(2 ** 32 - 1), fc.constant(2 ** 32 - 500)), { minLength: 2, maxLength: 2 }),
    version: fc.constantFrom(4, 6),
    serverRttUs: fc.integer({ min: 100, max: 3e5 }),
    clientRttUs: delay,
    turns: fc.array(turn, { maxLength: 6 }),
  });
  const property = fc.asyncProperty(fc.array(plan, { minLength: 1, maxLength: 12 }), async (plans) => {
    const connections = plans.map(({ isn, version, serverRttUs, clientRttUs, turns }, i) => {
      const connection = new Connection({ isn, version, ports: [40_000 + i, 443] }).open(serverRttUs, clientRttUs);
      for (const { responseUs, mishap } of turns) {
        connection.exchange(responseUs);
        const seq = connection.next[1];
        connection.send(1, 9, "A", 500, { isLost: mishap === "lost" || mishap === "overtaken" }).send(1, 9, "A", 500);
        if (mishap === "mirrored") connection.duplicate();
        else if (mishap !== "none") connection.send(1, mishap === "lost" ? 7e5 : 50, "A", 500, { seq });
      }
      return connection.close();
    });
    const records = (await recordsOf(merged(...connections))).sort((a, b) => a.clientPort - b.clientPort);
    expect(records).toMatchObject(
      plans.map(({ serverRttUs, clientRttUs, turns }) => {
        const count = (kind) => turns.filter(({ mishap }) => mishap === kind).length;
        const responseTimeUs = turns.reduce((sum, { responseUs }) => sum + responseUs, 0);
        const late = {
          serverRetransmissions: count("lost"),
          outOfOrder: count("overtaken"),
          duplicates: count("mirrored"),
        };
        return { serverRttUs, clientRttUs, ...late, clientRetransmissions: 0, responses: turns.length, responseTimeUs };
      }),
    );
  });
  await fc.assert(property, { numRuns: 25 });
});

describe("DNS", () => {
  const at = (us, fields) => ({ time: EPOCH_US + us, bytes: dnsFrame(fields) });

  test("answers are matched to their queries by ID, in any order, and once", async () => {
    const queries = Array.from({ length: 100 }, (_, id) => at(id, { id }));
    const answers = queries.map((_, id) => at(10_000 - id, { id, code: 0 }));
    const strays = [at(5000, { id: 7 }), at(20_000, { id: 7, code: 0 }), at(20_000, { id: 999, code: 0 })];
    expect(responsesOf(await onlyRecordOf(merged(queries, answers, strays)))).toEqual([
      100,
      100 * 10_000 - 2 * 4950,
      10_000,
    ]);
  });

  test("failures, missing names and timeouts are counted apart, as are queries that there is no room for", async () => {
    const probe = await flowRig();
    const answered = [0, 2, 3, 3, 5].flatMap((code, id) => [at(id, { id }), at(100, { id, code })]);
    const unanswered = Array.from({ length: 300 }, (_, id) => at(200, { id, port: 50_000 }));
    await play(probe, merged(answered, unanswered, [at(40e6, { id: 1, client: 9 })]));
    const names = ["DnsResponses", "DnsNameErrors", "DnsFailures", "DnsTimeouts", "Untracked"];
    const counts = await Promise.all(names.map((name) => probe.get(`rmonProbeFlow${name}.1`)));
    expect(counts).toEqual([5n, 2n, 2n, 256n, 44n]);
  });
});

test("exchanges tell of each request, and bring all octets of frames with data", async () => {
  const probe = await flowRig();
  const [source] = probe.sources;
  const seen = [];
  probe.services.flows.subscribe({
    onExchange: (each) =>
      seen.push([Outcome[each.outcome], each.waitUs, each.octets(Side.Client), each.octets(Side.Server)]),
  });
  await source.barrier();
  const connection = new Connection().open().send(0, 9, "A", 42).send(0, 2e5, "A", 42, { seq: 1001 });
  await play(probe, connection.send(1, 7, "A", 142).send(1, 7, "A", 242).frames);
  await probe.services.flows.settle(source);
  await play(probe, connection.send(0, 9, "A", 42).send(1, 500, "R").frames.slice(-2));
  source.end();
  expect(seen).toEqual([
    ["Retried", 0, 200, 0],
    ["Answered", 200_007, 0, 200],
    ["Octets", 0, 0, 300],
    ["Abandoned", 500, 100, 0],
  ]);
});

describe("a faulty mirror is named, and the network is not blamed", () => {
  async function judged(change) {
    const probe = await flowRig();
    const connections = Array.from({ length: 20 }, (_, i) =>
      new Connection({ client: 10 + i }).open().exchange(9).close(),
    );
    await play(probe, merged(...connections).flatMap(change));
    probe.sources[0].end();
    const names = [
      "MirrorDuplicates",
      "MirrorOneSided",
      "ClientRetransmissions",
      "ServerRetransmissions",
      "UnansweredConnections",
    ];
    return [...(await Promise.all(names.map((name) => probe.get(`rmonProbeFlow${name}.1`)))), ...probe.warnings];
  }

  test.each([
    ["a sound one", (each) => each, [FALSE, FALSE, 0n, 0n, 0n]],
    ["one that duplicates", (each) => [each, each], [TRUE, FALSE, 0n, 0n, 0n, expect.stringMatching(/arrive twice/)]],
    [
      "one with one direction",
      (each) => (each.side ? [] : each),
      [FALSE, TRUE, 0n, 0n, 0n, expect.stringMatching(/one direction/)],
    ],
  ])("%s", async (_, change, expected) => {
    expect(await judged(change)).toEqual(expected);
  });
});
