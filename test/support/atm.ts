import { FrameFlag, LinkType } from "../../src/capture/frame.ts";
import { circuitOf } from "../../src/codec/atm/cell.ts";
import { MessageType } from "../../src/codec/atm/q2931.ts";
import { CampusLink } from "../../src/features/atm/demo/campus-link.ts";
import { cell, erfCellRecord } from "../../src/features/atm/demo/cells.ts";
import { atmAddress, SignallingChannel } from "../../src/features/atm/demo/signalling.ts";
import { START } from "./captures.ts";
import { frameOf } from "./hand-fed-source.ts";

export const party = (number) => atmAddress(1, number);

/** A party's address as part of an index. */
export const partyIndex = (number) => `20.${party(number).join(".")}`;

/** What a test can make happen on a hand-fed ATM source. Parties are numbers, and circuits VCIs on path 0. */
export function atmLink(source) {
  const channel = new SignallingChannel();
  const send = (cells, direction = 0, flags = 0) =>
    source.feed(
      cells.map((bytes) =>
        frameOf(bytes, { linkType: LinkType.ErfCell, flags: flags | (direction ? FrameFlag.SecondDirection : 0) }),
      ),
    );
  /** The side of direction `origin` chose the reference. Returns the cells, for sending them again. */
  const signal = (type, reference, { origin = 0, from, to, vci, ...fields } = {}) => {
    const direction = fields.isReply ? 1 - origin : origin;
    const message = { type, reference, calling: from && party(from), called: to && party(to), circuit: vci, ...fields };
    const cells = channel.cells(direction, message);
    send(cells, direction);
    return cells;
  };
  return {
    send,
    signal,
    data: (vci, count, direction = 0) => send(Array(count).fill(cell(circuitOf(0, vci))), direction),
    /** A whole set-up. The reference is the VCI. */
    call(vci, from, to, fields = {}) {
      signal(MessageType.Setup, vci, { from, to, ...fields });
      signal(MessageType.Connect, vci, { isReply: true, vci, origin: fields.origin });
    },
  };
}

/** The demo link's first cells, as [cell, direction, microseconds]. */
export function campusCells(count) {
  const link = new CampusLink();
  return Array.from({ length: count }, () => {
    const { bytes, direction } = link.next();
    return [Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), direction, START + link.time];
  });
}

export const erfFile = (cells) => Buffer.concat(cells.map((each) => erfCellRecord(...each)));
