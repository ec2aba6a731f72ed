// Shows the first payloads of each flow to the code that names its application and its server.
import { ApplicationMatcher } from "../../../codec/applications/application-matcher.ts";
import type { Layers } from "../../../codec/layers.ts";
import { Payload } from "../../../codec/payload.ts";
import { Search, ServerNameFinder } from "../../../codec/server-names/server-name-finder.ts";
import type { Counters } from "../../../memory/counters.ts";
import type { FlowConfig } from "./flow-config.ts";
import { FlowCounter, FlowStatus, Side, State, Word } from "./flow-layout.ts";
import type { FlowOutput } from "./flow-output.ts";
import type { FlowTable } from "./flow-table.ts";
import type { Packet } from "./packet.ts";

export class Inspection {
  /** The State bits with which a TCP or UDP flow starts. */
  readonly firstState: number;
  private readonly payload = new Payload();
  private readonly matcher = new ApplicationMatcher();
  private readonly finder: ServerNameFinder;

  constructor(
    config: FlowConfig,
    private readonly table: FlowTable,
    private readonly packet: Packet,
    private readonly layers: Layers,
    private readonly output: FlowOutput,
    counters: Counters,
  ) {
    this.firstState = config.readsNames ? State.Inspected : State.SeeksApplication;
    this.finder = new ServerNameFinder({
      hasBudget: !config.followsTimestamps,
      onNoRoom: () => counters.add(FlowCounter.UnreassembledHellos, 1),
      onNoBudget: () => counters.add(FlowCounter.UndecryptedInitials, 1),
    });
  }

  /** For a packet with data, in a flow that has a bit of State.Inspected. `sequence` and `isLate` are for TCP. */
  inspect(row: number, isTcp: boolean, sequence: number, isLate: boolean): void {
    const { payload, packet, layers, finder } = this;
    const { rows, status } = this.table;
    const base = Math.imul(row, Word.Count);
    const state = rows[base + Word.State];
    payload.bytes = packet.bytes;
    payload.start = layers.payload;
    payload.end = Math.min(packet.end, layers.packetEnd);
    if (payload.end <= payload.start) return;
    payload.length = layers.packetEnd - layers.payload;
    if (layers.hasMoreFragments) {
      payload.length = Math.max(isTcp ? 0 : packet.bytes.getUint16(layers.transport + 4) - 8, payload.length + 1);
    }
    payload.isTcp = isTcp;
    payload.isFromClient = packet.side === Side.Client;
    payload.hasHandshake = (state & (State.HasSyn | State.HasSynAck)) !== 0;
    payload.sequence = sequence;
    payload.firstSequence = (rows[base + Word.InitialSequence] + 1) | 0;
    payload.isLate = isLate;
    payload.clientPort = rows[base + Word.Ports] >>> 16;
    payload.serverPort = rows[base + Word.Ports] & 0xffff;
    payload.ticks = status[FlowStatus.Clock];

    if (state & State.SeeksApplication && this.matcher.inspect(payload, rows, base + Word.Application)) {
      rows[base + Word.State] &= ~State.SeeksApplication;
    }
    if (!(state & State.SeeksName)) return;
    const search = finder.inspect(payload, row, rows, base + Word.NameSearch);
    if (search === Search.GoesOn) return;
    rows[base + Word.State] &= ~State.SeeksName;
    if (search === Search.Found && this.output.name(row, finder.name, finder.nameLength)) {
      rows[base + Word.State] |= State.HasName;
    }
  }

  /** The flow has ended. */
  release(row: number): void {
    const base = Math.imul(row, Word.Count);
    const { rows } = this.table;
    if (rows[base + Word.State] & State.SeeksName) this.finder.release(row, rows, base + Word.NameSearch);
  }
}
