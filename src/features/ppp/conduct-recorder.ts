import { Total } from "../../capture/totals.ts";
import { Code, Discovery, type Packet, Protocol } from "../../codec/ppp.ts";
import { parseAdvertisement } from "../../codec/router-advertisement.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { Advertisements } from "./advertisements.ts";
import { Conduct, Fact } from "./conduct.ts";
import type { Watch } from "./intent.ts";
import { IpcpConduct } from "./ipcp-conduct.ts";
import { recordLcp, recordTurns } from "./lcp-conduct.ts";
import type { Link } from "./link.ts";
import type { Links } from "./links.ts";
import { countAuthentication, countNegotiation, NEGOTIATED } from "./retries.ts";
import { LINK_LOCAL, NO_SIDE, Sighting } from "./worker/ppp-spec.ts";

/** A number that changes whenever a source has lost frames or events. */
export function lossesOf(source: DataSource): number {
  const totals = source.totals();
  return Number(totals[Total.DropEvents] + totals[Total.LostInProbe] + totals[Total.LostEvents]);
}

/** "This network", loopback, multicast and reserved (RFC 1812, section 5.3.7). */
function isUnroutable(address: number): boolean {
  const network = address >>> 24;
  return network === 0 || network === 127 || network >= 224;
}

function conductOf(link: Link, side: number): Conduct {
  link.ends[side].conduct ??= new Conduct(link);
  return link.ends[side].conduct;
}

function advertisementsOf(link: Link, side: number): Advertisements {
  const conduct = conductOf(link, side);
  if (conduct.advertisements?.connection !== link.connections)
    conduct.advertisements = new Advertisements(link.connections);
  return conduct.advertisements;
}

/** Records the Conduct of the ends of those links whose intent asks for it. `side` is always the sender's. */
export class ConductRecorder {
  private readonly ipcp = new IpcpConduct();

  constructor(
    links: Links,
    private readonly watchOf: (link: Link) => Watch | undefined,
  ) {
    links.onRemoved.push((link) => this.ipcp.forget(link));
  }

  /** Call when a link's intent may have changed. A record with a gap in it would be no evidence. */
  review(link: Link): void {
    if (!link.local.conduct && !link.remote.conduct) return;
    if (this.watchOf(link)) return;
    this.ipcp.forget(link);
    for (const end of link.ends) end.conduct = undefined;
  }

  onDiscovery(link: Link, side: number, code: Discovery): void {
    if (!this.hear(link, side)) return;
    if (code === Discovery.Offer) conductOf(link, side).set(Fact.OffersPppoe, 1);
    this.interrupt(link);
  }

  /** Ends the runs of packets that are being counted. A packet that could not be read may have done so. */
  interrupt(link: Link): void {
    for (const { conduct } of link.ends) {
      conduct?.requests.clear();
      conduct?.denials.clear();
    }
  }

  onPacket(link: Link, side: number, protocol: number, packet: Packet, time: number): void {
    const watch = this.hear(link, side);
    if (!watch) return;
    const [own, peer] = [conductOf(link, side), conductOf(link, 1 - side)];
    const step = { link, own, peer, protocol, packet, time, losses: lossesOf(link.source) };
    const { code } = packet;
    if (!NEGOTIATED.includes(protocol)) {
      countAuthentication(step);
      recordTurns(step);
      return;
    }
    countNegotiation(step);
    if (protocol === Protocol.Ipcp) this.ipcp.onPacket(step, watch.addressSpace);
    else if (protocol === Protocol.Lcp) {
      recordLcp(step);
      if (code === Code.EchoRequest || code === Code.EchoReply) this.ipcp.onEcho(step);
    } else if (code === Code.ConfigureRequest || code === Code.ConfigureAck) {
      own.set(`${Fact.Speaks} ${Protocol.IPv6}`, 1);
    }
  }

  /** Returns false for a malformed packet. */
  onAdvertisement(link: Link, side: number, packet: Buffer, time: number): boolean {
    if (!this.hear(link, side)) return true;
    const advertisement = parseAdvertisement(packet);
    if (advertisement) advertisementsOf(link, side).add(advertisement, time, lossesOf(link.source));
    return advertisement !== undefined;
  }

  /** Returns whether it is news. */
  onSighting(link: Link, side: number, sighting: Sighting, value: number, time: number): boolean {
    const watch = this.hear(link, side);
    if (!watch) return false;
    const own = conductOf(link, side);
    const { address, interfaceId } = link.ends[side];
    switch (sighting) {
      case Sighting.Ipv4Size:
        return own.raise(Fact.Ipv4Size, value);
      case Sighting.Ipv4Mss:
        return own.raise(Fact.Ipv4Mss, value);
      case Sighting.Ipv6Mss:
        return own.raise(Fact.Ipv6Mss, value);
      case Sighting.Ipv6:
        return own.set(`${Fact.Speaks} ${Protocol.IPv6}`, 1);
      case Sighting.Cdp:
        return own.set(`${Fact.Speaks} ${Protocol.Cdp}`, 1);
      // An end also forwards the messages of the routers behind it.
      case Sighting.Ipv4Unreachable:
        return value === address && own.set(Fact.Ipv4Unreachable, 1);
      case Sighting.Ipv6Unreachable:
        if (value !== LINK_LOCAL && value !== Number.parseInt(interfaceId.slice(8), 16)) return false;
        return own.set(Fact.Ipv6Unreachable, 1);
      case Sighting.Forwarded:
        if (isUnroutable(value)) return own.set(Fact.UnroutableSource, value);
        if (address === undefined || value === address || !watch.isHeld?.(value)) return false;
        return own.set(Fact.ForeignSource, value);
      default:
        advertisementsOf(link, 1 - side).onSolicitation(time);
        return false;
    }
  }

  private hear(link: Link, side: number): Watch | undefined {
    const watch = side === NO_SIDE ? undefined : this.watchOf(link);
    if (watch) conductOf(link, side).isHeard = true;
    return watch;
  }
}
