// Who is on the demo's network. Its IP addresses are private or for documentation, also those of well-known services.
import { randomOctets } from "../../codec/builders/hello-builder.ts";
import { halfWords, ipv4Address, mac } from "../../codec/frame-builder.ts";
import type { Random } from "../../random.ts";
import type { Host } from "./wire.ts";

const numbered = (role: string, count: number): string[] => Array.from({ length: count }, (_, i) => `${role}-${i + 1}`);

/** From 10.0.10.100 up. */
const DESKS = [
  ...["reception-pc", "design-mac", "meeting-room-pc", "purchasing-pc", "accounts-pc", "warehouse-pc"],
  ...numbered("sales-laptop", 10),
  ...numbered("support-pc", 8),
  ...numbered("dev-laptop", 8),
  ...numbered("training-pc", 4),
];
const PHONES = numbered("desk-phone", 8);

// biome-ignore format: several names a line
const SITES = [
  "outlook.office.com", "github.com", "app.slack.com", "example.sharepoint.com", "login.salesforce.com", "www.dropbox.com",
  "www.linkedin.com", "www.figma.com", "example.atlassian.net", "audio.scdn.co", "www.bbc.co.uk", "www.amazon.com",
  "download.windowsupdate.com", "registry.npmjs.org", "example.zendesk.com", "web.whatsapp.com", "www.reddit.com",
  "stackoverflow.com", "www.notion.so", "www.example.org",
];
// biome-ignore format: several names a line
const IPV6_SITES = ["www.google.com", "docs.google.com", "en.wikipedia.org", "mail.google.com", "www.facebook.com"];

const PEERS = 4;
const DESK_VENDORS = ["f8:bc:12", "3c:22:fb", "54:e1:ad", "3c:52:82"];
const SERVER_RTT_US = 200;
const DESK_RTT_US = 400;

function ipv6Address(network: number, host: number): Buffer {
  return halfWords(0x2001, 0xdb8, network, 0, 0, 0, 0, host);
}

export function officeHosts(random: Random) {
  const macOf = (vendor: string) => Buffer.concat([mac(vendor), randomOctets(random, 3)]);
  const local = (name: string, vendor: string, ip: string, rttUs = SERVER_RTT_US): Host => ({
    name,
    mac: macOf(vendor),
    ip: ipv4Address(ip),
    rttUs,
  });
  const router = local("router.example.net", "00:1b:54", "10.0.10.1");
  const routed = (name: string, ip: string | Buffer, rttUs: number): Host => ({
    name,
    mac: router.mac,
    ip: typeof ip === "string" ? ipv4Address(ip) : ip,
    rttUs,
  });
  return {
    router,
    fileServer: local("files.example.net", "00:25:90", "10.0.10.5"),
    nameServer: local("dns.example.net", "00:50:56", "10.0.10.6"),
    storage: local("backup-nas.example.net", "00:11:32", "10.0.10.7"),
    printer: local("printer.local", "00:80:77", "10.0.10.9"),
    phoneExchange: local("pbx.example.net", "00:50:56", "10.0.20.2"),
    bridge: local("switch.example.net", "00:1b:54", "10.0.10.2"),
    intranet: local("intranet.example.net", "00:50:56", "10.0.10.8"),
    mailServer: local("mail.example.net", "00:50:56", "10.0.10.11"),
    homeWorker: routed("home-office-laptop", "10.0.30.17", 35_000),
    homeWorkerMac: macOf(DESK_VENDORS[0]),
    shop: routed("shop.example.com", "198.51.100.20", 180_000),
    youTube: routed("rr1.googlevideo.com", "198.51.100.30", 5000),
    teams: routed("relay.teams.microsoft.com", "198.51.100.40", 12_000),
    zoom: routed("media.zoom.us", "198.51.100.50", 14_000),
    backblaze: routed("pod-1.backblazeb2.com", "198.51.100.60", 16_000),
    sites: SITES.map((name, i) => routed(name, `203.0.113.${i + 1}`, 4000 + 500 * i)),
    ipv6Sites: IPV6_SITES.map((name, i) => routed(name, ipv6Address(0xcafe, i + 1), 6000 + 1000 * i)),
    /** Of BitTorrent, which have no names. */
    peers: Array.from({ length: PEERS }, (_, i) => routed("", `192.0.2.${31 + 47 * i}`, 15_000 + 3000 * i)),
    desks: DESKS.map((name, i) => ({
      ...local(name, DESK_VENDORS[i % DESK_VENDORS.length], `10.0.10.${100 + i}`, DESK_RTT_US),
      ipv6: ipv6Address(10, 100 + i),
    })),
    phones: PHONES.map((name, i) => local(name, "00:04:f2", `10.0.20.${50 + i}`)),
  };
}
