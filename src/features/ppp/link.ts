import { vciOf, vpiOf } from "../../codec/atm/cell.ts";
import { formatMac, VLAN_MASK } from "../../codec/ethernet.ts";
import type { AuthProtocol } from "../../codec/ppp.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { type Oid, oid } from "../../snmp/wire/oid.ts";
import type { Sublayer } from "../interfaces/sublayers.ts";
import type { Bundle } from "./bundles.ts";
import { End } from "./end.ts";
import { PPP } from "./lcp-mib.ts";
import { octetsOf } from "./octets.ts";
import { Carrier, carrierOf, Encapsulation, NO_SESSION, Tally, withinCarrier } from "./worker/ppp-spec.ts";

/** RFC 1661's phases, and PPPoE's discovery before them. */
export type Phase = "dead" | "discovery" | "establish" | "authenticate" | "network" | "terminate";

/** How sure the probe is of which end is the concentrator's. */
export enum Evidence {
  Guess,
  Addressing,
  Authentication,
  Discovery,
}

/** A subscriber's line. */
export class Link implements Sublayer {
  /** By side. */
  readonly ends: readonly [End, End] = [new End(), new End()];
  localSide = 0;
  evidence = Evidence.Guess;
  /** Whether its frames say which end sent them. */
  isDirected = true;
  phase: Phase = "dead";
  /** When it last went up or down, in milliseconds on the data clock. */
  changedAt = 0;
  endedAt = Number.NEGATIVE_INFINITY;
  /** When an end last asked to configure it. */
  negotiatedAt = Number.NEGATIVE_INFINITY;
  /** The code of its latest PPPoE discovery packet. */
  lastDiscovery = 0;
  connections = 0;
  session = NO_SESSION;
  previousSession = NO_SESSION;
  concentrator = 0;
  encapsulation = Encapsulation.None;
  /** What the local end had the remote one authenticate with, once that is known. */
  authentication: AuthProtocol | undefined = undefined;
  /** Why it last failed or ended; empty once it works. */
  reason = "";
  /** The failure seen in this connection, which becomes `reason` if the link ends. */
  trouble: string | undefined = undefined;
  /** Whether the remote end's address is in use. */
  holdsAddress = false;
  /** The session in which the remote end got its address, and the address of the session before. */
  private addressSession = NO_SESSION;
  private earlier: { readonly session: number; readonly address: number } | undefined = undefined;
  bundle: Bundle | undefined = undefined;
  lastReport: Uint8Array | undefined = undefined;
  isDeclared = false;

  /**
   * `place` packs the carrier with the VLANs or the circuit (see `placeOf`). `client` is the subscriber's Ethernet
   * address, or 0 on other carriers.
   */
  constructor(
    readonly ifIndex: number,
    readonly source: DataSource,
    readonly place: number,
    public client: number,
  ) {}

  get local(): End {
    return this.ends[this.localSide];
  }

  get remote(): End {
    return this.ends[1 - this.localSide];
  }

  /**
   * The epoch (snmp/tree/epochs.ts) is the end whose counts are shown as received, since the counters jump when the
   * ends swap roles.
   */
  get epoch(): object {
    return this.isDirected ? this.remote : this;
  }

  /** As RFC 1471 has it: LCP is open. */
  get isUp(): boolean {
    return this.phase === "authenticate" || this.phase === "network";
  }

  get carrier(): Carrier {
    return carrierOf(this.place);
  }

  /** Frames whose direction is unknown count as received. */
  received(tally: Tally): number {
    return this.isDirected ? this.remote.sent(tally) : this.ends[0].sent(tally);
  }

  transmitted(tally: Tally): number {
    return this.isDirected ? this.local.sent(tally) : 0;
  }

  get ifType(): "ppp" {
    return "ppp";
  }

  get specific(): Oid {
    return oid(PPP);
  }

  get mtu(): number {
    return this.remote.mru;
  }

  get physAddress(): Uint8Array {
    return this.client ? octetsOf(this.client, 6) : EMPTY;
  }

  get counts(): Sublayer["counts"] {
    return {
      inFrames: this.received(Tally.Frames),
      inOctets: this.received(Tally.Octets),
      outFrames: this.transmitted(Tally.Frames),
      outOctets: this.transmitted(Tally.Octets),
    };
  }

  get errors(): number {
    const faults = [Tally.BadAddresses, Tally.BadControls, Tally.TooLongs, Tally.BadFcss];
    return faults.reduce((sum, fault) => sum + this.received(fault), 0);
  }

  get name(): string {
    const within = withinCarrier(this.place);
    if (this.carrier === Carrier.Serial) return `${this.source.name} ppp`;
    if (this.carrier === Carrier.Circuit) return `${this.source.name} ${vpiOf(within)}/${vciOf(within)}`;
    const vlans = [within >> 12, within & VLAN_MASK].filter((vlan) => vlan > 0);
    return `${[this.source.name, ...vlans].join(".")} ${formatMac(octetsOf(this.client, 6))}`;
  }

  roleOf(side: number): string {
    return side === this.localSide ? "the concentrator" : side === 1 - this.localSide ? "the subscriber" : "one end";
  }

  /** Marks `side` as the concentrator, unless there was better evidence before. */
  orient(side: number, evidence: Evidence): void {
    if (evidence < this.evidence) return;
    this.evidence = evidence;
    this.localSide = side;
  }

  enter(phase: Phase, time: number): void {
    const wasUp = this.isUp;
    this.phase = phase;
    if (this.isUp === wasUp) return;
    this.changedAt = time;
    if (this.isUp) this.connections++;
    else this.holdsAddress = false;
  }

  /** The first cause wins: a terminate request after a refused password is not why the link failed. */
  end(phase: "terminate" | "dead", reason: string, time: number): void {
    if (this.phase === "dead") return;
    if (this.phase !== "terminate") this.reason = this.trouble ?? reason;
    this.endedAt = time;
    this.enter(phase, time);
    this.forgetProgress();
  }

  /** Call before the remote end is given an address. */
  beforeAddressing(): void {
    const { address } = this.remote;
    if (address && this.addressSession !== this.session) this.earlier = { session: this.addressSession, address };
    this.addressSession = this.session;
  }

  /** A session has turned out to be alive, and so still has the address that it was given. */
  revive(session: number, time: number): void {
    const { earlier } = this;
    this.session = session;
    this.works();
    this.enter("network", time);
    if (earlier?.session === session && session !== this.addressSession) {
      this.beforeAddressing();
      this.remote.address = earlier.address;
    }
    this.holdsAddress = session === this.addressSession && this.remote.address !== undefined;
  }

  fail(reason: string): void {
    this.reason = this.trouble = reason;
  }

  works(): void {
    this.reason = "";
    this.trouble = undefined;
  }

  /** Before a new negotiation. */
  forgetProgress(): void {
    this.trouble = undefined;
    for (const end of this.ends) {
      if (end.request) end.request.isAcknowledged = false;
      end.challenge = end.ipcp = undefined;
      end.unansweredEchoes = 0;
      end.echoAt = undefined;
    }
  }
}
