// Frames with timestamps, through the flow table. It is small, so that flows are evicted too.
import assert from "node:assert/strict";
import { FrameFlag, NO_TIME } from "../../../src/capture/frame.ts";
import { viewOf } from "../../../src/codec/frame-builder.ts";
import { Layers } from "../../../src/codec/layers.ts";
import { flowFields } from "../../../src/features/flows/flow-fields.ts";
import { FlowCounter } from "../../../src/features/flows/worker/flow-layout.ts";
import { rig } from "../../support/rig.ts";
import { Connection, dnsFrame, EPOCH_US, ipDatagram, udpFrame } from "../../support/tcp.ts";
import { FRAMES } from "../support/frames.ts";
import { arrival, arriving, fencedFrame } from "../support/wire.ts";

/** From the frame before, in microseconds, by the message's choice. Undefined is a frame without a timestamp. */
const STEPS_US = [5, 0, 2000, 250_000, 29e6, -2000, -4000e6, undefined];
const [SOON, DAMAGED, LATER, MUCH_LATER] = [0, 1, 3, 4];

/** The IP length of a frame, or undefined if it is not IP. The decoder has a target of its own. */
function ipLength(bytes, length) {
  const layers = new Layers();
  layers.decode(viewOf(bytes), 0, bytes.length, length);
  const { ipVersion, network, packetEnd, protocol } = layers;
  if (ipVersion === 0) return undefined;
  // A length of 0 in IPv6 means what it says, but for a jumbogram and for TCP that a NIC is to segment.
  const isEmpty = ipVersion === 6 && bytes.readUint16BE(network + 4) === 0 && protocol !== 6;
  return isEmpty && packetEnd - network <= 40 + 0xffff ? 40 : packetEnd - network;
}

function checkRecord(fields) {
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value === "number") assert(Number.isSafeInteger(value) && value >= 0, `${name} is ${value}`);
    else assert(value === null || (typeof value === "string" && !value.includes("NaN")), `${name} is ${value}`);
  }
  const { start, end, clientPackets, serverPackets, rttUs, clientRttUs, serverRttUs } = fields;
  assert(start === null || start <= end, "a record ends before it starts");
  const late = fields.clientRetransmissions + fields.serverRetransmissions + fields.outOfOrder + fields.duplicates;
  assert(late <= clientPackets + serverPackets, "there are more late segments than packets");
  assert(fields.responses <= serverPackets, "there are more responses than packets of the server");
  assert(fields.maxResponseTimeUs <= Math.min(fields.responseTimeUs, 30e6), "the longest response is too long");
  if ([rttUs, clientRttUs, serverRttUs].includes(null)) return;
  assert.equal(clientRttUs + serverRttUs, rttUs, "the two sides do not add up to the round trip");
}

async function start() {
  const probe = await rig({ collect: ["flows"], maxRows: 4 });
  const [source] = probe.sources;
  const { flows } = probe.services;
  const [records, waits] = [[], []];
  let ended = 0n;
  flows.subscribe({
    onRecord: (record) => records.push(flowFields(record)),
    onExchange: (exchange) => waits.push(exchange.waitUs, exchange.octets(0), exchange.octets(1)),
  });
  await source.barrier();
  let latest = EPOCH_US;
  return {
    run(messages) {
      const sent = { packets: 0, octets: 0 };
      let time = latest;
      for (const { bytes, length, choice, pause } of messages.map(arrival)) {
        const step = STEPS_US[choice];
        time += 1000 * pause + (step ?? 0);
        latest = Math.max(latest, time);
        const flags = choice === DAMAGED ? FrameFlag.Damaged : 0;
        source.feed([fencedFrame(bytes, { length, flags, time: step === undefined ? NO_TIME : time })]);
        const octets = choice === DAMAGED ? undefined : ipLength(bytes, length);
        if (octets === undefined) continue;
        sent.packets++;
        sent.octets += octets;
      }
      source.end();
      const counted = { packets: 0, octets: 0 };
      for (const fields of records.splice(0)) {
        checkRecord(fields);
        if (fields.endReason !== "active") ended++;
        counted.packets += fields.clientPackets + fields.serverPackets;
        counted.octets += fields.clientOctets + fields.serverOctets;
      }
      assert.deepEqual(counted, sent, "the records do not add up to the good IP frames");
      assert(Math.min(...waits.splice(0)) >= 0, "an exchange has a negative value");
      assert.equal(ended, flows.count(source, FlowCounter.Started), "a flow has outlived its source");
    },
  };
}

function seeds() {
  const of = ({ frames }, choice = SOON) => frames.map(({ bytes }) => arriving(bytes, choice));
  const talk = (options = {}) => new Connection(options).open().exchange(0, 4, 8);
  const gap = (connection) => connection.send(1, 0, "A", 30, { isLost: true }).send(1, 0, "A", 10);
  const filled = [5019, 5009, 5029].reduce((each, seq) => each.send(1, 0, "A", 10, { seq }), gap(talk()));
  const lookUp = [undefined, undefined, 3].map((code) => arriving(dnsFrame({ id: 1, code }), LATER));
  const ends = { from: 1, to: 2, id: 7 };
  return [
    of(talk().close()),
    of(talk({ version: 6, isn: [2 ** 32 - 2, 2 ** 32 - 5], tags: [{ tci: 5 }] }).close()),
    of(talk().exchange(0, 4, 8).send(0, 0, "PA", 4).send(0, 0, "A").send(0, 0, "A"), MUCH_LATER),
    of(filled.duplicate()),
    of(gap(talk()).send(1, 0, "A", 30, { seq: 5009 }).send(0, 0, "A", 4, { seq: 1001 }), LATER),
    of(talk().send(0, 0, "A", 0, { window: 0 }).send(1, 0, "A", 1).send(0, 0, "R")),
    [...of(new Connection().send(0, 0, "S").send(1, 0, "RA")), ...of(talk({ isn: [7, 9] }))],
    [1, 3, 4, 5, 6, 7].flatMap((client) => of(new Connection({ client }).send(0, 0, "S"))),
    [1, 3, 4, 5, 6].flatMap((client) => of(new Connection({ client }).open())),
    lookUp,
    of(talk(), DAMAGED),
    [1, 2, 3].map((id) => arriving(dnsFrame({ id }), MUCH_LATER)),
    [
      arriving(udpFrame({ ...ends, ports: [5000, 5001], fragment: 0x2000 })),
      arriving(ipDatagram({ ...ends, protocol: 17, payload: Buffer.alloc(8), fragment: 4 })),
    ],
    ...FRAMES.map((frame) => [arriving(frame)]),
  ];
}

export default {
  files: /features\/flows\/(worker\/|flow-record)/,
  shortRun: 600,
  inputsPerSession: 2000,
  seeds,
  start,
};
