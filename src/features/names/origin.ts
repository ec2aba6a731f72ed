/** Where a name comes from. */
export enum Origin {
  Config,
  Dhcp,
  /** The DHCP server's name for a client that has given none. */
  DhcpServer,
  Mdns,
  Llmnr,
  Netbios,
  Dns,
}

/** By Origin. */
export const ORIGIN_NAMES = ["config", "dhcp", "dhcp", "mdns", "llmnr", "netbios", "dns"] as const;

export type NameSource = (typeof ORIGIN_NAMES)[number];
