// Counts each good IP frame in its flow.
import { type Frame, FrameFlag, NO_TIME } from "../../../capture/frame.ts";
import { Ethernet, VLAN_MASK } from "../../../codec/ethernet.ts";
import { ABSENT, IpProtocol, Ipv4, Ipv6 } from "../../../codec/layers.ts";
import type { AnalyserKind, FrameAnalyser, FrameContext } from "../../../engine/analyser.ts";
import { RecordFlag } from "../../../engine/records.ts";
import { Counters } from "../../../memory/counters.ts";
import { NO_ROW } from "../../../memory/hash-index.ts";
import { Expiry } from "./expiry.ts";
import { FlowClock } from "./flow-clock.ts";
import type { FlowCommand, FlowConfig } from "./flow-config.ts";
import {
  EndReason,
  FlowCounter,
  FlowStatus,
  MAC_WORDS,
  Mark,
  Side,
  State,
  UNKNOWN_PROTOCOL,
  Word,
} from "./flow-layout.ts";
import { FlowOutput } from "./flow-output.ts";
import { flowTable } from "./flow-table.ts";
import { Fragments } from "./fragments.ts";
import { Gaps } from "./gaps.ts";
import { Inspection } from "./inspection.ts";
import { Packet, Tcp, TcpFlag } from "./packet.ts";
import { PendingLists } from "./pending-lists.ts";
import { Responses } from "./responses.ts";
import { isFromServer } from "./server-ports.ts";
import { tcpTracker } from "./tcp-tracker.ts";

const DNS_PORT = 53;
const IPV6_PAYLOAD_LENGTH = 4;
const LARGEST_IPV6_PAYLOAD = 0xffff;
/** For each tick, expiry may visit twice as many flows as a full table needs, and at least this many. */
const LEAST_VISITS = 256;
/** So that no step holds up a live port for more than a few milliseconds. */
const MOST_VISITS = 1 << 16;
const ALL_VISITS = 1 << 30;

