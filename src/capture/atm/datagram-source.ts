import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type Clock, toTicks } from "../../clock/clock.ts";
import { Failure, reasonOf } from "../../failure.ts";
import { Frame, FrameFlag, LinkType } from "../frame.ts";
import type { Recorder } from "../recorder.ts";
import type { DatagramSpec, Report, Source } from "../source.ts";

const RECEIVE_BUFFER = 8 << 20;

/** Whole cells in UDP datagrams, as router emulators send them. Each direction has a socket of its own. */
export class DatagramSource implements Source {
  private readonly frame = new Frame();
  private flush: NodeJS.Immediate | undefined;

  constructor(
    private readonly spec: DatagramSpec,
    private readonly recorder: Recorder,
    private readonly clock: Clock,
    private readonly report: Report,
  ) {}

  async run(): Promise<void> {
    for (const [direction, { address, port }] of this.spec.listen.entries()) {
      const socket = createSocket({ type: address.includes(":") ? "udp6" : "udp4", recvBufferSize: RECEIVE_BUFFER });
      socket.on("message", (datagram) => this.receive(datagram, direction));
      await once(socket.bind(port, address), "listening").catch((error) => {
        throw new Failure(`cannot receive cells on port ${port} of ${address}: ${reasonOf(error)} (choose another)`);
      });
    }
    this.report({ type: "open" });
    await new Promise(() => {});
  }

  timeOf(): number {
    return this.clock.now();
  }

  private receive(datagram: Buffer, direction: number): void {
    const { frame, recorder } = this;
    frame.bytes = new DataView(datagram.buffer, datagram.byteOffset, datagram.length);
    frame.captured = frame.length = datagram.length;
    frame.linkType = LinkType.WireCells;
    frame.flags = direction === 0 ? 0 : FrameFlag.SecondDirection;
    recorder.record(frame, toTicks(this.clock.now()) | 0);
    this.flush ??= setImmediate(() => {
      this.flush = undefined;
      recorder.output.flush();
    });
  }
}
