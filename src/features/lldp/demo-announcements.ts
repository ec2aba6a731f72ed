import { ipv4Address, mac, viewOf, withFcs } from "../../codec/frame-builder.ts";
import { AddressFamily, type LldpName } from "../../codec/lldp.ts";
import { lldpFrame } from "../../codec/lldp-encoder.ts";

const INTERVAL_MICROSECONDS = 30e6;
const TIME_TO_LIVE = 120;

/** Its MAC address, its IP address, what it is, its name, its port and its description. */
type Device = readonly [string, string, LldpName<"capability">, string, string, string];

// biome-ignore format: a device a line
const DEVICES: readonly Device[] = [
  ["00:1b:54:00:53:01", "10.0.10.2", "bridge", "floor-2.example.net", "Gi1/0/24", "48-port access switch"],
  ["00:04:f2:00:53:02", "10.0.20.49", "telephone", "reception", "LAN", "Desk phone"],
  ["24:a4:3c:00:53:03", "10.0.10.3", "wlanAccessPoint", "<img src=x onerror=alert(1)>", "eth0", "A name from the wire is <b>only ever</b> text"],
];

function frameOf([address, ip, role, name, port, description]: Device): Buffer {
  const management = { family: AddressFamily.IPv4, address: ipv4Address(ip), interfaceNumber: 1, oid: Buffer.alloc(0) };
  const frame = lldpFrame(
    mac(address),
    {
      chassis: { subtype: "macAddress", id: mac(address) },
      port: { subtype: "interfaceName", id: Buffer.from(port) },
      systemName: Buffer.from(name),
      systemDescription: Buffer.from(description),
      capabilities: { supported: [role], enabled: [role] },
      addresses: [{ ...management, numbering: "ifIndex" }],
      unknown: new Map(),
      organisational: [],
    },
    TIME_TO_LIVE,
  );
  return withFcs(frame);
}

/** The LLDP frames of the demo's neighbours. */
export class Announcements {
  private sent = 0;

  /** A whole frame with its FCS, if one is due at `time`, which is in microseconds. */
  next(time: number): DataView | undefined {
    if (time < Math.floor(this.sent / DEVICES.length) * INTERVAL_MICROSECONDS) return undefined;
    const frame = frameOf(DEVICES[this.sent++ % DEVICES.length]);
    return viewOf(frame);
  }
}
