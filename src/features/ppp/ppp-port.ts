import { Fragment } from "../../codec/multilink.ts";
import {
  Code,
  Discovery,
  discoveryError,
  isFollowed,
  type Packet,
  PPPOE_HEADER_SIZE,
  Protocol,
  parsePacket,
} from "../../codec/ppp.ts";
import type { AnalyserHandle } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import { Exchange, type SecretsOf } from "./authentication.ts";
import { type Bundles, sideOn } from "./bundles.ts";
import { type ConductRecorder, lossesOf } from "./conduct-recorder.ts";
import { trackLcp } from "./lcp.ts";
import { Evidence, type Link } from "./link.ts";
import type { Links } from "./links.ts";
import { trackIpcp, trackIpv6cp } from "./ncp.ts";
import { trackQualityReport } from "./quality-reports.ts";
import { Stations } from "./stations.ts";
import { pppAnalyser } from "./worker/ppp-analyser.ts";
import {
  Carrier,
  carrierOf,
  DISCOVERY,
  Entry,
  type Inspection,
  NO_SESSION,
  NO_SIDE,
  PacketField,
  PppEvent,
  SHORT_FRAGMENT,
  SIGHTING,
  Tally,
} from "./worker/ppp-spec.ts";

/** Frames that were on their way when a link ended do not bring it up again. */
const STRAGGLER_MS = 5000;
/** Longer than the usual restart timers, so that a negotiation which is under way shows within this time. */
const NEGOTIATION_GAP_MS = 10_000;

/** What the ports have in common. */
export interface PortContext {
  readonly links: Links;
  readonly bundles: Bundles;
  readonly recorder: ConductRecorder;
  readonly secretsOf: SecretsOf;
  echoRetriesOf(link: Link): number;
  /** Called after anything but a link's counts may have changed. */
  onChange(link: Link, time: number): void;
}

/** The main thread's side of PPP on one source: from the worker's counts and packets to the state of each link. */
export class PppPort {
  malformedPackets = 0;
  /** The source's losses when a negotiation last began, and when they were last found to have risen. */
  private losses = 0;
  private lostAt = Number.NEGATIVE_INFINITY;
  private readonly stations: Stations;
  private readonly analyser: AnalyserHandle<Inspection | undefined>;

  constructor(
    readonly source: DataSource,
    private readonly context: PortContext,
  ) {
    this.stations = new Stations(source, context.links);
    this.analyser = source.analyser(pppAnalyser, (type, message) => this.onEvent(type, message));
  }

  async run(inspection: Inspection | undefined): Promise<void> {
    if (this.source.medium === "ethernet") await this.analyser.run(inspection);
  }

  onEvent(type: PppEvent, message: RingConsumer): void {
    const { doubles, start, end } = message;
    if (type === PppEvent.Packet) this.onPacket(message);
    else
      for (let at = start / 2; at < end / 2; at += Entry.Doubles)
        this.onCounts(doubles.subarray(at, at + Entry.Doubles));
  }

  /** Adds an entry's counts to its link. A damaged frame may have any address, and so makes no link. */
  private onCounts(entry: Float64Array): Link | undefined {
    const { links } = this.context;
    const place = entry[Entry.Place];
    const time = entry[Entry.Time];
    const mayAdd = entry[Entry.Tallies + Tally.Frames] + entry[Entry.Tallies + Tally.Count + Tally.Frames] > 0;
    const link =
      carrierOf(place) === Carrier.Ethernet
        ? this.stations.linkBetween(place, senderOf(entry), receiverOf(entry), mayAdd, time)
        : mayAdd
          ? links.findOrAdd(this.source, place, 0, time)
          : links.find(this.source, place, 0);
    if (!link) return undefined;
    link.isDirected = entry[Entry.Side] !== NO_SIDE;
    link.encapsulation = entry[Entry.Encapsulation] || link.encapsulation;
    for (let side = 0; side < 2; side++) {
      const end = link.ends[this.sideIn(link, entry, side)];
      for (let i = 0; i < Tally.Count; i++) end.count(i, entry[Entry.Tallies + side * Tally.Count + i]);
    }
    if (entry[Entry.HasData] && this.showsLife(link, entry[Entry.DataSession], entry[Entry.DataTime]))
      this.context.onChange(link, time);
    return link;
  }

  private sideIn(link: Link, entry: Float64Array, side: number): number {
    return link.carrier === Carrier.Ethernet ? this.stations.sideIn(link, entry[Entry.Address + side]) : side;
  }

  /** Data and echo replies flow only on a link that is open, even if the probe did not see it open. */
  private showsLife(link: Link, session: number, time: number): boolean {
    if (link.isUp || (link.phase !== "dead" && link.phase !== "discovery" && session !== link.session)) return false;
    if (session === link.session && time < Math.max(link.endedAt, link.negotiatedAt) + STRAGGLER_MS) return false;
    if (link.phase === "discovery" && session === link.previousSession && time < link.endedAt + STRAGGLER_MS)
      return false;
    link.revive(session, time);
    return true;
  }

