import { MS_PER_TICK } from "../../clock/clock.ts";
import type { ApplicationLabel } from "../../codec/applications/application-labels.ts";
import { IpProtocol } from "../../codec/layers.ts";
import { FlowKey } from "./flow-key.ts";
import {
  Earlier,
  type EndReason,
  Mark,
  NO_TIMESTAMP,
  RecordWord,
  Side,
  State,
  VISIT_TICKS,
  Word,
} from "./worker/flow-layout.ts";

export interface FlowLabels {
  readonly application: ApplicationLabel | null;
  readonly serverName: string | null;
  readonly service: string | null;
  readonly clientName: string | null;
}

const NO_LABELS: FlowLabels = { application: null, serverName: null, service: null, clientName: null };

/**
 * Reads a record: what a flow has done since its last one. Times are microseconds since 1970, delays are microseconds,
 * and what is not known is null.
 */
export class FlowRecord extends FlowKey {
  private doubles: Float64Array = new Float64Array(0);
  private knownLabels: FlowLabels | undefined;

  /** `labelsOf` is called when a record's labels are first asked for. */
  constructor(private readonly labelsOf: (record: FlowRecord) => FlowLabels = () => NO_LABELS) {
    super();
  }

  /** `words` starts at the start of its buffer. */
  override moveTo(words: Int32Array, at: number, source: number): this {
    if (words !== this.words) this.doubles = new Float64Array(words.buffer);
    this.knownLabels = undefined;
    return super.moveTo(words, at, source);
  }

  /** A record that does not change when this view moves on. */
  keep(): FlowRecord {
    const { labels } = this;
    return new FlowRecord(() => labels).moveTo(this.words.slice(this.at, this.at + RecordWord.Count), 0, this.source);
  }

  get labels(): FlowLabels {
    this.knownLabels ??= this.labelsOf(this);
    return this.knownLabels;
  }

  /** These three are what the labels are made from. */
  get slot(): number {
    return this.words[this.at + RecordWord.Slot];
  }

  get hasOwnName(): boolean {
    return this.has(State.HasName);
  }

  get applicationWord(): number {
    return this.words[this.row + Word.Application];
  }

  get endReason(): EndReason {
    return this.words[this.at + RecordWord.EndReason];
  }

  /** A flow's last record may have no packets. Its start and end are then the time of the flow's last frame. */
  get start(): number | null {
    return this.time(this.row + Word.Start);
  }

  get end(): number | null {
    return this.time(this.row + Word.End);
  }

  packets(side: Side): number {
    return this.count(Word.Packets + side);
  }

  /** IP lengths. */
  octets(side: Side): number {
    return this.doubles[((this.row + Word.Octets) >> 1) + side];
  }

  /** Whether the side has sent a frame, in this record or an earlier one. */
  hasSent(side: Side): boolean {
    return (this.marks(side) & Mark.Seen) !== 0;
  }

  /** The client's, unless only the server has sent. The VLAN and the DSCP of the flow as a whole are this side's. */
  get leadingSide(): Side {
    return this.hasSent(Side.Client) ? Side.Client : Side.Server;
  }

  /** Of the outermost tag of the side's first frame in this record. */
  vlan(side: Side): number | null {
    return (this.marks(side) >> Mark.VlanShift) & 0xfff || null;
  }

  dscp(side: Side): number | null {
    return this.hasSent(side) ? (this.marks(side) >> Mark.DscpShift) & 0x3f : null;
  }

  /** The low eight TCP flags of all the side's segments together. */
  tcpFlags(side: Side): number {
    return this.marks(side) & Mark.TcpFlags;
  }

  /**
   * Where in `words` three words hold the destination and then the source MAC address of the side's first frame, the
   * first octet highest. Null unless a reader wants them and the frame had an Ethernet header.
   */
  macsAt(side: Side): number | null {
    return this.marks(side) & Mark.HasMacs ? this.at + RecordWord.Macs + 3 * side : null;
  }

  /** Whether the flow began with a SYN or a SYN-ACK, in this record. */
  get opensConnection(): boolean {
    return this.has(State.HasSyn | State.HasSynAck) && !this.has(State.Continued);
  }

  /** Whether this is the one record of its flow that reports the round trips. The getters give them for every record. */
  get reportsRoundTrips(): boolean {
    return !this.has(State.RttReported);
  }

