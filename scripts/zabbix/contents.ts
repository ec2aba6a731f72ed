// What the Zabbix template polls, and when it raises a problem. Objects go by name; the declarations give the rest.
import { numberOf } from "./objects.ts";

export interface Trigger {
  readonly name: string;
  /** `item` is the item's path, and `number` gives the value of one of its labels. */
  readonly expression: (item: string, number: (label: string) => number) => string;
  readonly priority: "WARNING" | "AVERAGE" | "HIGH";
  readonly advice: string;
  /** The name of a trigger of the same rule, whose problem hides this one. */
  readonly hiddenBy?: string;
}

export interface Item {
  readonly object: string;
  readonly name: string;
  /** The graph that it is on. */
  readonly graph?: string;
  readonly triggers?: readonly Trigger[];
}

export interface Rule {
  readonly name: string;
  readonly key: string;
  /** The columns that are walked, by macro. A row is discovered if it has them all. */
  readonly columns: Readonly<Record<string, string>>;
  /** Regular expressions that macros must match. */
  readonly matches?: Readonly<Record<string, string>>;
  /** What the names of a row's items start with. */
  readonly subject: string;
  /** What tells the keys of one row from those of another. */
  readonly identity: string;
  readonly items: readonly Item[];
}

// biome-ignore format: a macro a line
export const MACROS = [
  ["{$RMON.INTERVAL}", "1m", "Between polls."],
  ["{$RMON.DISCOVERY.INTERVAL}", "10m", "Between searches for new sources and applications."],
  ["{$RMON.SILENCE.TIME}", "5m", "How long the probe may give no answer. At least 30s."],
  ["{$RMON.MIRROR.TIME}", "3m", "How long a fault of a mirror must last."],
  ["{$RMON.MIRROR.CHECK}", "1", "0 raises no problem for a mirror. Its context is the name of the source."],
  ["{$RMON.LOSS.MAX}", "0", "Lost frames a second that raise no problem. Its context is the name of the source."],
  ["{$RMON.ERRORS.MAX}", "1", "Bad frames a second that raise no problem. Its context is the name of the source."],
  ["{$RMON.APPLICATIONS}", ".*", "A regular expression for the applications to discover."],
];

const IS_CHECKED = '{$RMON.MIRROR.CHECK:"{#IFNAME}"}=1';
const LIVE = numberOf("rmonProbeSourceKind", "live");
const PORT_DOWN = "the port is down";

function mirrorFault(name: string, label: string, priority: Trigger["priority"], advice: string): Trigger {
  const expression: Trigger["expression"] = (item, number) =>
    [IS_CHECKED, ...["min", "max"].map((end) => `${end}(${item},{$RMON.MIRROR.TIME})=${number(label)}`)].join(" and ");
  return { name, expression, priority, advice };
}

const OF_A_SOURCE = { subject: "{#IFNAME}", identity: "{#SNMPINDEX}" };

export const PROBE_ITEMS: readonly Item[] = [
  {
    object: "snmpInPkts",
    name: "SNMP requests",
    triggers: [
      {
        name: "The probe does not answer",
        expression: (item) => `nodata(${item},{$RMON.SILENCE.TIME})=1`,
        priority: "HIGH",
        advice: "Check the service rmon-probe, the way to its UDP port, and the credentials.",
      },
    ],
  },
];

