import { Failure, reasonOf } from "../../failure.ts";
import { addon, errnoName } from "../addon.ts";
import type { RecordWriter } from "../record-writer.ts";
import { Total } from "../records.ts";
import { type LinkState, type LiveSpec, type Report, VIRTUAL_LINK } from "../source.ts";
import { activeFeatures, speedAndDuplex } from "./ethtool.ts";
import { type KernelLink, queryLink } from "./link.ts";
import { LinkReport } from "./link-report.ts";
import { type LiveSetup, SocketCell } from "./live-setup.ts";
import { tallyNicCounts } from "./nic-tally.ts";
import { switchOffMerging } from "./offloads.ts";
import { PacketRing } from "./packet-ring.ts";
import { allToOne, byConversation } from "./steering.ts";

/** An interface, known by its name. It keeps a ring open on whichever kernel interface has that name. */
export class Port {
  ring: PacketRing | undefined;
  readonly linkReport: LinkReport;
  private link: KernelLink | undefined;
  private deliversBadFrames = false;
  private lastComplaint = "";
  private isSpread = true;
  /** Of the workers that share an interface, the first looks after its link, its offloads and its NIC's counts. */
  private readonly isFirst: boolean;

  /** `beforeClose` is the last chance to read a ring. */
  constructor(
    private readonly spec: LiveSpec,
    private readonly setup: LiveSetup,
    private readonly output: RecordWriter,
    private readonly report: Report,
    private readonly beforeClose: () => void,
  ) {
    this.linkReport = new LinkReport(spec.name, report);
    this.isFirst = !setup.fanout?.place;
  }

  /** Throws a Failure. A link that is down is none: its frames are counted once it comes up. */
  open(): void {
    const { socket } = this.setup;
    const link = queryLink(this.spec.name);
    const isRestart = socket[SocketCell.KernelIndex] !== 0;
    if (!link && !isRestart) throw new Failure(`cannot open ${this.spec.name}: no such interface (ip link lists them)`);
    if (link?.index !== socket[SocketCell.KernelIndex]) PacketRing.discard(socket);
    if (link) this.openRing(link);
    this.output.countLoss(Total.LostInProbe, this.ring?.skipUnfinished() ?? 0);
    if (link) this.joinFanout(link);
    this.update(link);
  }

  /** Whether the kernel shares the frames among the workers, or gives them all to one. */
  spread(isSpread: boolean): void {
    if (isSpread === this.isSpread) return;
    this.isSpread = isSpread;
    this.steer();
  }

  /** What must be asked for from time to time, since the kernel does not announce it. */
  poll(): void {
    if (!this.ring || this.setup.socket[SocketCell.IsMuted]) this.check();
    else if (this.isFirst) this.tallyNic(queryLink(this.spec.name));
  }

  /** Catches up with a change that the kernel announced. The socket outlives a link flap, and is opened anew for a new interface. */
  check(): void {
    const link = queryLink(this.spec.name);
    if (this.ring && this.ring.link.index !== link?.index) {
      this.beforeClose();
      this.ring.close();
      this.ring = undefined;
    }
    try {
      if (link && !this.ring) this.openRing(link);
      if (link) this.joinFanout(link);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error.message !== this.lastComplaint) this.report({ type: "log", level: "warn", message: error.message });
      this.lastComplaint = error.message;
    }
    this.update(link);
  }

  private openRing(link: KernelLink): void {
    const { name, bufferBytes } = this.spec;
    try {
      this.ring = new PacketRing(link, bufferBytes, this.setup.socket, this.setup.fanout !== undefined);
    } catch (error) {
      const reason =
        errnoName(error) === "EPERM"
          ? "permission denied (run as root, or with CAP_NET_RAW; see docs/mirror-port.md)"
          : `${reasonOf(error).toLowerCase()}${errnoName(error) === "ENOMEM" ? " (try a smaller --buffer-size)" : ""}`;
      throw new Failure(`cannot open ${name}: ${reason}`);
    }
    if (this.isFirst && !link.isLoopback) switchOffMerging(name, link.index, this.report);
  }

  /** A socket cannot join while its interface is disabled. */
  private joinFanout(link: KernelLink): void {
    const { fanout, socket } = this.setup;
    if (!fanout || !this.ring || !socket[SocketCell.IsMuted] || !link.isEnabled) return;
    try {
      // A group belongs to one interface, and that of an interface which has gone may still have members.
      addon().joinFanout(this.ring.fd, fanout.group + link.index);
    } catch (error) {
      throw new Failure(
        `cannot share ${this.spec.name} among workers: ${reasonOf(error).toLowerCase()} (try --workers 1)`,
      );
    }
    socket[SocketCell.IsMuted] = 0;
    this.steer();
  }

  private steer(): void {
    const { fanout, socket } = this.setup;
    if (!fanout || !this.ring || socket[SocketCell.IsMuted]) return;
    addon().steerFanout(this.ring.fd, this.isSpread ? byConversation() : allToOne());
  }

  private update(link: KernelLink | undefined): void {
    const { ring } = this;
    if (link && ring) {
      // A link that goes down leaves an error on the socket, which would end every later sleep at once.
      addon().clearError(ring.fd);
      const features = activeFeatures(this.spec.name);
      ring.keepsFcs = features.includes("rx-fcs");
      this.deliversBadFrames = features.includes("rx-all");
    }
    if (!this.isFirst) return;
    this.tallyNic(link);
    this.linkReport.setState(this.stateOf(link));
  }

  private tallyNic(link: KernelLink | undefined): void {
    if (link && this.link?.index === link.index) {
      tallyNicCounts(this.output, this.link.counts, link.counts, this.deliversBadFrames);
    }
    this.link = link;
  }

  private stateOf(link: KernelLink | undefined): LinkState {
    if (!link) return { ...(this.linkReport.state ?? VIRTUAL_LINK), status: "notPresent" };
    const { isEnabled, mtu, address } = link;
    const status = isEnabled && link.hasCarrier && this.ring ? "up" : "down";
    return { isEnabled, status, mtu, address, ...speedAndDuplex(this.spec.name), hasConnector: !link.isVirtual };
  }
}
