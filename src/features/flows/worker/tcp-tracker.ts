// Follows TCP connections: the handshake, late segments, zero windows and the close. docs/flows.md has the rules.
// Sequence numbers and times are compared by their 32-bit difference, so they may wrap.
import type { Layers } from "../../../codec/layers.ts";
import type { Counters } from "../../../memory/counters.ts";
import { FlowCounter, FlowStatus, Mark, Side, State, Word } from "./flow-layout.ts";
import { type FlowTable, Queue } from "./flow-table.ts";
import type { Gaps } from "./gaps.ts";
import type { Inspection } from "./inspection.ts";
import { type Packet, Tcp, TcpFlag } from "./packet.ts";
import type { Responses } from "./responses.ts";

/** How long a closed flow waits for its last ACKs and repeated FINs, in ticks. */
const LINGER_TICKS = 300;
const DUPLICATE_US = 1000;
/** A segment further than this from the highest sequence number belongs to a connection whose SYN was not seen. */
const LARGEST_WINDOW = 1 << 27;
/** The most data that a SYN can carry. */
const LARGEST_SEGMENT = 0xffff;
const IPV4_ID = 4;

export interface TcpTracker {
  /** For a packet with a SYN: whether it opens another connection between the same two ports. */
  startsAnother(row: number): boolean;
  /** For a packet whose TCP header starts in this frame. */
  onSegment(row: number): void;
}

