import type { LinkState } from "../source.ts";

/**
 * The state of a source, from those of its ports. Like a bond, it is up while any port is, and its speed is the sum of
 * theirs. So on a tap, utilization is that of both directions together.
 */
export function jointLink(ports: readonly (LinkState & { readonly name: string })[]): LinkState {
  const { name: _, ...first } = ports[0];
  if (ports.length === 1) return first;
  const up = ports.filter(({ status }) => status === "up");
  const speeds = up.map(({ bitsPerSecond }) => bitsPerSecond);
  const isPresent = ports.some(({ status }) => status !== "notPresent");
  return {
    isEnabled: ports.some(({ isEnabled }) => isEnabled),
    status: up.length > 0 ? "up" : isPresent ? "down" : "notPresent",
    bitsPerSecond: speeds.includes(0) ? 0 : speeds.reduce((sum, speed) => sum + speed, 0),
    duplex: up.length > 0 && up.every(({ duplex }) => duplex === up[0].duplex) ? up[0].duplex : "unknown",
    mtu: Math.min(...ports.map(({ mtu }) => mtu)),
    address: first.address,
    hasConnector: ports.some(({ hasConnector }) => hasConnector),
    ports,
  };
}
