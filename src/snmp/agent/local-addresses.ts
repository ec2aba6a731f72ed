// The addresses that a wildcard stands for.
import { readFileSync } from "node:fs";
import { isIPv4 } from "node:net";
import { networkInterfaces } from "node:os";

/** Debian gives the host name the first, and systemd's nss-myhostname the second. */
const HOST_NAME_ADDRESSES = ["127.0.1.1", "127.0.0.2"];
/** Each takes a socket. */
const MAX_LOOPBACK_ALIASES = 64;

export function interfaceAddresses(wantsIPv6: boolean): string[] {
  return Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family }) => (family === "IPv6") === wantsIPv6)
      .map(({ address, scopeid }) => (scopeid ? `${address}%${name}` : address)),
  );
}

function hostsFile(): string {
  try {
    return readFileSync("/etc/hosts", "latin1");
  } catch {
    return "";
  }
}

/** Linux takes all of 127.0.0.0/8 as its own, though the interface lists one address. These are the ones with names. */
export function loopbackAliases(): string[] {
  const named = (hostsFile().match(/(?<=^[ \t]*)127\.[\d.]+/gm) ?? []).filter((address) => isIPv4(address));
  return [...new Set([...HOST_NAME_ADDRESSES, ...named])].slice(0, MAX_LOOPBACK_ALIASES);
}
