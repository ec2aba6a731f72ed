import { circuitOf, Oam, PayloadType } from "../../../codec/atm/cell.ts";
import { MessageType } from "../../../codec/atm/q2931.ts";
import { viewOf } from "../../../codec/frame-builder.ts";
import { Random } from "../../../random.ts";
import { aal5Cells, managementCell } from "./cells.ts";
import { atmAddress, type MessageFields, SignallingChannel } from "./signalling.ts";

const CELLS_PER_SECOND = 1200;
/** Of the PDUs, this share is followed by a change in the calls: about one a second. */
const CHANGE_RATE = 0.01;
const MAX_CALLS = 12;
const END_SYSTEMS = 14;
const PVC = circuitOf(1, 100);
const BROKEN_PVC = circuitOf(1, 101);

interface SentCell {
  readonly bytes: DataView;
  readonly direction: number;
}

interface Call {
  readonly reference: number;
  readonly direction: number;
  readonly isMultipoint: boolean;
  readonly pdus: readonly (readonly SentCell[])[];
}

function sent(cells: readonly Buffer[], direction: number): SentCell[] {
  return cells.map((bytes) => ({ bytes: viewOf(bytes), direction }));
}

function pdusOf(circuit: number, direction: number, isOneWay: boolean): SentCell[][] {
  const forward = sent(aal5Cells(circuit, Buffer.alloc(900)), direction);
  return isOneWay ? [forward] : [forward, forward, sent(aal5Cells(circuit, Buffer.alloc(40)), 1 - direction)];
}

/** The demo's ATM link: two PVCs, one of them in alarm, and calls that come and go, some with several leaves. */
export class CampusLink {
  /** Of the cell that `next` gave, in microseconds. */
  time = 0;
  private readonly random: Random;
  private readonly channel = new SignallingChannel();
  private readonly calls: Call[] = [];
  private readonly pvcPdus = pdusOf(PVC, 0, false);
  private readonly alarm = sent([managementCell(BROKEN_PVC, PayloadType.EndToEndOam, Oam.Ais)], 1);
  private burst: readonly SentCell[] = [];
  private position = 0;
  private nextAlarmAt = 0;
  private lastReference = 0;

  constructor(seed = 1) {
    this.random = new Random(seed);
  }

  next(): SentCell {
    if (this.position === this.burst.length) {
      this.burst = this.nextBurst();
      this.position = 0;
    }
    this.time += Math.round(1e6 / CELLS_PER_SECOND);
    return this.burst[this.position++];
  }

  private nextBurst(): readonly SentCell[] {
    const { random, calls } = this;
    if (this.time >= this.nextAlarmAt) {
      this.nextAlarmAt += 1e6;
      return this.alarm;
    }
    if (calls.length < 2 || random.fraction() < CHANGE_RATE) {
      return random.below(MAX_CALLS) >= calls.length ? this.setUp() : this.release();
    }
    return random.pick(random.below(5) === 0 ? this.pvcPdus : random.pick(calls).pdus);
  }

  /** Messages with `isReply` come from the other side. */
  private exchange(
    direction: number,
    reference: number,
    messages: readonly Omit<MessageFields, "reference">[],
  ): SentCell[] {
    return messages.flatMap((fields) => {
      const from = fields.isReply ? 1 - direction : direction;
      return sent(this.channel.cells(from, { ...fields, reference }), from);
    });
  }

  private setUp(): SentCell[] {
    const { random } = this;
    const direction = random.below(2);
    this.lastReference = (this.lastReference % 60_000) + 1;
    const reference = this.lastReference;
    const circuit = circuitOf(0, 32 + reference);
    const someone = (side: number): Uint8Array => atmAddress(1 + side, 1 + random.below(END_SYSTEMS / 2));
    const isMultipoint = random.below(6) === 0;
    const endpoint = isMultipoint ? 0 : undefined;
    const calling = someone(direction);
    const setup = { type: MessageType.Setup, calling, called: someone(1 - direction), endpoint };
    const request = { ...setup, isBestEffortOrAbr: random.below(3) > 0 };
    if (random.below(8) === 0) {
      return this.exchange(direction, reference, [request, { type: MessageType.ReleaseComplete, isReply: true }]);
    }
    this.calls.push({ reference, direction, isMultipoint, pdus: pdusOf(circuit, direction, isMultipoint) });
    const leaves = (isMultipoint ? [1, 2] : []).flatMap((leaf) => [
      { type: MessageType.AddParty, calling, called: atmAddress(2 - direction, 100 + leaf), endpoint: leaf },
      { type: MessageType.AddPartyAcknowledge, isReply: true, endpoint: leaf },
    ]);
    return this.exchange(direction, reference, [
      request,
      { type: MessageType.CallProceeding, isReply: true, circuit, endpoint },
      { type: MessageType.Connect, isReply: true, endpoint },
      { type: MessageType.ConnectAcknowledge },
      ...leaves,
    ]);
  }

  private release(): SentCell[] {
    const [{ direction, reference, isMultipoint }] = this.calls.splice(this.random.below(this.calls.length), 1);
    const drop = [
      { type: MessageType.DropParty, endpoint: 1 },
      { type: MessageType.DropPartyAcknowledge, isReply: true, endpoint: 1 },
    ];
    const release = [{ type: MessageType.Release }, { type: MessageType.ReleaseComplete, isReply: true }];
    return this.exchange(direction, reference, [...(isMultipoint ? drop : []), ...release]);
  }
}
