// Which end of a flow is the server, when no SYN says so.

const SYSTEM_PORTS = 1024;

/** Ports on which servers listen, and which clients seldom send from. */
const COMMON_SYSTEM_PORTS = [
  21, 22, 23, 25, 53, 67, 69, 80, 88, 110, 111, 123, 135, 139, 143, 161, 162, 179, 389, 443, 445, 465, 502, 514, 547,
  554, 587, 636, 853, 873, 993, 995,
];
const COMMON_USER_PORTS = [
  1080, 1194, 1433, 1521, 1701, 1723, 1812, 1813, 1883, 1900, 1935, 2049, 2055, 3128, 3260, 3306, 3389, 3478, 4500,
  4739, 4789, 5060, 5061, 5222, 5353, 5355, 5432, 5672, 5900, 6081, 6343, 6379, 8080, 8443, 8883, 9100, 11211, 27017,
];

/** An NFS client sends from a system port to 2049, so being listed counts for more than being below 1024. */
const RANKS = new Uint8Array(1 << 16).fill(1, 1, SYSTEM_PORTS);
for (const port of COMMON_USER_PORTS) RANKS[port] = 2;
for (const port of COMMON_SYSTEM_PORTS) RANKS[port] = 3;

/** If neither port is better known than the other, the first sender is the client. */
export function isFromServer(sourcePort: number, destinationPort: number): boolean {
  return RANKS[sourcePort] > RANKS[destinationPort];
}
