import { toTicks } from "../../../clock/clock.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../../snmp/tree/serve.ts";
import { controlRowIndex } from "../collection.ts";
import { CapturedWord } from "../filter/channel-plan.ts";
import type { Channels } from "../filter/channels.ts";
import { type BufferEntry, CaptureBuffer } from "./capture-buffer.ts";
import { AS_MUCH_AS_POSSIBLE, bufferControl, captureBuffer, captureBufferHc, probeCapture } from "./capture-mib.ts";
import { SLACK } from "./frame-store.ts";

/** Leaves room in a datagram for the rest of the reply. */
const MAX_DOWNLOAD = 65_000;

export type BufferRows = ControlRows<typeof bufferControl, CaptureBuffer>;

function unreserved(limit: number, buffers: readonly CaptureBuffer[]): number {
  return buffers.reduce((rest, { granted = 0 }) => rest - Math.max(granted, 0), limit);
}

/** A size that was granted stays. The buffers that ask for as much as possible share the rest equally. */
function shareMemory(limit: number, buffers: readonly CaptureBuffer[]): void {
  for (const buffer of buffers)
    buffer.granted ??= Math.min(buffer.values.maxOctetsRequested, unreserved(limit, buffers));
  const sharing = buffers.filter(({ granted }) => granted === AS_MUCH_AS_POSSIBLE);
  const share = Math.floor(unreserved(limit, buffers) / sharing.length);
  for (const buffer of buffers) buffer.resize(sharing.includes(buffer) ? share : (buffer.granted ?? 0));
}

function downloadSlice({ frame, values: { downloadOffset, downloadSliceSize } }: BufferEntry): Uint8Array {
  return frame.octets.subarray(downloadOffset, downloadOffset + Math.min(downloadSliceSize, MAX_DOWNLOAD));
}

export function octetsIn(buffers: BufferRows): number {
  return buffers.activities().reduce((sum, buffer) => sum + buffer.frames.octets, 0);
}

/** `captureMemory` is for all buffers together, in octets. */
export function serveCapture(context: FeatureContext, channels: Channels, captureMemory: number): BufferRows {
  const { dataClock } = context;
  let byId = new Map<number, CaptureBuffer>();
  let lastId = 0;
  /** All buffers share one pool, which the first buffer reserves from the memory budget. */
  const poolSize = (): number => {
    const first = controls.activities().at(0);
    return first ? controls.granted([first.values.index]) : captureMemory;
  };
  const onChange = (): Promise<void> => {
    const buffers = controls.activities();
    byId = new Map(buffers.map((buffer) => [buffer.plan.id, buffer]));
    shareMemory(poolSize(), buffers);
    return channels.replan();
  };

  const controls: BufferRows = new ControlRows(bufferControl, context, {
    memory: () => ({
      octets: SLACK.octets,
      units: { wanted: captureMemory, octetsEach: SLACK.factor, pool: "capture buffers" },
    }),
    activate: (values) => new CaptureBuffer(++lastId, values, dataClock, onChange),
    read: {
      fullStatus: (buffer) => (buffer?.isFull ? "full" : "spaceAvailable"),
      maxOctetsGranted: (buffer, { maxOctetsRequested = 0 }) =>
        buffer?.granted ?? Math.min(maxOctetsRequested, unreserved(poolSize(), controls.activities())),
      capturedPackets: (buffer) => buffer?.frames.size ?? 0,
      turnOnTime: (buffer) => toTicks(buffer?.turnedOnAt ?? 0),
    },
  });
  channels.feed({
    plansFor: (index) =>
      controls.activities().flatMap(({ values, plan }) => (values.channelIndex === index ? [plan] : [])),
    onFrame: (message) => byId.get(message.words[message.start + CapturedWord.Buffer])?.add(message),
  });

  const entries = rowsUnder(controls.active, (buffer) => buffer.entries);
  serveTable(context.tree, captureBuffer, entries, {
    controlIndex: controlRowIndex,
    index: (_, index) => index[1],
    packetID: ({ frame }) => frame.word(CapturedWord.PacketId),
    packetData: downloadSlice,
    packetLength: ({ frame }) => frame.word(CapturedWord.Length),
    packetTime: ({ microseconds }) => Math.floor(microseconds / 1000) % 2 ** 31,
    packetStatus: ({ frame }) => frame.word(CapturedWord.Status),
  });
  serveTable(context.tree, captureBufferHc, entries, {
    packetHighCapacityTime: ({ microseconds }) => 1000 * (microseconds % 1000),
  });
  serveScalars(context.tree, probeCapture, { memoryLimit: () => captureMemory, memoryUsed: () => octetsIn(controls) });
  return controls;
}
