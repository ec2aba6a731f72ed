// The counts of a source that the interface MIBs define. SNMP and sFlow must give the same.
import { Total } from "../../capture/totals.ts";

export function unicastFrames(totals: BigUint64Array): bigint {
  return totals[Total.Frames] - totals[Total.BadFrames] - totals[Total.Broadcast] - totals[Total.Multicast];
}

export function discards(totals: BigUint64Array): bigint {
  return totals[Total.LostInNic] + totals[Total.LostInKernel] + totals[Total.LostInProbe];
}

export function fcsErrors(totals: BigUint64Array): bigint {
  return totals[Total.CrcErrors] - totals[Total.AlignmentErrors];
}

/** frameTooLongs counts errors (RFC 3635), so it leaves out a long frame that counts as good. */
export function frameTooLongs(totals: BigUint64Array, strictLengths: boolean): bigint {
  return totals[Total.Jabbers] + (strictLengths ? totals[Total.Oversize] : 0n);
}