  private onPacket({ doubles, words, start }: RingConsumer): void {
    const entry = doubles.subarray(start / 2, start / 2 + PacketField.Data);
    const bytes = Buffer.from(words.buffer, 4 * start + 8 * PacketField.Data, entry[PacketField.Size]);
    const protocol = entry[PacketField.Protocol];
    const link = protocol === DISCOVERY ? this.onDiscovery(entry, bytes) : this.onCounts(entry);
    if (protocol === SIGHTING) {
      if (link) this.onSighting(link, entry, bytes);
      return;
    }
    if (link && protocol !== DISCOVERY) {
      const { localSide } = link;
      if (!this.track(link, entry, protocol, bytes)) {
        this.malformedPackets++;
        this.context.recorder.interrupt(link);
      }
      if (link.carrier === Carrier.Ethernet && link.localSide !== localSide) this.stations.turned(link);
    }
    // Erase the packet: the ring would otherwise hold a password until it is overwritten.
    bytes.fill(0);
    if (link) this.context.onChange(link, entry[Entry.Time]);
  }

  private senderSide(link: Link, entry: Float64Array): number {
    return link.isDirected ? this.sideIn(link, entry, entry[Entry.Side]) : NO_SIDE;
  }

  private onSighting(link: Link, entry: Float64Array, bytes: Buffer): void {
    if (!link.isUp || entry[Entry.Session] !== link.session) return;
    const time = entry[Entry.Time];
    const isNews = this.context.recorder.onSighting(
      link,
      this.senderSide(link, entry),
      bytes[0],
      bytes.readUInt32BE(1),
      time,
    );
    if (isNews) this.context.onChange(link, time);
  }

  /** For a router advertisement or a multilink fragment. Returns false for a malformed packet. */
  private trackData(link: Link, entry: Float64Array, protocol: number, bytes: Buffer): boolean {
    const { recorder, bundles } = this.context;
    const side = this.senderSide(link, entry);
    if (!link.isUp || entry[Entry.Session] !== link.session) return true;
    if (protocol === Protocol.IPv6) return recorder.onAdvertisement(link, side, bytes, entry[Entry.Time]);
    const headerSize = protocol === SHORT_FRAGMENT ? Fragment.ShortHeaderSize : Fragment.LongHeaderSize;
    const frame = bundles.reassemble(link, side, bytes, headerSize);
    if (!frame || frame.length < 2 || !isFollowed(frame.readUInt16BE(0))) return true;
    // The bundle ignores what would configure or end a link (RFC 1990, section 2).
    if (frame.readUInt16BE(0) === Protocol.Lcp && frame[2] < Code.CodeReject) return true;
    const isWellFormed = this.track(link, entry, frame.readUInt16BE(0), frame.subarray(2));
    frame.fill(0);
    return isWellFormed;
  }

  /** The network protocols of a bundle are those of all its members. Returns false for a malformed packet. */
  private trackNcp(link: Link, side: number, protocol: number, packet: Packet, time: number): boolean {
    const track = protocol === Protocol.Ipcp ? trackIpcp : trackIpv6cp;
    for (const member of link.bundle?.members.filter((each) => each !== link) ?? []) {
      const { localSide } = member;
      this.context.recorder.onPacket(member, sideOn(member, link, side), protocol, packet, time);
      track(member, sideOn(member, link, side), packet, time);
      member.localSide = localSide;
      this.context.onChange(member, time);
    }
    return track(link, side, packet, time);
  }

  /** Returns false for a malformed packet. */
  private track(link: Link, entry: Float64Array, protocol: number, bytes: Buffer): boolean {
    if (protocol < Protocol.FirstControl) return this.trackData(link, entry, protocol, bytes);
    const time = entry[Entry.Time];
    const session = entry[Entry.Session];
    const side = this.senderSide(link, entry);
    if (protocol === Protocol.Lqr) return session !== link.session || trackQualityReport(link, side, bytes);
    const packet = parsePacket(bytes);
    if (!packet) return false;
    if (protocol === Protocol.Lcp && packet.code === Code.EchoReply) this.showsLife(link, session, time);
    const isRequest = protocol === Protocol.Lcp && packet.code === Code.ConfigureRequest;
    if (session !== link.session) {
      const isFree = link.phase === "dead" || link.phase === "discovery";
      if (!isFree && (!isRequest || session === link.previousSession)) return true;
      this.connect(link, session, time);
    }
    if (isRequest) link.negotiatedAt = time;
    if (isRequest && link.phase !== "establish" && !this.showsBeginning(link, time)) {
      for (const end of link.ends) end.hasAskedUnseen = true;
    }
    // RFC 1661 has the ends discard other packets until LCP is open, but the probe may have missed the negotiation.
    const hasJustEnded = !link.isUp && time < link.endedAt + STRAGGLER_MS && link.phase !== "establish";
    if (hasJustEnded && protocol !== Protocol.Lcp) return true;
    this.context.recorder.onPacket(link, side, protocol, packet, time);
    if (protocol === Protocol.Lcp) return trackLcp(link, side, packet, time, this.context.echoRetriesOf(link));
    if (protocol === Protocol.Ipcp || protocol === Protocol.Ipv6cp)
      return this.trackNcp(link, side, protocol, packet, time);
    return new Exchange(link, side, packet, time, this.context.secretsOf).track(protocol);
  }

