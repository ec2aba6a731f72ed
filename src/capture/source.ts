// What a source is to the rest of the probe.
import type { TunnelPorts } from "./decapsulator.ts";
import type { FileSpec } from "./file-spec.ts";
import type { Frame } from "./frame.ts";
import type { Medium } from "./link-types.ts";

/** Plain data, so that it can be posted to the source's worker. */
export type SourceSpec = (LiveSpec | FileSpec | DemoSpec | DatagramSpec) & {
  /** Undefined for a file, until it has been looked at, and for a pipe, which says so itself. */
  readonly medium?: Medium;
  readonly pseudowire?: Pseudowire;
  /** In bits per second. It overrides what the NIC says; files and virtual ports have none of their own. */
  readonly linkSpeed?: number;
};

/** ATM cells inside Ethernet frames (RFC 4717). */
export interface Pseudowire {
  /** For direction 0, and for direction 1. */
  readonly labels: readonly number[];
  readonly hasControlWord: boolean;
}

export const BACKENDS = ["afpacket", "pcap"] as const;
export type Backend = (typeof BACKENDS)[number];

export interface LiveSpec {
  readonly kind: "live";
  /** As it was given: "eth1", or "eth1,eth2". */
  readonly name: string;
  /** The interfaces in that name. Several are the ports of a tap. */
  readonly ports: readonly string[];
  /** Where remote mirrors would arrive. The mirror's health is judged by what is inside, even without --decap. */
  readonly tunnels: TunnelPorts | undefined;
  readonly backend: Backend;
  /** The size of the kernel's ring. */
  readonly bufferBytes: number;
}

export interface DatagramSpec {
  readonly kind: "datagrams";
  /** For direction 0, and perhaps for direction 1. */
  readonly listen: readonly { readonly address: string; readonly port: number }[];
}

interface DemoSpec {
  readonly kind: "demo";
  readonly speed: number;
}

export interface LinkState {
  readonly isEnabled: boolean;
  readonly status: "up" | "down" | "notPresent";
  /** 0 if it is not known. */
  readonly bitsPerSecond: number;
  readonly duplex: "unknown" | "halfDuplex" | "fullDuplex";
  readonly mtu: number;
  readonly address: Uint8Array;
  readonly hasConnector: boolean;
  /** Of a source that has several ports: each one's own state. */
  readonly ports?: readonly (LinkState & { readonly name: string })[];
}

/** What a file is taken to be on: an Ethernet that is up, with no port of its own. */
export const VIRTUAL_LINK: LinkState = {
  isEnabled: true,
  status: "up",
  bitsPerSecond: 0,
  duplex: "unknown",
  mtu: 1500,
  address: new Uint8Array(0),
  hasConnector: false,
};

export type MirrorHealth = "unknown" | "working" | "noFrames" | "noUnicast" | "oneDirection";

/** What one capture worker makes of the frames that it has seen lately. */
export interface MirrorView {
  readonly health: MirrorHealth;
  /** Hashes of conversations that it saw no reply to. A reply, which another worker may have seen, has the negative. */
  readonly unanswered: Int32Array;
}

/** Something that makes the counts wrong, and that the user can put right. It is logged once. */
export interface Notice {
  readonly code: "mtuTooSmall" | "senderMerges";
  readonly title: string;
  readonly advice: string;
}

/** Offloads that were switched off on an interface, and are to be restored. */
export interface ChangedOffloads {
  readonly name: string;
  readonly kernelIndex: number;
  readonly features: readonly string[];
}

/** What a source tells the main thread. */
export type SourceEvent =
  | { readonly type: "open" }
  | { readonly type: "link"; readonly link: LinkState }
  | { readonly type: "health"; readonly view: MirrorView }
  | { readonly type: "notice"; readonly notice: Notice }
  | { readonly type: "offloads"; readonly changed: ChangedOffloads }
  | { readonly type: "log"; readonly level: "info" | "warn"; readonly message: string };

export type Report = (event: SourceEvent) => void;

/** A source inside its worker. It lets the worker's event loop turn often, which is when commands arrive. */
export interface Source {
  /** Settles when there are no more frames. Rejects with a Failure if they cannot be read. */
  run(): Promise<void>;
  /** When the frame that is being recorded arrived: milliseconds on the data clock. */
  timeOf(frame: Frame): number;
  /** Records the frames that have arrived but still wait in a buffer: they belong before a barrier. */
  catchUp?(): void;
  /** For a source that several workers share: whether they all get frames, or only one does. */
  spread?(isSpread: boolean): void;
  /** Gives up what would outlast the worker. */
  close?(): Promise<void>;
}
