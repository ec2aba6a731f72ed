import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Ethernet } from "../../../codec/ethernet.ts";
import { pcapngInterface, pcapngPacket, pcapngSection } from "../../../codec/pcapng-writer.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import type { Outputs, PacketRoute } from "../../../engine/dataset/outputs.ts";
import { Problem } from "../../../engine/dataset/problem.ts";
import type { Samples } from "../../../engine/dataset/samples.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { CapturedWord, ChannelCell } from "../filter/channel-plan.ts";
import type { Channels } from "../filter/channels.ts";
import { type BufferRows, octetsIn } from "./capture.ts";
import type { CaptureBuffer } from "./capture-buffer.ts";
import type { CapturedFrame } from "./frame-store.ts";

/** Each download may keep a buffer's worth of frames in memory after the buffer has dropped them. */
const MAX_DOWNLOADS = 4;
const FRAMES_PER_WRITE = 128;

export interface Captures {
  readonly buffers: BufferRows;
  readonly channels: Channels;
  /** For all buffers together, in octets. */
  readonly memoryLimit: number;
}

function channelOf({ channels }: Captures, { values }: CaptureBuffer) {
  return channels.rows.activityOf([values.channelIndex]);
}

/** The valid rows of bufferControlTable. */
export function describeCaptures(captures: Captures) {
  const describe = (buffer: CaptureBuffer) => {
    const { values, frames, isFull, capacity } = buffer;
    const channel = channelOf(captures, buffer);
    return {
      index: values.index,
      owner: Buffer.from(values.owner).toString(),
      channel: values.channelIndex,
      description: channel ? Buffer.from(channel.values.description).toString() : "",
      source: channel?.source.ifIndex ?? null,
      isOn: channel !== undefined && channel.read(ChannelCell.IsOn) !== 0,
      isFull,
      fullAction: values.fullAction,
      frames: frames.size,
      octets: frames.octets,
      maxOctets: capacity,
    };
  };
  return { rows: captures.buffers.activities().map(describe) };
}

/** Frames go without their FCS, since a buffer does not know whether its source gave one. */
async function* pcapngOf(frames: Iterable<CapturedFrame>, source: DataSource): AsyncGenerator<Buffer> {
  const { name, timeOfDayAtZero } = source;
  let blocks = [pcapngSection(), pcapngInterface({ name, fcsLength: 0 })];
  for (const frame of frames) {
    const length = Math.max(frame.word(CapturedWord.Length) - Ethernet.FcsSize, 0);
    const microseconds = Math.round(1000 * timeOfDayAtZero) + Math.round(1000 * frame.time);
    if (blocks.push(pcapngPacket(frame.octets.subarray(0, length), microseconds, length)) < FRAMES_PER_WRITE) continue;
    yield Buffer.concat(blocks);
    blocks = [];
    await nextTurn();
  }
  yield Buffer.concat(blocks);
}

// biome-ignore format: a metric a line
function readMemory({ buffers, memoryLimit }: Captures, out: Samples): void {
  out.add("rmon_capture_memory_bytes", "What all capture buffers hold.", octetsIn(buffers));
  out.add("rmon_capture_memory_limit_bytes", "What all capture buffers together may hold.", memoryLimit);
}

export function captureOutputs(captures: Captures, { sources }: FeatureContext): Outputs {
  let downloads = 0;
  /** The frames that a buffer holds at this moment. */
  const open: PacketRoute["open"] = ({ index }) => {
    const buffer = captures.buffers.activityOf([index]);
    if (!buffer) throw new Problem(404, "there is no such capture buffer (see /api/v1/captures)");
    if (downloads >= MAX_DOWNLOADS) {
      throw new Problem(503, `${MAX_DOWNLOADS} other downloads are under way (try again in a moment)`);
    }
    downloads++;
    const source = channelOf(captures, buffer)?.source ?? sources.values()[0];
    const stream = Readable.from(pcapngOf(buffer.frames.snapshot(), source), { objectMode: false });
    return { filename: `capture-${index}.pcapng`, stream: stream.once("close", () => downloads--) };
  };
  return {
    routes: [{ path: "/captures", answer: () => describeCaptures(captures) }],
    packetRoutes: [{ path: "/captures/:index/pcapng", open }],
    metrics: (samples) => readMemory(captures, samples),
  };
}
