// The protocols that the directory starts with.
import { BaseLayer } from "../../../engine/classifier.ts";
import { type DefaultRow, defaultRow, PRESET, rowKey } from "../../../snmp/control/saved-rows.ts";
import { text } from "../../../snmp/smi/conventions.ts";
import { MONITOR } from "../../rmon/conventions.ts";
import { protocolDir } from "./directory-mib.ts";
import { indexOfPath, NETWORKS, PARENTS, type Path, TRANSPORTS } from "./protocol-tree.ts";

export interface NamedProtocol {
  readonly name: string;
  /** A port counts over both IPv4 and IPv6. */
  readonly over: "ether" | keyof typeof TRANSPORTS;
  readonly number: number;
}

type Numbers = Readonly<Record<string, number>>;

// biome-ignore format: a compact list
const KNOWN: Readonly<Record<NamedProtocol["over"], Numbers>> = {
  ether: {
    arp: 0x0806, "wake-on-lan": 0x0842, rarp: 0x8035, appletalk: 0x809b, ipx: 0x8137, "flow-control": 0x8808,
    lacp: 0x8809, mpls: 0x8847, "mpls-multicast": 0x8848, "pppoe-discovery": 0x8863, pppoe: 0x8864, eapol: 0x888e,
    profinet: 0x8892, lldp: 0x88cc, macsec: 0x88e5, ptp: 0x88f7, cfm: 0x8902, fcoe: 0x8906, loopback: 0x9000,
  },
  tcp: {
    "ftp-data": 20, ftp: 21, ssh: 22, telnet: 23, smtp: 25, tacacs: 49, dns: 53, http: 80, kerberos: 88, pop3: 110,
    sunrpc: 111, msrpc: 135, "netbios-ssn": 139, imap: 143, bgp: 179, ldap: 389, https: 443, smb: 445, smtps: 465,
    modbus: 502, rtsp: 554, submission: 587, ipp: 631, ldaps: 636, ldp: 646, netconf: 830, "dns-tls": 853, rsync: 873,
    imaps: 993, pop3s: 995, mssql: 1433, oracle: 1521, mqtt: 1883, nfs: 2049, iscsi: 3260, mysql: 3306, rdp: 3389,
    sip: 5060, sips: 5061, postgresql: 5432, amqp: 5672, vnc: 5900, redis: 6379, kubernetes: 6443, "http-alt": 8080,
    "https-alt": 8443, kafka: 9092, mongodb: 27_017,
  },
  udp: {
    dns: 53, "dhcp-server": 67, "dhcp-client": 68, tftp: 69, kerberos: 88, ntp: 123, "netbios-ns": 137,
    "netbios-dgm": 138, snmp: 161, snmptrap: 162, "ptp-event": 319, "ptp-general": 320, quic: 443, ike: 500, syslog: 514,
    rip: 520, "dhcpv6-client": 546, "dhcpv6-server": 547, ldp: 646, openvpn: 1194, l2tp: 1701, radius: 1812,
    "radius-acct": 1813, ssdp: 1900, hsrp: 1985, netflow: 2055, "gtp-u": 2152, stun: 3478, bfd: 3784, "ipsec-nat": 4500,
    ipfix: 4739, vxlan: 4789, rtp: 5004, sip: 5060, mdns: 5353, llmnr: 5355, geneve: 6081, sflow: 6343, wireguard: 51_820,
  },
  sctp: { m3ua: 2905, diameter: 3868, s1ap: 36_412, ngap: 38_412 },
};

const SAPS: Numbers = { stp: 0x42, snap: 0xaa, ipx: 0xe0, netbeui: 0xf0, osi: 0xfe };
const OVER_BOTH: Numbers = { ipip: 4, ipv6: 41, gre: 47, esp: 50, ah: 51, eigrp: 88, ospf: 89, pim: 103, vrrp: 112 };
const OVER_IP: Readonly<Record<string, Numbers>> = {
  ip: { icmp: 1, igmp: 2, ...OVER_BOTH },
  ipv6: { icmpv6: 58, ...OVER_BOTH },
};

type Entry = { readonly name: string; readonly path: Path };

function entriesOf({ name, over, number }: NamedProtocol): Entry[] {
  if (over === "ether") return [{ name, path: [BaseLayer.EtherType, number] }];
  return Object.entries(NETWORKS).map(([network, type]) => ({
    name: `${network}.${over}.${name}`,
    path: [BaseLayer.EtherType, type, TRANSPORTS[over], number],
  }));
}

function knownEntries(): Entry[] {
  return [
    ...PARENTS,
    ...Object.entries(SAPS).map(([name, sap]) => ({ name: `llc.${name}`, path: [BaseLayer.Llc, sap] })),
    ...Object.entries(NETWORKS).flatMap(([network, type]) =>
      Object.entries(OVER_IP[network]).map(([name, protocol]) => ({
        name: `${network}.${name}`,
        path: [BaseLayer.EtherType, type, protocol],
      })),
    ),
    ...(["ether", "tcp", "udp", "sctp"] as const).flatMap((over) =>
      Object.entries(KNOWN[over]).flatMap(([name, number]) => entriesOf({ name, over, number })),
    ),
  ];
}

export const KNOWN_PROTOCOLS = knownEntries().map((entry) => ({ ...entry, index: indexOfPath(entry.path) }));

/** An added protocol that is already known comes later in the list, and so renames the known one. */
export function defaultDirectoryRows(added: readonly NamedProtocol[]): DefaultRow[] {
  return [
    ...KNOWN_PROTOCOLS.map(({ index }): DefaultRow => [rowKey(protocolDir, index), PRESET]),
    ...added
      .flatMap(entriesOf)
      .map(({ name, path }) => defaultRow(protocolDir, indexOfPath(path), { descr: text(name, 64), owner: MONITOR })),
  ];
}
