// What an end asks for and grants in IPCP, and whether it keeps a link whose address is missing or in use.
import { Code, IpcpOption, numberIn, parseOptions } from "../../codec/ppp.ts";
import { type Conduct, Fact, type Step } from "./conduct.ts";
import type { Link } from "./link.ts";

/** How long a concentrator may take to end a link. */
const GRACE_MS = 10_000;
const REQUESTABLE = [IpcpOption.PrimaryDns, IpcpOption.PrimaryWins, IpcpOption.Mask];
const RECORDED = [...REQUESTABLE, IpcpOption.Address, IpcpOption.SecondaryDns, IpcpOption.SecondaryWins];

function valuesIn(options: ReadonlyMap<number, Buffer>): Map<number, number> {
  const values = new Map<number, number>();
  for (const type of RECORDED) {
    const value = numberIn(options.get(type), 4);
    if (value !== undefined) values.set(type, value);
  }
  return values;
}

function onRequest({ own, peer, packet }: Step, values: ReadonlyMap<number, number>): void {
  // An end changes its values only when it is told to.
  const before = own.proposal?.values;
  own.hasUnseenAnswer ||= before !== undefined && RECORDED.some((type) => before.get(type) !== values.get(type));
  own.proposal = { id: packet.id, values };
  // A later request lacks what the peer has rejected, so an option is missing only if the probe has seen it all.
  const isComplete = own.hasAcknowledged && peer.hasAcknowledged && !peer.hasRejectedOptions;
  for (const type of REQUESTABLE) {
    if (values.has(type) || isComplete) own.raise(`${Fact.Requested} ${type}`, Number(values.has(type)));
  }
}

function onAnswer({ own, peer, packet: { code, id } }: Step, values: ReadonlyMap<number, number>): void {
  const proposed = peer.proposal?.id === id ? peer.proposal.values : undefined;
  peer.proposal = undefined;
  if (code === Code.ConfigureReject) own.hasRejectedOptions = true;
  // An Ack may be for the value of a Nak that the probe has missed.
  const isTelling =
    code !== Code.ConfigureAck || (own.hasAcknowledged && peer.hasAcknowledged && !peer.hasUnseenAnswer);
  for (const [type, value] of values) {
    const isPeersOwn = proposed?.get(type) && proposed.get(type) !== own.current(`${Fact.Offered} ${type}`);
    if (isPeersOwn && isTelling) own.raise(`${Fact.Overruled} ${type}`, Number(code !== Code.ConfigureAck));
    if (code === Code.ConfigureNak) own.set(`${Fact.Offered} ${type}`, value);
    else own.set(`${Fact.Gave} ${type}`, code === Code.ConfigureAck ? value : 0);
  }
}

export class IpcpConduct {
  /** The link that was last given each address, among those whose address is to be unique. */
  private readonly holders = new Map<string, Link>();

  onPacket(step: Step, addressSpace: string | undefined): void {
    const { code, data } = step.packet;
    const options = code >= Code.ConfigureRequest && code <= Code.ConfigureReject && parseOptions(data);
    if (!options) return;
    const values = valuesIn(options);
    if (code === Code.ConfigureRequest) onRequest(step, values);
    else onAnswer(step, values);
    if (code === Code.ConfigureAck) this.lease(step, values.get(IpcpOption.Address) ?? 0, addressSpace);
  }

  /** An echo request or reply shows that its sender still has the link up. */
  onEcho({ link, own, time }: Step): void {
    own.aliveAt = time;
    const { lease } = own;
    if (lease?.connection !== link.connections || time < lease.time + GRACE_MS) return;
    if (lease.address === 0) own.set(Fact.KeptWithoutAddress, 1);
    const { rival } = lease;
    if (!rival) return;
    // The other link may have died unseen, and the members of a bundle share their address.
    if (
      !rival.holdsAddress ||
      rival.remote.address !== lease.address ||
      (link.bundle && link.bundle === rival.bundle)
    ) {
      own.raise(Fact.KeptDuplicate, 0);
    } else if ((rival.local.conduct?.aliveAt ?? 0) >= lease.time + GRACE_MS) own.set(Fact.KeptDuplicate, 1);
  }

  forget(link: Link): void {
    for (const { conduct } of link.ends) if (conduct) this.release(link, conduct);
  }

  private lease({ link, own, time }: Step, address: number, addressSpace: string | undefined): void {
    if (own.lease?.connection === link.connections && own.lease.address === address) return;
    this.release(link, own);
    const isUnique = addressSpace !== undefined && address !== 0 && own === link.local.conduct;
    const key = isUnique ? [link.source.ifIndex, link.concentrator, addressSpace, address].join() : undefined;
    const rival = key === undefined ? undefined : this.holders.get(key);
    own.lease = { address, time, connection: link.connections, key, rival };
    if (address !== 0) own.set(Fact.KeptWithoutAddress, 0);
    if (key === undefined) return;
    this.holders.set(key, link);
    if (!rival?.holdsAddress) own.set(Fact.KeptDuplicate, 0);
  }

  private release(link: Link, conduct: Conduct): void {
    const key = conduct.lease?.key;
    if (key !== undefined && this.holders.get(key) === link) this.holders.delete(key);
    conduct.lease = undefined;
  }
}
