import { formatIPv4 } from "../../codec/ip-address.ts";
import { formatAccMap } from "../../codec/ppp.ts";
import type { End } from "./end.ts";
import { Tally } from "./worker/ppp-spec.ts";

/** The options are about the frames that this end receives. What was not seen is null. */
interface EndSummary {
  readonly name: string;
  readonly outcome: End["outcome"];
  readonly address: string | null;
  readonly interfaceId: string | null;
  readonly mru: number;
  readonly accMap: string;
  readonly magicNumber: number | null;
  readonly protocolCompression: boolean;
  readonly addressCompression: boolean;
  /** What it sent. Without a direction, all is with the remote end. */
  readonly frames: number;
  readonly octets: number;
}

export function summariseEnd(end: End, sent: (tally: Tally) => number): EndSummary {
  return {
    name: end.name,
    outcome: end.outcome,
    address: end.address ? formatIPv4(end.address) : null,
    interfaceId: end.interfaceId || null,
    mru: end.mru,
    accMap: formatAccMap(end.accMap),
    magicNumber: end.agreed?.magic ?? null,
    protocolCompression: end.agreed?.compressesProtocol ?? false,
    addressCompression: end.agreed?.compressesAddress ?? false,
    frames: sent(Tally.Frames),
    octets: sent(Tally.Octets),
  };
}
