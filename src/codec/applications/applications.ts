// The applications that the probe knows, and their usual ports.

interface Application {
  readonly tcp?: readonly number[];
  readonly udp?: readonly number[];
  /**
   * The transports over which a flow of it may open with nothing that a signature knows: ciphertext, free text, or
   * the middle of a long session. An unknown payload is then no evidence against the port.
   */
  readonly opaqueOver?: readonly ("tcp" | "udp")[];
}

const APPLICATIONS = {
  tls: { tcp: [443, 465, 563, 636, 853, 989, 990, 993, 995, 3269, 5061, 5671, 8443, 8883] },
  quic: { udp: [443, 853], opaqueOver: ["udp"] },
  dtls: { udp: [5684], opaqueOver: ["udp"] },
  http: { tcp: [80, 3128, 8080] },
  http2: {},
  dns: { tcp: [53], udp: [53] },
  mdns: { udp: [5353] },
  llmnr: { tcp: [5355], udp: [5355] },
  netbios: { tcp: [139], udp: [137, 138] },
  ssdp: { udp: [1900] },
  dhcp: { udp: [67, 68] },
  dhcpv6: { udp: [546, 547] },
  ntp: { udp: [123] },
  snmp: { udp: [161, 162] },
  syslog: { tcp: [601], udp: [514], opaqueOver: ["tcp", "udp"] },
  ssh: { tcp: [22] },
  telnet: { tcp: [23], opaqueOver: ["tcp"] },
  rdp: { tcp: [3389], udp: [3389], opaqueOver: ["udp"] },
  vnc: { tcp: [5900, 5901] },
  smb: { tcp: [445] },
  nfs: { tcp: [2049], udp: [2049] },
  rpc: { tcp: [111], udp: [111] },
  kerberos: { tcp: [88], udp: [88] },
  ldap: { tcp: [389, 3268], udp: [389] },
  ftp: { tcp: [21] },
  tftp: { udp: [69] },
  smtp: { tcp: [25, 587] },
  imap: { tcp: [143] },
  pop3: { tcp: [110] },
  sip: { tcp: [5060], udp: [5060] },
  rtp: { udp: [5004] },
  rtcp: { udp: [5005] },
  rtsp: { tcp: [554, 8554] },
  stun: { tcp: [3478], udp: [3478] },
  wireguard: { udp: [51_820] },
  openvpn: { tcp: [1194], udp: [1194], opaqueOver: ["udp"] },
  ipsec: { udp: [500, 4500], opaqueOver: ["udp"] },
  bittorrent: { tcp: [6881], udp: [6881], opaqueOver: ["tcp", "udp"] },
  mysql: { tcp: [3306] },
  postgresql: { tcp: [5432] },
  mssql: { tcp: [1433] },
  mongodb: { tcp: [27_017] },
  redis: { tcp: [6379], opaqueOver: ["tcp"] },
  mqtt: { tcp: [1883] },
  amqp: { tcp: [5672] },
  modbus: { tcp: [502], udp: [502] },
} satisfies Record<string, Application>;

export type ApplicationName = keyof typeof APPLICATIONS;

const isName = (text: string): text is ApplicationName => text in APPLICATIONS;

/** Without the user's own names. */
export const APPLICATION_NAMES: readonly ApplicationName[] = Object.keys(APPLICATIONS).filter(isName);

export const NO_APPLICATION = 0;

/** From 1. It changes with the table, so it must not be saved or exported. */
export function idOf(name: ApplicationName): number {
  return APPLICATION_NAMES.indexOf(name) + 1;
}

export function isOpaque(name: ApplicationName, over: "tcp" | "udp"): boolean {
  const { opaqueOver = [] }: Application = APPLICATIONS[name];
  return opaqueOver.includes(over);
}

export function portsOf(name: ApplicationName, over: "tcp" | "udp"): readonly number[] {
  const application: Application = APPLICATIONS[name];
  return application[over] ?? [];
}
