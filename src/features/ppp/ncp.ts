// Tracks the network control protocols: IPCP (RFC 1332, and RFC 1877 for DNS) and IPV6CP (RFC 5072).

import { Code, IpcpOption, numberIn, type Packet, parseOptions } from "../../codec/ppp.ts";
import type { End, IpcpRequest } from "./end.ts";
import { Evidence, type Link } from "./link.ts";
import { NO_SIDE } from "./worker/ppp-spec.ts";

const INTERFACE_ID = 1;
const INTERFACE_ID_SIZE = 8;
/** Shared, since only a line without directions needs more of a request once it is acknowledged. */
const ACKNOWLEDGED: IpcpRequest = { id: -1, address: undefined, isAcknowledged: true };

/** Without a direction: an end that asks to be given something is the remote one, as is the first to speak. */
function requester(link: Link, address: number | undefined, isAsking: boolean): End {
  const { local, remote } = link;
  if (isAsking && remote.ipcp?.address && !remote.ipcp.offered && !local.ipcp && remote.ipcp.address !== address) {
    local.ipcp = remote.ipcp;
    if (local.ipcp.isAcknowledged) local.address = local.ipcp.address;
  }
  const isRemote = isAsking || !remote.ipcp || remote.ipcp.address === address || remote.ipcp.offered === address;
  return isRemote ? remote : local;
}

/** Returns false for a malformed packet. */
export function trackIpcp(link: Link, side: number, { code, id, data }: Packet, time: number): boolean {
  if (code === Code.TerminateRequest) link.holdsAddress = false;
  if (code < Code.ConfigureRequest || code > Code.ConfigureReject) return true;
  const options = parseOptions(data);
  if (!options) return false;
  const address = numberIn(options.get(IpcpOption.Address), 4);
  if (code === Code.ConfigureRequest) {
    if (side !== NO_SIDE && address === 0) link.orient(1 - side, Evidence.Addressing);
    const end = side !== NO_SIDE ? link.ends[side] : requester(link, address, address === 0);
    end.ipcp = { id, address, isAcknowledged: false, offered: end.ipcp?.offered };
    return true;
  }

  const waiting = (side === NO_SIDE ? [link.remote, link.local] : [link.ends[1 - side]]).filter(
    ({ ipcp }) => ipcp?.id === id && !ipcp.isAcknowledged,
  );
  const end =
    code === Code.ConfigureNak
      ? waiting.at(0)
      : waiting.find(({ ipcp }) => (address ?? ipcp?.address) === ipcp?.address);
  if (!end?.ipcp) return true;
  if (code === Code.ConfigureNak) end.ipcp.offered = address ?? end.ipcp.offered;
  else if (code === Code.ConfigureReject) {
    if (address === 0) link.fail(`${link.roleOf(1 - link.ends.indexOf(end))} had no address to give`);
  } else {
    end.ipcp = link.isDirected ? ACKNOWLEDGED : { ...end.ipcp, isAcknowledged: true };
    if (end === link.remote) link.beforeAddressing();
    end.address = address || undefined;
    end.primaryDns = numberIn(options.get(IpcpOption.PrimaryDns), 4);
    end.secondaryDns = numberIn(options.get(IpcpOption.SecondaryDns), 4);
    link.enter("network", time);
    link.holdsAddress = link.remote.ipcp?.isAcknowledged === true;
    if (link.ends.every(({ ipcp }) => ipcp?.isAcknowledged)) link.works();
  }
  return true;
}

/** Returns false for a malformed packet. */
export function trackIpv6cp(link: Link, side: number, { code, data }: Packet, time: number): boolean {
  if (code !== Code.ConfigureAck) return true;
  const options = parseOptions(data);
  const value = options?.get(INTERFACE_ID);
  if (value?.length !== INTERFACE_ID_SIZE) return options !== undefined && !value;
  const id = value.toString("hex");
  const { local, remote } = link;
  const end = side !== NO_SIDE ? link.ends[1 - side] : [id, ""].includes(remote.interfaceId) ? remote : local;
  end.interfaceId = id;
  link.enter("network", time);
  if (!link.trouble) link.works();
  return true;
}
