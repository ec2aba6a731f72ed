// Decides exactly which frames belong in a capture, of those that the agent's filters let through.
import { networkInterfaces } from "node:os";
import { halfWords } from "../../codec/frame-builder.ts";
import { IpProtocol } from "../../codec/layers.ts";
import { isInNetwork } from "../../snmp/access/network.ts";
import { addressOctets, type Endpoint } from "../../snmp/wire/endpoint.ts";
import type { Conditions } from "./conditions.ts";
import type { DecodedFrame } from "./decoded-frame.ts";

const MAX_DATAGRAMS = 4096;
/** As long as Linux waits for the rest of a datagram. After that its ID may be in use for another. */
const DATAGRAM_LIFE_MS = 30_000;

/** Only a datagram's first fragment has ports, so the later ones get the verdict that it got. */
class FragmentVerdicts {
  /** Datagrams that were pushed out by the limit while their last fragment was still to come. */
  forgotten = 0;
  private readonly accepted = new Map<string, { readonly at: number; hasEnded: boolean }>();

  judge(frame: DecodedFrame, verdict: boolean): boolean {
    const { accepted } = this;
    const { datagram } = frame;
    if (datagram === undefined) return verdict;
    const now = performance.now();
    if (frame.isLaterFragment) {
      const known = accepted.get(datagram);
      if (!known || now - known.at >= DATAGRAM_LIFE_MS) return false;
      known.hasEnded ||= !frame.layers.hasMoreFragments;
      return true;
    }
    accepted.delete(datagram);
    if (verdict) accepted.set(datagram, { at: now, hasEnded: false });
    if (accepted.size > MAX_DATAGRAMS) {
      const [[oldest, { at, hasEnded }]] = accepted;
      accepted.delete(oldest);
      if (!hasEnded && now - at < DATAGRAM_LIFE_MS) this.forgotten++;
    }
    return verdict;
  }
}

function meets<Wanted, Found>(
  wanted: readonly Wanted[],
  found: readonly Found[],
  fits: (wanted: Wanted, found: Found) => boolean = Object.is,
): boolean {
  return wanted.length === 0 || wanted.some((each) => found.some((other) => fits(each, other)));
}

export class Matcher {
  readonly fragments = new FragmentVerdicts();

  constructor(private readonly conditions: Conditions) {}

  /** Takes the start of a frame. False if the rest is not worth downloading. */
  mayMatch(head: DecodedFrame): boolean {
    if (head.isCutInHeaders) return true;
    return this.meetsAllButPorts(head) && (head.isLaterFragment || meets(this.conditions.ports, head.ports));
  }

  /** Takes the frames in their order. */
  matches(frame: DecodedFrame): boolean {
    const { ports } = this.conditions;
    return (
      this.meetsAllButPorts(frame) && (ports.length === 0 || this.fragments.judge(frame, meets(ports, frame.ports)))
    );
  }

  private meetsAllButPorts(frame: DecodedFrame): boolean {
    const { macs, etherTypes, vlans, ips } = this.conditions;
    return (
      meets(macs, frame.macs, (wanted, found) => found.equals(wanted)) &&
      meets(etherTypes, frame.etherTypes) &&
      meets(vlans, frame.vlans) &&
      meets(ips, frame.ips, (wanted, found) => isInNetwork(found, wanted))
    );
  }
}

/**
 * Knows the frames that downloading causes, where the agent captures its own management traffic. They are all SNMP
 * with the agent and not only ours, or else two captures would feed on each other.
 */
export class OwnTraffic {
  readonly fragments = new FragmentVerdicts();
  private readonly agentIp: Buffer;
  private readonly localIps = Object.values(networkInterfaces()).flatMap((addresses = []) =>
    addresses.map(({ address }) => addressOctets(address)),
  );

  constructor(
    private readonly agent: Endpoint,
    private readonly localPort: number,
  ) {
    this.agentIp = Buffer.from(addressOctets(agent.address));
  }

  /** Takes the starts of the frames in their order. */
  includes(head: DecodedFrame): boolean {
    const { agent, agentIp, localPort, localIps } = this;
    const { ips, ports, octets, layers } = head;
    // Our own end tells where the agent is behind NAT.
    const isEnd = (ip: Buffer, side: number): boolean =>
      (ports[side] === agent.port && ip.equals(agentIp)) ||
      (ports[side] === localPort && localIps.some((local) => ip.equals(local)));
    const isInTunnel = (): boolean =>
      octets.includes(agentIp) &&
      (octets.includes(halfWords(localPort, agent.port)) || octets.includes(halfWords(agent.port, localPort)));
    return this.fragments.judge(head, (layers.protocol === IpProtocol.Udp && ips.some(isEnd)) || isInTunnel());
  }
}
