import type { Random } from "../../random.ts";
import type { Host, Path, Station, Wire } from "./wire.ts";

/**
 * What some stations do, as the probe sees it. A script yields the microseconds until its next frame, and writes
 * exactly that frame to the wire when it is resumed.
 */
export type Script = Generator<number, void, void>;

export interface Stage {
  readonly wire: Wire;
  readonly random: Random;
}

export interface Parties {
  readonly client: Station;
  readonly server: Host;
  /** If the client asks DNS for the server's name before each connection. */
  readonly resolver?: { lookUp(host: Host, afterUs: number): Script };
}

/** The time of a full frame on Fast Ethernet. */
export const SEND_US = 123;
const FIRST_DYNAMIC_PORT = 49_152;

/** From half of the mean to one and a half times it. */
export function around(random: Random, mean: number): number {
  return Math.round(mean * (0.5 + random.fraction()));
}

/** Gives the client a new port. */
export function choosePorts(random: Random, toServer: Path, toClient: Path, serverPort: number): void {
  toServer.sourcePort = toClient.destinationPort = FIRST_DYNAMIC_PORT + random.below(0x10000 - FIRST_DYNAMIC_PORT);
  toServer.destinationPort = toClient.sourcePort = serverPort;
}
