import { networkInterfaces } from "node:os";
import { type Endpoint, isIPv6Endpoint, isLoopback, isWildcard } from "../../snmp/wire/endpoint.ts";

const LINK_LOCAL = /^(169\.254\.|fe[89ab].:)/i;

/** The addresses on which one `--listen` answers. The machine's come in the kernel's order, loopback's first. */
function answeringAt(endpoint: Endpoint): Endpoint[] {
  if (!isWildcard(endpoint)) return [endpoint];
  return Object.values(networkInterfaces())
    .flatMap((addresses = []) => addresses.map(({ address }) => ({ address, port: endpoint.port })))
    .filter((each) => isIPv6Endpoint(each) === isIPv6Endpoint(endpoint));
}

/** The first address on which the agent answers and that other machines can reach; failing that, the first at all. */
export function chooseAgentAddress(listen: readonly Endpoint[]): string | undefined {
  const candidates = listen.flatMap(answeringAt);
  return (candidates.find((each) => !isLoopback(each) && !LINK_LOCAL.test(each.address)) ?? candidates.at(0))?.address;
}
