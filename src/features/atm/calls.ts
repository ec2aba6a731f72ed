// The calls, parties and PVCs of an ATM link.

/** By the numbers of the MIB. */
export enum ServiceClass {
  CbrAndVbr = 1,
  AbrAndUbr = 2,
}

/** The far end of a call: its called party, or one leaf of a point-to-multipoint call. */
export interface Party {
  readonly address: Uint8Array | undefined;
  /** Orders attempts over all links, so that a collection knows which it has seen from their start. */
  readonly serial: number;
  /** This and the other times are milliseconds on the data clock. */
  readonly attemptedAt: number;
  isEstablished: boolean;
  /** The connection time that has been counted for it. */
  seconds: number;
}

/** The owner of a circuit: a call, or a configured PVC. */
export interface Connection {
  readonly serviceClass: ServiceClass;
  readonly calling: Uint8Array | undefined;
  /** The direction in which the calling party sends. */
  readonly direction: number;
  /** By endpoint reference. */
  readonly parties: Map<number, Party>;
  /** The party of the SETUP. It may have been dropped since. */
  readonly first: Party;
  /** Cells, forward and backward, that are not yet in the tables; and the ticks at which the first of them came. */
  readonly cells: [number, number];
  cellTicks: number;
}

export interface Call extends Connection {
  /** Its signalling channel, the side that chose its reference, and that reference. */
  readonly key: number;
  readonly signallingVpi: number;
  circuit: number | undefined;
  state: "calling" | "established" | "releasing";
  /** When it entered that state. */
  since: number;
  seconds: number;
}

/** What happens on a link. `party` is undefined where the call as a whole is meant. */
export interface LinkListener {
  attempted(call: Connection, party: Party): void;
  established(call: Connection, party: Party, time: number): void;
  lasted(call: Connection, party: Party | undefined, seconds: number): void;
  /** `owner` is undefined for the cells of circuits that have none. */
  carried(owner: Connection | undefined, forward: number, backward: number, ticks: number): void;
}

let lastSerial = 0;

export function latestSerial(): number {
  return lastSerial;
}

export function newParty(address: Uint8Array | undefined, attemptedAt: number): Party {
  return { address, attemptedAt, serial: ++lastSerial, isEstablished: false, seconds: 0 };
}
