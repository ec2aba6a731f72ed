// Multilink PPP (RFC 1990): which links form a bundle, and the control packets in its fragments.
import { viewOf } from "../../codec/frame-builder.ts";
import { Fragment, sequenceAfter, sequenceAt } from "../../codec/multilink.ts";
import type { Link } from "./link.ts";
import type { Links } from "./links.ts";
import { MAX_PACKET, NO_SIDE } from "./worker/ppp-spec.ts";

const MAX_MEMBERS = 64;

interface Partial {
  readonly octets: Buffer;
  readonly next: number;
}

/** Puts together the packets of each end. One whose fragments are not all seen, and in order, is dropped. */
class Reassembly {
  /** By whether the concentrator sends it. */
  private readonly partials: (Partial | undefined)[] = [undefined, undefined];

  add(sender: number, fragment: Buffer, headerSize: number): Buffer | undefined {
    const sequence = sequenceAt(viewOf(fragment), 0, headerSize);
    const begun = fragment[0] & Fragment.Begins ? { octets: Buffer.alloc(0), next: sequence } : this.partials[sender];
    if (begun?.next !== sequence) return undefined;
    const octets = Buffer.concat([begun.octets, fragment.subarray(headerSize)]);
    const isWhole = (fragment[0] & Fragment.Ends) !== 0;
    const isKept = !isWhole && octets.length <= MAX_PACKET;
    this.partials[sender] = isKept ? { octets, next: sequenceAfter(sequence, headerSize) } : undefined;
    return isWhole ? octets : undefined;
  }
}

export class Bundle {
  /** In the order in which they joined. */
  readonly members: Link[] = [];

  constructor(readonly key: string) {}

  /** The lowest ifIndex of its members. */
  get number(): number {
    return Math.min(...this.members.map(({ ifIndex }) => ifIndex));
  }
}

/** Section 5.1.3: a bundle has one name and one pair of endpoint discriminators. A link with neither is on its own. */
function keyOf({ local, remote, ifIndex, authentication }: Link): string {
  const name = authentication === "none" ? "" : remote.name;
  const endpoint = remote.agreed?.multilink?.endpoint;
  return name || endpoint ? [local.agreed?.multilink?.endpoint, endpoint, name].join() : String(ifIndex);
}

/** The side of `member` that has the role which `side` has on `link`. */
export function sideOn(member: Link, link: Link, side: number): number {
  if (side === NO_SIDE || !member.isDirected) return NO_SIDE;
  return side === link.localSide ? member.localSide : 1 - member.localSide;
}

export class Bundles {
  private readonly byKey = new Map<string, Bundle>();
  /** A link whose negotiation was missed is in no known bundle, and has its own. */
  private readonly reassemblies = new WeakMap<Bundle | Link, Reassembly>();

  constructor(links: Links) {
    links.onRemoved.push((link) => this.leave(link));
  }

  /** Call after a link may have changed its phase. */
  review(link: Link): void {
    const isMember = link.phase === "network" && link.local.agreed?.multilink && link.remote.agreed?.multilink;
    if (!isMember) this.leave(link);
    else if (!link.bundle) this.join(link);
  }

  /** Returns a frame from its protocol field on, once it is whole. */
  reassemble(link: Link, side: number, fragment: Buffer, headerSize: number): Buffer | undefined {
    const owner = link.bundle ?? link;
    const reassembly = this.reassemblies.get(owner) ?? new Reassembly();
    this.reassemblies.set(owner, reassembly);
    return reassembly.add(Number(side === link.localSide), fragment, headerSize);
  }

  private join(link: Link): void {
    const shared = keyOf(link);
    const key = this.byKey.get(shared)?.members.length === MAX_MEMBERS ? String(link.ifIndex) : shared;
    const bundle = this.byKey.get(key) ?? new Bundle(key);
    this.byKey.set(key, bundle);
    // The network protocols belong to the bundle, and are not negotiated again for a new member.
    const newest = bundle.members.at(-1);
    if (newest) {
      link.beforeAddressing();
      link.local.takeAddressesOf(newest.local);
      link.remote.takeAddressesOf(newest.remote);
      link.holdsAddress = newest.holdsAddress;
    }
    bundle.members.push(link);
    link.bundle = bundle;
  }

  private leave(link: Link): void {
    const { bundle } = link;
    if (!bundle) return;
    link.bundle = undefined;
    bundle.members.splice(bundle.members.indexOf(link), 1);
    if (bundle.members.length === 0) this.byKey.delete(bundle.key);
  }
}
