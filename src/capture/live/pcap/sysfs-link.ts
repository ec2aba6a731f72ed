// libpcap says nothing of a link but whether it can be opened. Linux says more, in files.
import { existsSync, readFileSync } from "node:fs";
import { type LinkState, VIRTUAL_LINK } from "../../source.ts";

const INTERFACES = "/sys/class/net";
const IFF_UP = 0x1;

/** Undefined where the system does not say. */
export function sysfsLink(name: string): LinkState | undefined {
  // "any" is libpcap's own name for all interfaces.
  if (name === "any" || !existsSync(INTERFACES)) return undefined;
  const read = (file: string): string => {
    try {
      return readFileSync(`${INTERFACES}/${name}/${file}`, "latin1").trim();
    } catch {
      // Several cannot be read while the link is down.
      return "";
    }
  };
  const flags = read("flags");
  if (flags === "") return { ...VIRTUAL_LINK, status: "notPresent" };
  const duplex = read("duplex");
  const address = Buffer.from(read("address").replaceAll(":", ""), "hex");
  return {
    isEnabled: (Number(flags) & IFF_UP) !== 0,
    status: read("carrier") === "1" ? "up" : "down",
    bitsPerSecond: Math.max(Number(read("speed")), 0) * 1e6,
    duplex: duplex === "full" || duplex === "half" ? `${duplex}Duplex` : "unknown",
    mtu: Number(read("mtu")),
    address: Uint8Array.from(address.some((octet) => octet !== 0) ? address : []),
    hasConnector: existsSync(`${INTERFACES}/${name}/device`),
  };
}
