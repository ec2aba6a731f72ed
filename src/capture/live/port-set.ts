import { Failure, reasonOf } from "../../failure.ts";
import { addon, errnoName } from "../addon.ts";
import type { SinkOutput } from "../frame-sink.ts";
import type { LiveSpec, Report } from "../source.ts";
import { Total } from "../totals.ts";
import { jointLink } from "./joint-link.ts";
import type { KernelLink } from "./link.ts";
import { LinkReport } from "./link-report.ts";
import { type LiveSetup, SocketCell } from "./live-setup.ts";
import { ALL_INTERFACES, type Binding, PacketRing } from "./packet-ring.ts";
import { Port } from "./port.ts";
import { allToOne, byConversation, onlyPorts } from "./steering.ts";

const NO_FILTER = new ArrayBuffer(0);

const INSTEAD_OF_ANY =
  "it is libpcap's name for all interfaces, and would count a frame on each bridge, bond and VLAN that it crosses " +
  "(name the ports that ip link lists: -i eth0 -i eth1 for a source each, or -i eth0,eth1 for one; " +
  "or run: tcpdump -i any -U -w - | rmon-probe run -r -)";

function isEthernet(link: KernelLink | undefined): link is KernelLink {
  return link?.hasEthernetHeader === true && !link.isLoopback;
}

/**
 * A source's interfaces, and the ring that it keeps open on them. The socket of one port is bound to it. That of
 * several is bound to all interfaces and picks them with a filter, so that the frames of a tap's two directions come
 * in one ring, in the order of their arrival.
 */
export class PortSet {
  ring: PacketRing | undefined;
  readonly linkReport: LinkReport;
  private readonly ports: readonly Port[];
  /** The kernel's indexes in the socket's filter, if there are several ports. */
  private picked: readonly number[] | undefined;
  private lastComplaint = "";
  private isSpread = true;
  /** Of the workers that share a source, the first looks after its links, its offloads and its NICs' counts. */
  private readonly isFirst: boolean;

  /** `beforeClose` is the last chance to read a ring. */
  constructor(
    private readonly spec: LiveSpec,
    private readonly setup: LiveSetup,
    private readonly output: SinkOutput,
    private readonly report: Report,
    private readonly beforeClose: () => void,
  ) {
    this.ports = spec.ports.map((name) => new Port(name, output, report));
    this.linkReport = new LinkReport(spec.name, report);
    this.isFirst = !setup.fanout?.place;
  }

  /** Throws a Failure. A link that is down is none: its frames are counted once it comes up. */
  open(): void {
    const { socket } = this.setup;
    const binding = this.findLinks();
    if (!socket[SocketCell.WasOpened]) for (const port of this.ports) this.requireUsable(port);
    if (binding?.index !== socket[SocketCell.KernelIndex]) PacketRing.discard(socket);
    if (binding) this.openRing(binding);
    this.output.countLoss(Total.LostInProbe, this.ring?.skipUnfinished() ?? 0);
    this.admitFrames();
    this.update();
  }

  /** Whether the kernel shares the frames among the workers, or gives them all to one. */
  spread(isSpread: boolean): void {
    if (isSpread === this.isSpread) return;
    this.isSpread = isSpread;
    if (!this.setup.socket[SocketCell.IsMuted]) this.steer();
  }

  /** What must be asked for from time to time, since the kernel does not announce it. */
  poll(): void {
    if (!this.ring || this.setup.socket[SocketCell.IsMuted]) this.check();
    else for (const port of this.ports) port.poll(this.isFirst);
  }

