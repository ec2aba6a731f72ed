// What the soak sends: an office, one steady conversation, addresses that never return, visitors, and SYN floods.
import { execFile, execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Ethernet } from "../../src/codec/ethernet.ts";
import { pcapHeader, pcapRecord } from "../../src/codec/pcap-writer.ts";
import { OfficeTraffic } from "../../src/features/demo/office.ts";
import { Announcements } from "../../src/features/lldp/demo-announcements.ts";
import { Subscribers } from "../../src/features/ppp/demo/subscribers.ts";
import { Random } from "../../src/random.ts";
import { expectCount } from "../check.ts";
import { type FlowPacket, flowFrames, headersOf, lengthOf } from "../workloads/flow-frames.ts";
import { FRAME_LENGTH, type Station, smallFrames } from "../workloads/small-frames.ts";
import { forgedSyn, visit } from "./visitors.ts";

export const PORT = "mirror";
const FAR_END = "switch";

const FRAMES_PER_SECOND = 1000;
/** A round takes about three seconds. */
const SMALL_FRAMES = 900;
const OFFICE_FRAMES = 1000;
const VISITORS = 100;
const STEADY_EVERY = 2;
/** Less than the time after which the flow of an unanswered SYN ends. */
const FLOOD_SECONDS = 3;
const SYNS_PER_BURST = 512;

const stationNumbered = (number: number): Station => ({ mac: 0x0600 * 2 ** 32 + number, ip: 11 * 2 ** 24 + number });
/** The steady conversation's two ends, as in an index. */
export const STEADY = { macs: ["6.6.0.0.0.0.0", "6.6.0.0.0.0.1"], ips: ["4.11.0.0.0", "4.11.0.0.1"] };

/** A pcap file without its header. Each chunk is lent only until the next. */
function recordsOf(chunks: Iterable<Uint8Array>): Buffer {
  return Buffer.concat(Array.from(chunks, (lent) => Buffer.from(lent))).subarray(pcapHeader().length);
}

export class Traffic {
  frames = 0;
  octets = 0;
  steadyFrames = 0;
  /** How many have been seen once, and never again. */
  stations = 0;
  visitors = 0;
  forgedSyns = 0;
  private readonly random = new Random(2819);
  private readonly office = new OfficeTraffic();
  private readonly talkers = [new Announcements(), new Subscribers()];

  /** Makes the veth pair. `folder` is for the files that tcpreplay reads. */
  constructor(private readonly folder: string) {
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
    const visits = Array.from({ length: VISITORS }, () => visit(this.visitors++, this.random)).flat();
    const records = [this.smallRecords(SMALL_FRAMES), ...this.officeRecords(), this.flowRecords(visits)];
    await this.send("round", records, SMALL_FRAMES + OFFICE_FRAMES + visits.length, FRAMES_PER_SECOND);
  }

  /** More SYNs than a flow table of that limit can hold. The steady conversation goes on, or it would be evicted. */
  async flood(rowLimit: number): Promise<void> {
    const bursts = Math.ceil((1.125 * rowLimit) / SYNS_PER_BURST);
    const records = Array.from({ length: bursts }, () => [
      this.flowRecords(Array.from({ length: SYNS_PER_BURST }, () => forgedSyn(this.random))),
      this.smallRecords(1),
    ]);
    const frames = bursts * (SYNS_PER_BURST + 1);
    this.forgedSyns += bursts * SYNS_PER_BURST;
    await this.send("flood", records.flat(), frames, Math.ceil(frames / FLOOD_SECONDS));
  }

  private async send(name: string, parts: readonly Buffer[], frames: number, perSecond: number): Promise<void> {
    const path = join(this.folder, `${name}.pcap`);
    await writeFile(path, Buffer.concat([pcapHeader(), ...parts]));
    const pace = [`--pps=${perSecond}`, "--pps-multi=100", "--timer=nano"];
    const { stdout } = await promisify(execFile)("tcpreplay", [...pace, "-i", FAR_END, path]);
    expectCount("frames that tcpreplay sent", Number(/Successful packets:\s+(\d+)/.exec(stdout)?.[1]), frames);
    this.frames += frames;
  }

  private flowRecords(packets: readonly FlowPacket[]): Buffer {
    for (const { flow, data } of packets) {
      this.octets += Math.max(
        Ethernet.HeaderSize + headersOf(flow) + lengthOf(data) + Ethernet.FcsSize,
        Ethernet.MinLength,
      );
    }
    return recordsOf(flowFrames(packets.length, (i) => packets[i]));
  }

  /** The first is of the steady conversation. */
  private smallRecords(count: number): Buffer {
    this.octets += count * FRAME_LENGTH;
    const chunks = smallFrames(count, (i) => {
      const isSteady = i % STEADY_EVERY === 0;
      if (isSteady) this.steadyFrames++;
      else this.stations += 2;
      const first = isSteady ? 0 : this.stations;
      const ends = { from: stationNumbered(first), to: stationNumbered(first + 1) };
      return { ...ends, fromPort: 49_152, toPort: 53, microseconds: 0 };
    });
    return recordsOf(chunks);
  }

  private officeRecords(): Buffer[] {
    return Array.from({ length: OFFICE_FRAMES }, () => {
      const time = 1000 * performance.now();
      const view = this.talkers[0].next(time) ?? this.talkers[1].next(time) ?? this.office.next();
      this.octets += Math.max(view.byteLength, Ethernet.MinLength);
      return pcapRecord(new Uint8Array(view.buffer, view.byteOffset, view.byteLength - Ethernet.FcsSize), 0);
    });
  }
}
