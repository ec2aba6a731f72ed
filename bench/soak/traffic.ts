// What the soak sends: an office, its subscribers and neighbours, one steady conversation, and addresses that never return.
import { execFile, execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { networkInterfaces } from "node:os";
import { promisify } from "node:util";
import { Ethernet } from "../../src/codec/ethernet.ts";
import { pcapRecord } from "../../src/codec/pcap-writer.ts";
import { OfficeTraffic } from "../../src/features/demo/office.ts";
import { Announcements } from "../../src/features/lldp/demo-announcements.ts";
import { Subscribers } from "../../src/features/ppp/demo/subscribers.ts";
import { expectCount } from "../check.ts";
import { FRAME_LENGTH, type Station, smallFrames } from "../workloads/small-frames.ts";

export const PORT = "mirror";
const FAR_END = "switch";

const FRAMES_PER_SECOND = 4000;
/** A round takes about three seconds. */
const SMALL_FRAMES = 10_000;
const OFFICE_FRAMES = 2000;
const STEADY_EVERY = 10;

const stationNumbered = (number: number): Station => ({ mac: 0x0600 * 2 ** 32 + number, ip: 11 * 2 ** 24 + number });
/** The steady conversation's two ends, as in an index. */
export const STEADY = { macs: ["6.6.0.0.0.0.0", "6.6.0.0.0.0.1"], ips: ["4.11.0.0.0", "4.11.0.0.1"] };

export class Traffic {
  frames = 0;
  octets = 0;
  steadyFrames = 0;
  /** How many have been seen once, and never again. */
  stations = 0;
  private readonly office = new OfficeTraffic();
  private readonly talkers = [new Announcements(), new Subscribers()];

  /** Makes the veth pair. `path` is for the file of each round. */
  constructor(private readonly path: string) {
    if (Object.keys(networkInterfaces()).length > 0) throw new Error("this is no new namespace (use npm run soak)");
    const script = [
      // Without IPv6, a new interface sends nothing by itself.
      "[ ! -d /proc/sys/net/ipv6 ] || echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6",
      "ip link set lo up",
      `ip link add ${PORT} mtu 9000 up type veth peer name ${FAR_END} mtu 9000`,
      `ip link set ${FAR_END} up`,
    ];
    execFileSync("sh", ["-ec", script.join("\n")]);
  }

  async sendRound(): Promise<void> {
    const before = this.frames;
    await writeFile(this.path, Buffer.concat([...this.smallRecords(), ...this.officeRecords()]));
    const pace = [`--pps=${FRAMES_PER_SECOND}`, "--pps-multi=100", "--timer=nano"];
    const { stdout } = await promisify(execFile)("tcpreplay", [...pace, "-i", FAR_END, this.path]);
    const sent = Number(/Successful packets:\s+(\d+)/.exec(stdout)?.[1]);
    expectCount("frames that tcpreplay sent", sent, this.frames - before);
  }

  private smallRecords(): Buffer[] {
    this.frames += SMALL_FRAMES;
    this.octets += SMALL_FRAMES * FRAME_LENGTH;
    const chunks = smallFrames(SMALL_FRAMES, (i) => {
      const isSteady = i % STEADY_EVERY === 0;
      if (isSteady) this.steadyFrames++;
      else this.stations += 2;
      const first = isSteady ? 0 : this.stations;
      const ends = { from: stationNumbered(first), to: stationNumbered(first + 1) };
      return { ...ends, fromPort: 49_152, toPort: 53, microseconds: 0 };
    });
    return Array.from(chunks, (lent) => Buffer.from(lent));
  }

  private officeRecords(): Buffer[] {
    return Array.from({ length: OFFICE_FRAMES }, () => {
      const time = 1000 * performance.now();
      const view = this.talkers[0].next(time) ?? this.talkers[1].next(time) ?? this.office.next();
      this.frames++;
      this.octets += Math.max(view.byteLength, Ethernet.MinLength);
      return pcapRecord(new Uint8Array(view.buffer, view.byteOffset, view.byteLength - Ethernet.FcsSize), 0);
    });
  }
}