// biome-ignore format: an item a line, and a trigger a line
export const RULES: readonly Rule[] = [
  {
    ...OF_A_SOURCE,
    name: "Sources",
    key: "rmon.sources",
    // PPP links are in IF-MIB too, and have no kind.
    columns: { KIND: "rmonProbeSourceKind", IFNAME: "ifName" },
    items: [
      { object: "ifHCInOctets", name: "Traffic", graph: "Traffic" },
      { object: "ifHCInUcastPkts", name: "Unicast frames", graph: "Frames" },
      { object: "ifHCInMulticastPkts", name: "Multicast frames", graph: "Frames" },
      { object: "ifHCInBroadcastPkts", name: "Broadcast frames", graph: "Frames" },
      { object: "ifInErrors", name: "Bad frames", graph: "Errors and loss", triggers: [
        { name: "bad frames are arriving", expression: (item) => `min(${item},5m)>{$RMON.ERRORS.MAX:"{#IFNAME}"}`, priority: "WARNING", advice: "etherStatsTable says of which kind. Check cables, optics and duplex settings." },
      ] },
      { object: "ifInDiscards", name: "Lost frames", graph: "Errors and loss", triggers: [
        { name: "the probe is losing frames", expression: (item) => `max(${item},5m)>{$RMON.LOSS.MAX:"{#IFNAME}"}`, priority: "AVERAGE", advice: "Its counts are too low. The three items of loss say where, and docs/mirror-port.md has a fix for each." },
      ] },
      { object: "rmonProbeSourceLostInNic", name: "Frames lost in the NIC" },
      { object: "rmonProbeSourceLostInKernel", name: "Frames lost in the kernel" },
      { object: "rmonProbeSourceLostInProbe", name: "Frames lost in the probe" },
      { object: "ifOperStatus", name: "State", triggers: [
        { name: PORT_DOWN, expression: (item, number) => `${IS_CHECKED} and {#KIND}=${LIVE} and last(${item})<>${number("up")}`, priority: "HIGH", advice: "Check the cable, and that the interface is up." },
      ] },
      { object: "rmonProbeSourceHealth", name: "Mirror health", triggers: [
        { ...mirrorFault("the mirror is silent", "noFrames", "HIGH", "Check the cable, and that the switch's mirror session has this port as its destination."), hiddenBy: PORT_DOWN },
        mirrorFault("the mirror has no unicast frames", "noUnicast", "HIGH", "The mirror session is off, or a virtual switch forbids promiscuous mode."),
        mirrorFault("the mirror has one direction only", "oneDirection", "AVERAGE", "Mirror both received and sent frames, or make both ports of a tap one source."),
      ] },
    ],
  },
  {
    ...OF_A_SOURCE,
    name: "Flows",
    key: "rmon.flows",
    columns: { FLOWS: "rmonProbeFlowLimit", IFNAME: "ifName" },
    items: [
      { object: "rmonProbeFlowActive", name: "Open flows" },
      { object: "rmonProbeFlowConnections", name: "TCP connections" },
      { object: "rmonProbeFlowClientRetransmissions", name: "Retransmissions by clients", graph: "Retransmissions" },
      { object: "rmonProbeFlowServerRetransmissions", name: "Retransmissions by servers", graph: "Retransmissions" },
      { object: "rmonProbeFlowMirrorDuplicates", name: "Mirror duplicates", triggers: [
        mirrorFault("the mirror duplicates frames", "true", "WARNING", "Mirror each frame at one place only."),
      ] },
    ],
  },
  {
    ...OF_A_SOURCE,
    name: "Response times",
    key: "rmon.delays",
    columns: { SERVERS: "rmonProbeDelayServerLimit", IFNAME: "ifName" },
    items: [
      { object: "rmonProbeDelayMedian", name: "Response time, median", graph: "Response time" },
      { object: "rmonProbeDelayP90", name: "Response time, 90th percentile", graph: "Response time" },
      { object: "rmonProbeDelayServerRtt", name: "Round trip to servers", graph: "Response time" },
      { object: "rmonProbeDelayClientRtt", name: "Round trip to clients", graph: "Response time" },
      { object: "rmonProbeDelayDnsMedian", name: "DNS response time, median" },
    ],
  },
  {
    name: "Applications",
    key: "rmon.applications",
    columns: { APPLICATION: "rmonProbeApplicationName", PACKETS: "rmonProbeApplicationPackets" },
    // Every application has a row, also those that were never seen.
    matches: { APPLICATION: "{$RMON.APPLICATIONS}", PACKETS: "^[1-9]" },
    subject: "Source {#SOURCE}, {#APPLICATION}",
    identity: '{#SOURCE},"{#APPLICATION}"',
    items: [{ object: "rmonProbeApplicationOctets", name: "Traffic" }],
  },
];