/** A closure, for the reason that `tableWriter` gives. */
function create(config: FlowConfig, context: FrameContext): FrameAnalyser<FlowConfig, FlowCommand> {
  const { limit, visitTicks } = config;
  const shared = config.shards[context.shard];
  const { layers } = context.classifier;
  const packet = new Packet();
  const { time, prefixes } = packet;
  const counters = new Counters(shared.counters);
  const table = flowTable(shared, packet);
  const { rows, doubles, status } = table;
  const macs = shared.macs && new Int32Array(shared.macs);
  const output = new FlowOutput(shared, context.events, counters);
  const pending = new PendingLists(rows);
  const responses = new Responses(table, packet, pending, output, counters);
  const inspection = new Inspection(config, table, packet, layers, output, counters);
  const gaps = new Gaps(rows, packet, pending, counters);
  const tcp = tcpTracker(table, packet, layers, gaps, responses, inspection, counters);
  const expiry = new Expiry(config, shared, table, pending, responses, inspection, output, counters);
  const fragments = new Fragments(packet);
  const visitsPerTick = Math.max(Math.ceil((2 * limit) / visitTicks), LEAST_VISITS);
  // A file loses nothing by waiting, and must give the same records on every run.
  const clock = new FlowClock(config, status, packet, (ticks) =>
    expiry.step(config.followsTimestamps ? ALL_VISITS : Math.min(ticks * visitsPerTick, MOST_VISITS)),
  );
  const idleUs = 1e6 * config.idleSeconds;
  const tcpIdleUs = 1e6 * config.tcpIdleSeconds;

  const readIpv6Addresses = (bytes: DataView, network: number): void => {
    for (let i = 0; i < 3; i++) {
      prefixes[i] = bytes.getInt32(network + Ipv6.Source + 4 * i);
      prefixes[3 + i] = bytes.getInt32(network + Ipv6.Destination + 4 * i);
    }
    packet.source = bytes.getInt32(network + Ipv6.Source + 12);
    packet.destination = bytes.getInt32(network + Ipv6.Destination + 12);
  };

  const followFragment = (): void => {
    const now = status[FlowStatus.Clock];
    if (layers.transport !== ABSENT) fragments.remember(layers.fragmentId, now);
    else if (!fragments.recall(layers.fragmentId, now)) counters.add(FlowCounter.UnmatchedFragments, 1);
  };

  const readPacket = (frame: Frame): void => {
    const { bytes } = frame;
    const { network, protocol, transport, sourcePort } = layers;
    const isV4 = layers.ipVersion === 4;
    const end = frame.start + frame.captured;
    packet.bytes = bytes;
    packet.end = end;
    packet.kind = (protocol === ABSENT ? UNKNOWN_PROTOCOL : protocol) | (isV4 ? State.InUse : State.InUse | State.Ipv6);
    if (isV4) {
      packet.source = bytes.getInt32(network + Ipv4.Source);
      packet.destination = bytes.getInt32(network + Ipv4.Destination);
    } else readIpv6Addresses(bytes, network);
    const hasPorts = sourcePort !== ABSENT;
    packet.sourcePort = hasPorts ? sourcePort : 0;
    packet.destinationPort = hasPorts ? layers.destinationPort : 0;
    const flagsAt = transport + Tcp.Flags;
    const hasFlags = protocol === IpProtocol.Tcp && hasPorts && flagsAt < end && flagsAt < layers.packetEnd;
    packet.tcpFlags = hasFlags ? bytes.getUint8(flagsAt) : 0;
    if (layers.isFragment) followFragment();
  };

  /** An IPv6 length of 0 stands for the rest of the frame only in a jumbogram, or in TCP that a NIC is to segment. */
  const ipLength = (): number => {
    const length = layers.packetEnd - layers.network;
    if (layers.ipVersion === 4 || packet.bytes.getUint16(layers.network + IPV6_PAYLOAD_LENGTH) !== 0) return length;
    const isEmpty = layers.protocol !== IpProtocol.Tcp && length <= Ipv6.HeaderSize + LARGEST_IPV6_PAYLOAD;
    return isEmpty ? Ipv6.HeaderSize : length;
  };

  const startFlow = (): number => {
    const { tcpFlags, sourcePort, destinationPort } = packet;
    const isServer = tcpFlags & TcpFlag.Syn ? tcpFlags & TcpFlag.Ack : isFromServer(sourcePort, destinationPort);
    packet.side = isServer ? Side.Server : Side.Client;
    if (status[FlowStatus.Size] >= limit) expiry.evict();
    const now = status[FlowStatus.Clock];
    const row = table.add((now + visitTicks) | 0);
    const base = Math.imul(row, Word.Count);
    doubles[(base + Word.End) >> 1] = time[0];
    rows[base + Word.RecordTick] = now;
    const isUdp = (packet.kind & State.Protocol) === IpProtocol.Udp;
    if (isUdp || (packet.kind & State.Protocol) === IpProtocol.Tcp) rows[base + Word.State] |= inspection.firstState;
    if (isUdp && (isServer ? sourcePort : destinationPort) === DNS_PORT) rows[base + Word.State] |= State.Dns;
    counters.add(FlowCounter.Started, 1);
    return row;
  };

  /** The timestamps decide whether a flow has been idle, so that the result does not depend on when it was visited. */
  const endIfOver = (row: number): boolean => {
    const base = Math.imul(row, Word.Count);
    const silence = Math.abs(time[0] - doubles[(base + Word.End) >> 1]);
    if (silence > (rows[base + Word.State] & State.Open ? tcpIdleUs : idleUs)) expiry.end(row, EndReason.Idle);
    else if (packet.tcpFlags & TcpFlag.Syn && tcp.startsAnother(row)) expiry.end(row, EndReason.End);
    else return false;
    return true;
  };

  const leaveTimeWait = (base: number): void => {
    rows[base + Word.State] &= ~State.TimeWait;
    rows[base + Word.RecordTick] = status[FlowStatus.Clock];
    status[FlowStatus.TimeWait]--;
    counters.add(FlowCounter.Started, 1);
  };

  /** For a side's first frame since the last record. */
  const markSide = (row: number, frame: Frame): void => {
    const base = Math.imul(row, Word.Count);
    const { side, bytes } = packet;
    const { network } = layers;
    if (rows[base + Word.State] & State.TimeWait) leaveTimeWait(base);
    if (rows[base + Word.Packets + (side ^ 1)] === 0) doubles[(base + Word.Start) >> 1] = time[0];
    const dscp = layers.ipVersion === 4 ? bytes.getUint8(network + 1) >> 2 : (bytes.getUint16(network) >> 6) & 0x3f;
    const tag = layers.tagControl === ABSENT ? frame.impliedTag : layers.tagControl;
    const vlan = tag === ABSENT ? 0 : tag & VLAN_MASK;
    let marks = rows[base + Word.Marks + side] & ~(Mark.DscpAndVlan | Mark.HasMacs);
    marks |= Mark.Seen | (dscp << Mark.DscpShift) | (vlan << Mark.VlanShift);
    if (macs !== undefined && !(frame.flags & FrameFlag.MadeUpHeader)) {
      marks |= Mark.HasMacs;
      const at = row * MAC_WORDS + 3 * side;
      for (let i = 0; i < 3; i++) macs[at + i] = bytes.getInt32(frame.start + Ethernet.Destination + 4 * i);
    }
    rows[base + Word.Marks + side] = marks;
  };

  const configure = ({ wantsExchanges, longestWaitUs }: FlowConfig): void => {
    output.wantsExchanges = wantsExchanges;
    responses.longestWaitUs = longestWaitUs;
  };
  configure(config);

  return {
    selector: "all",
    onFrame(frame, length, _status, flags) {
      // A frame without a timestamp takes that of the frame before.
      const stamp = frame.ownTime;
      if (stamp !== NO_TIME) {
        time[0] = Math.floor(stamp);
        packet.at = time[0] | 0;
        if (frame.time >= clock.nextTickTime && frame.time !== NO_TIME) clock.followFrame(frame);
      }
      if (!(flags & RecordFlag.Good) || layers.ipVersion === 0) return;
      packet.frameLength = length;
      readPacket(frame);
      let row = table.find();
      const isNew = row === NO_ROW || endIfOver(row);
      if (isNew) row = startFlow();

      const base = Math.imul(row, Word.Count);
      const { side } = packet;
      if (rows[base + Word.Packets + side]++ === 0) markSide(row, frame);
      doubles[((base + Word.Octets) >> 1) + side] += ipLength();
      rows[base + Word.LastTick] = status[FlowStatus.Clock];
      if (time[0] >= doubles[(base + Word.End) >> 1]) doubles[(base + Word.End) >> 1] = time[0];
      else if (time[0] < doubles[(base + Word.Start) >> 1]) doubles[(base + Word.Start) >> 1] = time[0];

      if ((packet.kind & State.Protocol) !== IpProtocol.Tcp) {
        if (!isNew) rows[base + Word.State] |= State.Established;
        if (layers.payload === ABSENT) return;
        if (rows[base + Word.State] & State.Inspected) inspection.inspect(row, false, 0, false);
        if (rows[base + Word.State] & State.Dns) responses.onDns(row, layers.payload, layers.packetEnd);
      } else if (layers.transport !== ABSENT) tcp.onSegment(row);
      else if (isNew) rows[base + Word.State] |= State.Unreadable;
    },
    prefetch: table.prefetch,
    onTick: (ticks) => clock.onDataTick(ticks),
    onEnd() {
      expiry.endAll();
      output.ended();
    },
    configure,
    onCommand(command) {
      if (command === "keepAll") {
        output.keepsAll = true;
        return;
      }
      for (let row = 0; row < status[FlowStatus.Extent]; row++) {
        if (rows[row * Word.Count + Word.State] !== 0 && !output.isCongested) responses.settle(row);
      }
    },
  };
}

export const flowAnalyser: AnalyserKind<FlowConfig, FlowCommand> = {
  name: "flows",
  input: "frames",
  cost: 70,
  decodes: () => true,
  create,
};