  /** Catches up with a change that the kernel announced. The socket outlives a link flap, and is opened anew for a new interface. */
  check(): void {
    const binding = this.findLinks();
    if (this.ring && this.ring.link.index !== binding?.index) {
      this.beforeClose();
      this.ring.close();
      this.ring = undefined;
    }
    try {
      if (binding && !this.ring) this.openRing(binding);
      this.admitFrames();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error.message !== this.lastComplaint) this.report({ type: "log", level: "warn", message: error.message });
      this.lastComplaint = error.message;
    }
    this.update();
  }

  private get hasSeveral(): boolean {
    return this.ports.length > 1;
  }

  private findLinks(): Binding | undefined {
    for (const port of this.ports) port.findLink();
    return this.hasSeveral ? ALL_INTERFACES : this.ports[0].link;
  }

  private requireUsable({ name, link }: Port): void {
    if (!link) {
      throw new Failure(
        `cannot open ${name}: ${name === "any" ? INSTEAD_OF_ANY : "no such interface (ip link lists them)"}`,
      );
    }
    if (this.hasSeveral && !isEthernet(link)) {
      throw new Failure(`cannot open ${this.spec.name}: ${name} is no Ethernet port (give it a -i of its own)`);
    }
  }

  private openRing(binding: Binding): void {
    const { name, bufferBytes } = this.spec;
    const { socket, fanout } = this.setup;
    try {
      this.ring = new PacketRing(binding, bufferBytes, socket, fanout !== undefined || this.hasSeveral);
    } catch (error) {
      const reason =
        errnoName(error) === "EPERM"
          ? "permission denied (run as root, or with CAP_NET_RAW; see docs/mirror-port.md)"
          : `${reasonOf(error).toLowerCase()}${errnoName(error) === "ENOMEM" ? " (try a smaller --buffer-size)" : ""}`;
      throw new Failure(`cannot open ${name}: ${reason}`);
    }
    this.ring.onLongFrame = (kernelIndex, length, isOutgoing) => {
      for (const port of this.ports) if (port.link?.index === kernelIndex) port.onLongFrame(length, isOutgoing);
    };
  }

  private admitFrames(): void {
    const { ring } = this;
    const { socket } = this.setup;
    if (!ring) return;
    if (socket[SocketCell.IsMuted]) {
      // A socket cannot join its group while its interface is disabled.
      if (!this.hasSeveral && !this.ports[0].link?.isEnabled) return;
      this.joinFanout(ring);
      if (!this.hasSeveral) addon().setSocketFilter(ring.fd, NO_FILTER);
      socket[SocketCell.IsMuted] = 0;
    }
    if (this.hasSeveral) this.pickPorts(ring);
  }

  private joinFanout(ring: PacketRing): void {
    const { fanout } = this.setup;
    if (!fanout) return;
    try {
      // A group belongs to one interface, and that of an interface which has gone may still have members.
      addon().joinFanout(ring.fd, fanout.group + ring.link.index);
    } catch (error) {
      throw new Failure(
        `cannot share ${this.spec.name} among workers: ${reasonOf(error).toLowerCase()} (try --workers 1)`,
      );
    }
    this.steer();
  }

  private pickPorts({ fd }: PacketRing): void {
    const indexes = this.ports.flatMap(({ link }) => (isEthernet(link) ? link.index : []));
    if (indexes.join() === this.picked?.join()) return;
    const added = indexes.filter((index) => !this.picked?.includes(index));
    try {
      addon().setSocketFilter(fd, onlyPorts(indexes));
      for (const index of added) addon().makePromiscuous(fd, index);
      this.picked = indexes;
    } catch (error) {
      // A port that has just gone again is announced, which brings another check.
      if (errnoName(error) === "ENODEV") return;
      throw new Failure(`cannot open ${this.spec.name}: ${reasonOf(error).toLowerCase()}`);
    }
  }

  private steer(): void {
    if (!this.setup.fanout || !this.ring) return;
    addon().steerFanout(this.ring.fd, this.isSpread ? byConversation() : allToOne());
  }

  private isCaptured({ link }: Port): boolean {
    return this.hasSeveral ? link !== undefined && this.picked?.includes(link.index) === true : this.ring !== undefined;
  }

  private update(): void {
    const { ring, ports } = this;
    if (ring) {
      // A link that goes down leaves an error on the socket, which would end every later sleep at once.
      addon().clearError(ring.fd);
      for (const port of ports) port.readFeatures(this.isFirst);
      ring.portsWithFcs = ports.flatMap(({ link, keepsFcs }) => (link && keepsFcs ? link.index : []));
      ring.longestExpected = Math.min(...ports.map(({ longestFrame }) => longestFrame));
    }
    if (!this.isFirst) return;
    for (const port of ports) {
      port.tallyNic();
      port.readState(this.isCaptured(port));
    }
    this.linkReport.setState(jointLink(ports.map(({ name, state }) => ({ ...state, name }))));
  }
}
