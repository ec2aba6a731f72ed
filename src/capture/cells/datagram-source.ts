import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type Clock, toTicks } from "../../clock/clock.ts";
import { Failure, reasonOf } from "../../failure.ts";
import { Frame, FrameFlag, LinkType } from "../frame.ts";
import type { FrameSink } from "../frame-sink.ts";
import type { DatagramSpec, Report, Source } from "../source.ts";
import { Total } from "../totals.ts";
import { dropsOnPort } from "./socket-drops.ts";

const RECEIVE_BUFFER = 8 << 20;
const DROP_CHECK_MS = 250;

/** Whole cells in UDP datagrams, as router emulators send them. Each direction has a socket of its own. */
export class DatagramSource implements Source {
  private readonly frame = new Frame();
  private flush: NodeJS.Immediate | undefined;

  constructor(
    private readonly spec: DatagramSpec,
    private readonly sink: FrameSink,
    private readonly clock: Clock,
    private readonly report: Report,
  ) {}

  async run(): Promise<void> {
    for (const [direction, { address, port }] of this.spec.listen.entries())
      await this.listen(address, port, direction);
    this.report({ type: "open" });
    await new Promise(() => {});
  }

  timeOf(): number {
    return this.clock.now();
  }

  private async listen(address: string, port: number, direction: number): Promise<void> {
    const type = address.includes(":") ? "udp6" : "udp4";
    const socket = createSocket({ type, recvBufferSize: RECEIVE_BUFFER });
    const others = dropsOnPort(type, port);
    await once(socket.bind(port, address), "listening").catch((error) => {
      throw new Failure(`cannot receive cells on port ${port} of ${address}: ${reasonOf(error)} (choose another)`);
    });
    const inode = [...dropsOnPort(type, port).keys()].find((each) => !others.has(each)) ?? "";

    let counted = 0;
    let isCheckDue = false;
    const countDrops = (): void => {
      const drops = dropsOnPort(type, port).get(inode) ?? counted;
      this.sink.output.countLoss(Total.LostInKernel, (drops - counted) >>> 0);
      this.sink.output.flush();
      counted = drops;
      isCheckDue = false;
    };
    // Only a full buffer drops, so a datagram is received after every drop.
    socket.on("message", (datagram) => {
      this.receive(datagram, direction);
      if (!isCheckDue) setTimeout(countDrops, DROP_CHECK_MS);
      isCheckDue = true;
    });
  }

  private receive(datagram: Buffer, direction: number): void {
    const { frame, sink } = this;
    frame.bytes = new DataView(datagram.buffer, datagram.byteOffset, datagram.length);
    frame.captured = frame.length = datagram.length;
    frame.linkType = LinkType.WireCells;
    frame.flags = direction === 0 ? 0 : FrameFlag.SecondDirection;
    const ticks = toTicks(this.clock.now()) | 0;
    sink.tick(ticks);
    sink.record(frame, ticks);
    this.flush ??= setImmediate(() => {
      this.flush = undefined;
      sink.output.flush();
    });
  }
}