export function tcpTracker(
  table: FlowTable,
  packet: Packet,
  layers: Layers,
  gaps: Gaps,
  responses: Responses,
  inspection: Inspection,
  counters: Counters,
): TcpTracker {
  const { rows, status } = table;

  const isReadable = (): boolean => {
    const { transport, payload } = layers;
    return (
      transport + Tcp.Checksum <= packet.end && payload >= transport + Tcp.HeaderSize && payload <= layers.packetEnd
    );
  };

  /** Two frames with the same signature are, but for a chance in 2^32, copies of one packet. */
  const signature = (): number => {
    const { bytes } = packet;
    const { transport, network } = layers;
    const id = packet.kind & State.Ipv6 ? 0 : bytes.getUint16(network + IPV4_ID);
    const checksum = transport + Tcp.Checksum + 2 <= packet.end ? bytes.getUint16(transport + Tcp.Checksum) : 0;
    let hash = Math.imul(bytes.getInt32(transport + Tcp.Sequence), 0x9e37_79b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ bytes.getInt32(transport + Tcp.Acknowledgement), 0x85eb_ca6b);
    hash = Math.imul(hash ^ (hash >>> 15) ^ bytes.getInt32(transport + Tcp.Flags - 1), 0xc2b2_ae35);
    hash = Math.imul(hash ^ (hash >>> 15) ^ ((id << 16) | checksum), 0x27d4_eb2f);
    return hash ^ (layers.packetEnd - network);
  };

  const isCopy = (base: number, hash: number): boolean =>
    rows[base + Word.Signature + packet.side] === hash &&
    Math.abs((packet.at - rows[base + Word.SignedAt + packet.side]) | 0) <= DUPLICATE_US;

  const close = (row: number, how: State): void => {
    const base = Math.imul(row, Word.Count);
    if (rows[base + Word.State] & State.Closed) return;
    table.move(row, Queue.Closed, (status[FlowStatus.Clock] + LINGER_TICKS) | 0);
    rows[base + Word.State] |= how;
    if (how === State.Refused) counters.add(FlowCounter.Refused, 1);
  };

  const onReset = (row: number): void => {
    const state = rows[Math.imul(row, Word.Count) + Word.State];
    const isRefusal = (state & (State.HasSyn | State.HasSynAck | State.Open)) === State.HasSyn;
    close(row, isRefusal && packet.side === Side.Server ? State.Refused : State.Reset);
  };

  const onSyn = (base: number, sequence: number): void => {
    const state = rows[base + Word.State];
    const isAnswer = (packet.tcpFlags & TcpFlag.Ack) !== 0;
    if (state & State.HasAck || isAnswer !== (packet.side === Side.Server)) return;
    if (!(state & (State.HasSyn | State.HasSynAck))) {
      counters.add(FlowCounter.Connections, 1);
      const acknowledged = packet.bytes.getInt32(layers.transport + Tcp.Acknowledgement);
      rows[base + Word.InitialSequence] = isAnswer ? acknowledged - 1 : sequence;
    }
    if (!isAnswer) {
      rows[base + Word.SynAt] = packet.at;
      rows[base + Word.State] |= State.HasSyn;
      return;
    }
    // The first SYN-ACK after the last SYN splits the round trip. If it is sent again, it was lost on the client's side.
    const precedesSyn = state & State.HasSyn && ((rows[base + Word.SynAckAt] - rows[base + Word.SynAt]) | 0) < 0;
    if (!(state & State.HasSynAck) || precedesSyn) rows[base + Word.SynAckAt] = packet.at;
    rows[base + Word.State] |= State.HasSynAck;
    // A server that uses SYN cookies answers a repeated SYN with another sequence number.
    if ((rows[base + Word.NextSequence + Side.Server] - sequence - 1) >>> 0 > LARGEST_SEGMENT) {
      rows[base + Word.Marks + Side.Server] &= ~Mark.HasSequence;
    }
  };

  /** For a segment with neither SYN nor RST, until the flow is established and its handshake is known to be over. */
  const onEarlySegment = (base: number, sequence: number): void => {
    const state = rows[base + Word.State];
    const isFirstFrame = !(state & (State.Open | State.HasSyn | State.HasSynAck));
    rows[base + Word.State] |= isFirstFrame ? State.Open : State.Open | State.Established;
    const awaitsAck = (state & (State.HasSynAck | State.MissedAck)) === State.HasSynAck;
    if (!awaitsAck || packet.side !== Side.Client || !(packet.tcpFlags & TcpFlag.Ack)) return;
    const acknowledged = packet.bytes.getInt32(layers.transport + Tcp.Acknowledgement);
    const unseen = (acknowledged - rows[base + Word.NextSequence + Side.Server]) | 0;
    if (Math.abs(unseen) > LARGEST_WINDOW) return;
    // If it acknowledges or follows data that the probe has not seen, earlier segments are missing too.
    const skipped = (sequence - rows[base + Word.NextSequence + Side.Client]) | 0;
    const isTooLate = unseen > 0 || (state & State.HasSyn && skipped > 0);
    rows[base + Word.AckAt] = packet.at;
    rows[base + Word.State] |= isTooLate ? State.MissedAck : State.HasAck;
  };

  const onLate = (row: number, from: number, to: number, hasData: boolean): void => {
    const base = Math.imul(row, Word.Count);
    const isOvertaken = gaps.fill(base, from, to);
    if (isOvertaken) {
      rows[base + Word.OutOfOrder]++;
      counters.add(FlowCounter.OutOfOrder, 1);
    } else {
      rows[base + Word.Retransmissions + packet.side]++;
      const isClient = packet.side === Side.Client;
      counters.add(isClient ? FlowCounter.ClientRetransmissions : FlowCounter.ServerRetransmissions, 1);
    }
    if (hasData) responses.onLateData(row, !isOvertaken);
  };

  const followSequence = (row: number, sequence: number, isDuplicate: boolean): void => {
    const base = Math.imul(row, Word.Count);
    const { side, tcpFlags } = packet;
    const dataLength = layers.packetEnd - layers.payload;
    const length = dataLength + (tcpFlags & TcpFlag.Fin) + ((tcpFlags & TcpFlag.Syn) >> 1);
    let lead = (sequence - rows[base + Word.NextSequence + side]) | 0;
    if (!(rows[base + Word.Marks + side] & Mark.HasSequence) || Math.abs(lead) > LARGEST_WINDOW) {
      rows[base + Word.Marks + side] |= Mark.HasSequence;
      rows[base + Word.NextSequence + side] = sequence;
      lead = 0;
    }
    if (lead > 0) gaps.open(base, (sequence - lead) | 0, sequence);
    if (length === 0) {
      if (lead > 0) rows[base + Word.NextSequence + side] = sequence;
      return;
    }
    if (length === 1 && dataLength === 1) {
      const isKeepAlive = lead === -1;
      const isWindowProbe = lead === 0 && (rows[base + Word.Marks + (side ^ 1)] & Mark.ZeroWindow) !== 0;
      if (isKeepAlive || isWindowProbe) return;
    }
    const end = (sequence + length) | 0;
    if (lead + length > 0) rows[base + Word.NextSequence + side] = end;
    if (isDuplicate) {
      rows[base + Word.Duplicates]++;
      counters.add(FlowCounter.Duplicates, 1);
      return;
    }
    counters.add(FlowCounter.Segments, 1);
    if (rows[base + Word.State] & State.Inspected && dataLength > 0) {
      inspection.inspect(row, true, (sequence + ((tcpFlags & TcpFlag.Syn) >> 1)) | 0, lead < 0);
    }
    if (lead < 0) onLate(row, sequence, end, dataLength > 0);
    else if (dataLength > 0) responses.onNewData(row);
  };

  const followWindow = (base: number): void => {
    const marks = base + Word.Marks + packet.side;
    if (packet.bytes.getUint16(layers.transport + Tcp.Window) !== 0) rows[marks] &= ~Mark.ZeroWindow;
    else if (!(packet.tcpFlags & (TcpFlag.Syn | TcpFlag.Fin))) {
      rows[marks] |= Mark.ZeroWindow;
      rows[base + Word.ZeroWindows]++;
      counters.add(FlowCounter.ZeroWindows, 1);
    }
  };

  return {
    startsAnother(row) {
      const base = Math.imul(row, Word.Count);
      const state = rows[base + Word.State];
      if (!isReadable() || packet.tcpFlags & TcpFlag.Rst || isCopy(base, signature())) return false;
      if (!(state & (State.HasSyn | State.HasSynAck))) return true;
      const isAnswer = (packet.tcpFlags & TcpFlag.Ack) !== 0;
      const isPastOpening = (state & (State.Open | State.Closed)) !== 0;
      // In a simultaneous open, both ends send a SYN and then a SYN-ACK.
      if (isAnswer !== (packet.side === Side.Server)) return isPastOpening;
      const number = packet.bytes.getInt32(layers.transport + (isAnswer ? Tcp.Acknowledgement : Tcp.Sequence));
      const offset = (number - rows[base + Word.InitialSequence]) >>> 0;
      if (isAnswer) return isPastOpening && offset > LARGEST_SEGMENT;
      return offset !== 0 || (state & State.Closed) !== 0;
    },
    onSegment(row) {
      const base = Math.imul(row, Word.Count);
      const { side, tcpFlags } = packet;
      rows[base + Word.Marks + side] |= tcpFlags;
      if (!isReadable()) {
        rows[base + Word.State] |= State.Unreadable;
        return;
      }
      if (tcpFlags & TcpFlag.Rst) {
        onReset(row);
        return;
      }
      const hash = signature();
      const isDuplicate = isCopy(base, hash);
      rows[base + Word.Signature + side] = hash;
      rows[base + Word.SignedAt + side] = packet.at;
      const sequence = packet.bytes.getInt32(layers.transport + Tcp.Sequence);
      if (!isDuplicate) {
        const progress = rows[base + Word.State] & (State.Established | State.HasSynAck | State.HasAck);
        if (tcpFlags & TcpFlag.Syn) onSyn(base, sequence);
        else if (!(progress & State.HasAck) && progress !== State.Established) onEarlySegment(base, sequence);
        followWindow(base);
      }
      followSequence(row, sequence, isDuplicate);
      rows[base + Word.Marks + (side ^ 1)] &= ~Mark.FinPending;
      if (!(tcpFlags & TcpFlag.Fin)) return;
      rows[base + Word.Marks + side] |= Mark.Fin | Mark.FinPending;
      if (rows[base + Word.Marks + (side ^ 1)] & Mark.Fin) close(row, State.Finished);
    },
  };
}
