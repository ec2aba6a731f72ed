import { FrameFlag, LinkType } from "../../src/capture/frame.ts";
import { circuitOf, hasValidCrc10 } from "../../src/codec/atm/cell.ts";
import { mac, viewOf } from "../../src/codec/frame-builder.ts";
import { aal5Cells, cell } from "../../src/features/atm/demo/cells.ts";
import { connecting, discovering, pppoeFrame } from "../../src/features/ppp/demo/ppp-frames.ts";
import { frameOf } from "./hand-fed-source.ts";

export const ALICE = { user: "alice", password: "wonderland", address: "100.64.1.10" };
export const CIRCUIT = circuitOf(8, 35);

export function line(number, fields = {}) {
  const client = Buffer.of(2, 0, 0, 1, number >> 8, number);
  return { client, concentrator: mac("02:00:00:00:00:fe"), session: number, ...fields };
}

export const onLine = (pppoe, sent) => sent.map((each) => pppoeFrame(pppoe, each));

/** Discovery and a whole connection, as Ethernet frames. */
export const dialling = (pppoe, changes = {}) =>
  onLine(pppoe, [...discovering(), ...connecting({ ...ALICE, ...changes })]);

/** The concentrator sends in direction 0. Gives pairs of a cell and its direction. */
export function onCircuit(sent, wrap = ({ bytes }) => bytes, circuit = CIRCUIT) {
  return sent.flatMap((each) => aal5Cells(circuit, wrap(each)).map((one) => [one, Number(each.isFromSubscriber)]));
}

/** An end-to-end F5 loopback cell (I.610). The concentrator asks, and the subscriber replies. */
export function loopback(isRequest, circuit = CIRCUIT) {
  const bytes = cell(circuit, 5 << 1, Buffer.of(0x18, Number(isRequest)));
  for (let crc = 0; !hasValidCrc10(viewOf(bytes), 4); crc++) bytes.writeUInt16BE(crc, 50);
  return [bytes, Number(!isRequest)];
}

export function cellFrames(cells) {
  return cells.map(([bytes, direction]) =>
    frameOf(bytes, { linkType: LinkType.ErfCell, flags: direction ? FrameFlag.SecondDirection : 0 }),
  );
}

/** A string as part of an index. */
export const named = (name) => [name.length, ...Buffer.from(name)].join(".");

/** The findings of a rig, as "attribute: intended / observed". */
export function findingsOf(probe) {
  return probe.services.ppp.findings.rows.values().map((row) => `${row.attribute}: ${row.intended} / ${row.observed}`);
}