  get rttUs(): number | null {
    return this.delay(State.HasSyn, Word.SynAt, State.HasAck, Word.AckAt);
  }

  get serverRttUs(): number | null {
    return this.delay(State.HasSyn, Word.SynAt, State.HasSynAck, Word.SynAckAt);
  }

  /** If a SYN followed the last SYN-ACK, it is not known which SYN-ACK the client got. */
  get clientRttUs(): number | null {
    if (this.has(State.HasSyn) && this.serverRttUs === null) return null;
    return this.delay(State.HasSynAck, Word.SynAckAt, State.HasAck, Word.AckAt);
  }

  retransmissions(side: Side): number | null {
    return this.tcpCount(Word.Retransmissions + side);
  }

  get outOfOrder(): number | null {
    return this.tcpCount(Word.OutOfOrder);
  }

  get duplicates(): number | null {
    return this.tcpCount(Word.Duplicates);
  }

  get zeroWindows(): number | null {
    return this.tcpCount(Word.ZeroWindows);
  }

  get responses(): number | null {
    if (this.end === null) return null;
    return this.isDns ? this.count(Word.Responses) : this.tcpCount(Word.Responses);
  }

  /** The sum of the response times. */
  get responseTimeUs(): number | null {
    return this.responses === null ? null : this.doubles[(this.row + Word.ResponseTime) >> 1];
  }

  get maxResponseTimeUs(): number | null {
    return this.responses ? this.count(Word.MaxResponseTime) : null;
  }

  /** This and the other "whole" values include the flow's earlier records. */
  get wholeStart(): number | null {
    return this.has(State.Continued) ? this.time(this.at + RecordWord.Sums + Earlier.Start) : this.start;
  }

  get wholePackets(): number {
    return this.earlier(Earlier.Packets) + this.packets(Side.Client) + this.packets(Side.Server);
  }

  wholeOctets(side: Side): number {
    return this.earlier(Earlier.Octets + side) + this.octets(side);
  }

  get wholeRetransmissions(): number | null {
    const client = this.retransmissions(Side.Client);
    if (client === null) return null;
    const earlier = this.has(State.Continued) ? this.words[this.at + RecordWord.Sums + Earlier.Retransmissions] : 0;
    return (earlier >>> 0) + client + this.count(Word.Retransmissions + Side.Server);
  }

  /** Of this record, or else of the flow's last record that had responses. */
  get meanResponseTimeUs(): number | null {
    const { responses, responseTimeUs } = this;
    if (responses && responseTimeUs !== null) return Math.round(responseTimeUs / responses);
    const complement = this.words[this.row + Word.MaxResponseTime];
    return responses !== null && complement < 0 ? ~complement : null;
  }

  /** Whether it has seen both FINs or a RST. */
  get isClosed(): boolean {
    return this.has(State.Closed);
  }

  /** For a flow that is still in the table: both directions together, averaged over about five seconds. */
  get octetsPerSecond(): number {
    if (this.has(State.Closed)) return 0;
    if (this.has(State.Visited)) return this.count(Word.Rate);
    return Math.round((this.octets(Side.Client) + this.octets(Side.Server)) / ((VISIT_TICKS * MS_PER_TICK) / 1000));
  }

  private count(word: number): number {
    return this.words[this.row + word] >>> 0;
  }

  private marks(side: Side): number {
    return this.words[this.row + Word.Marks + side];
  }

  private time(at: number): number | null {
    const time = this.doubles[at >> 1];
    return time === NO_TIMESTAMP ? null : time;
  }

  private earlier(word: number): number {
    if (!this.has(State.Continued)) return 0;
    const { words, at } = this;
    return (words[at + RecordWord.Sums + word] >>> 0) + 2 ** 32 * words[at + RecordWord.HighSums + word];
  }

  private tcpCount(word: number): number | null {
    return this.protocol === IpProtocol.Tcp && !this.has(State.Unreadable) ? this.count(word) : null;
  }

  private delay(hasFirst: State, first: Word, hasSecond: State, second: Word): number | null {
    if (!this.has(hasFirst) || !this.has(hasSecond) || this.end === null) return null;
    const delay = (this.words[this.row + second] - this.words[this.row + first]) | 0;
    return delay >= 0 ? delay : null;
  }
}
