import { Ethernet } from "../../codec/ethernet.ts";
import { Failure } from "../../failure.ts";
import { addon } from "../addon.ts";
import { queryLink } from "./link.ts";

/** Sends a frame on each of a source's ports that is up, from that port's own address. Throws if one fails. */
export function sendOnPorts(names: readonly string[], frame: Uint8Array): void {
  const links = names.flatMap((name) => queryLink(name) ?? []);
  if (links.length === 0) throw new Failure("there is no such interface");
  const up = links.filter(({ hasCarrier }) => hasCarrier);
  // With none up, the kernel gives the reason.
  for (const { index, address } of up.length > 0 ? up : links) {
    const copy = Uint8Array.from(frame);
    if (address.length === Ethernet.AddressSize) copy.set(address, Ethernet.Source);
    addon().sendFrame(index, copy.buffer);
  }
}