  /** Nothing in a request says that it is not the reaction to a Nak, so the probe must have seen what came before it. */
  private showsBeginning(link: Link, time: number): boolean {
    const losses = lossesOf(this.source);
    if (losses !== this.losses) this.lostAt = time;
    this.losses = losses;
    if (time < this.lostAt + NEGOTIATION_GAP_MS) return false;
    return time >= NEGOTIATION_GAP_MS || link.phase !== "dead" || link.endedAt > Number.NEGATIVE_INFINITY;
  }

  /** A link shows its newest session. */
  private connect(link: Link, session: number, time: number): void {
    link.previousSession = link.session;
    link.session = session;
    link.endedAt = Number.NEGATIVE_INFINITY;
    link.forgetProgress();
    link.enter("dead", time);
  }

  private onDiscovery(entry: Float64Array, bytes: Buffer): Link | undefined {
    const code = bytes[1];
    const time = entry[Entry.Time];
    const session = entry[Entry.Session];
    const error = discoveryError(bytes.subarray(PPPOE_HEADER_SIZE));
    const isFromClient = code === Discovery.Initiation || code === Discovery.Request;
    if (isFromClient || code === Discovery.Offer || code === Discovery.Confirmation) this.discover(entry, isFromClient);
    else if (code !== Discovery.Terminate) return undefined;
    // The entry is sent with the session of this packet, and the data in it may be another's.
    entry[Entry.HasData] = 0;
    const link = this.onCounts(entry);
    if (!link) return undefined;
    this.context.recorder.onDiscovery(link, this.senderSide(link, entry), code);

    if (code === Discovery.Terminate) {
      const role = link.roleOf(this.sideIn(link, entry, entry[Entry.Side]));
      if (session === link.session)
        link.end("dead", `${role} ended the PPPoE session${error ? `: ${error}` : ""}`, time);
    } else if (code === Discovery.Confirmation && session !== 0) {
      if (link.carrier === Carrier.Ethernet) link.concentrator = senderOf(entry);
      // A confirmation may come again, or after the concentrator's first LCP request.
      if (session !== link.session || !(link.isUp || link.phase === "establish")) {
        this.connect(link, session, time);
        link.enter("discovery", time);
      }
      if (link.reason.startsWith(NO_ANSWER)) link.reason = "";
    } else if (code === Discovery.Offer && link.phase === "establish") {
      // Another concentrator was quicker, and has the subscriber already.
      return link;
    } else if (!link.isUp) {
      const awaited = code === Discovery.Initiation ? "offer" : "confirmation";
      if (error || code === Discovery.Confirmation) link.reason = `PPPoE discovery failed${error ? `: ${error}` : ""}`;
      else if (isFromClient && code === link.lastDiscovery) link.reason = `${NO_ANSWER} ${awaited}`;
      if (link.session !== NO_SESSION) link.previousSession = link.session;
      link.session = NO_SESSION;
      link.enter(code === Discovery.Confirmation ? "dead" : "discovery", time);
    }
    link.lastDiscovery = code;
    return link;
  }

  /** Makes the link of a discovery packet, and notes which end is which. */
  private discover(entry: Float64Array, isFromClient: boolean): void {
    const { links } = this.context;
    const place = entry[Entry.Place];
    const time = entry[Entry.Time];
    if (carrierOf(place) !== Carrier.Ethernet) {
      const link = links.findOrAdd(this.source, place, 0, time);
      link?.orient(isFromClient ? 1 - entry[Entry.Side] : entry[Entry.Side], Evidence.Discovery);
    } else if (isFromClient) this.stations.linkOf(place, senderOf(entry), undefined, time);
    else this.stations.linkOf(place, receiverOf(entry), senderOf(entry), time);
  }
}

const NO_ANSWER = "PPPoE discovery gets no";

function senderOf(entry: Float64Array): number {
  return entry[Entry.Address + entry[Entry.Side]];
}

function receiverOf(entry: Float64Array): number {
  return entry[Entry.Address + 1 - entry[Entry.Side]];
}
