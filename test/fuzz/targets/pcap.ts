import { pcapHeader, pcapRecord } from "../../../src/codec/pcap-writer.ts";
import { erfRecord, frame, pack, START } from "../../support/captures.ts";
import { packet } from "../../support/ip.ts";
import { nflog, pktap, ppi } from "../../support/wrapped.ts";
import { captureFileTarget } from "../support/capture-file.ts";
import { hex } from "../support/frames.ts";

const file = (linkType, ...frames) => [pcapHeader(linkType), ...frames.map((bytes) => pcapRecord(bytes, START))];

const otherKind = (magic, extra) => [
  pack(false, [4, magic], [2, 2], [2, 3], [8, 0], [4, 65_535], [4, 0x2400_0001]),
  pack(false, [4, 1], [4, 2], [4, 60], [4, 60], Buffer.alloc(extra), frame(1, 2)),
];

export default captureFileTarget(
  "pcap",
  [
    file(1, frame(1, 2), frame(2, 1, 20)),
    ...[0, 9, 101, 113, 123, 204, 276].map((linkType) => file(linkType, packet(), hex("ff03c021"))),
    file(197, erfRecord(frame(1, 2))),
    file(192, ppi(1, frame(1, 2), pack(true, [2, 9], [2, 8], [4, 1], [4, 0]))),
    file(258, pktap(12, packet(), 16)),
    file(239, nflog(false, 7, [1, hex("08000100")], [9, packet()])),
    [...file(1, frame(1, 2)), ...otherKind(0xa1b23c4d, 0)],
    otherKind(0xa1b23c4d, 0),
    otherKind(0xa1b2cd34, 8),
  ],
  (record) => (record.length < 16 ? record : pcapRecord(record.subarray(16), START)),
);
