import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { Total } from "../../src/capture/totals.ts";
import { withFcs } from "../../src/codec/frame-builder.ts";
import { channelAnalyser } from "../../src/features/rmon/filter/channel-analyser.ts";
import { ChannelCell } from "../../src/features/rmon/filter/channel-plan.ts";
import { FrameFilter } from "../../src/features/rmon/filter/frame-filter.ts";
import { frame, station } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { manager } from "../support/manager.ts";
import { rig } from "../support/rig.ts";

const bitsOf = (octets) =>
  [...octets].flatMap((octet) => [7, 6, 5, 4, 3, 2, 1, 0].map((place) => (octet >> place) & 1));
const statusBits = (number) => bitsOf([24, 16, 8, 0].map((shift) => number >> shift));

/** The rules of filterPktData and filterPktStatus, a bit at a time. */
function modelMatch(packet, wanted, mask, notMask) {
  if (packet.length < wanted.length) return false;
  const relevant = [...wanted.keys()].filter((i) => (mask[i] ?? 1) === 1);
  const inverted = relevant.filter((i) => (notMask[i] ?? 0) === 1);
  if (relevant.some((i) => !inverted.includes(i) && packet[i] !== wanted[i])) return false;
  return !(inverted.length > 0 && inverted.every((i) => packet[i] === wanted[i]));
}

function modelFilter(filter, bytes, status) {
  const data = [bytes.subarray(filter.pktDataOffset), filter.pktData, filter.pktDataMask, filter.pktDataNotMask];
  const statuses = [status, filter.pktStatus, filter.pktStatusMask, filter.pktStatusNotMask];
  return modelMatch(...data.map(bitsOf)) && modelMatch(...statuses.map(statusBits));
}

// Few different octets, so that matches are common.
const octets = (length) => fc.array(fc.constantFrom(0, 0, 0x81, 0xff), length).map((array) => Buffer.from(array));
const statusWord = fc.constantFrom(0, 0, 0, 1, 2, 4, 6, 7, 8, -1);
const anyFilter = fc.record({
  pktDataOffset: fc.oneof(fc.nat(6), fc.integer({ min: 56, max: 62 })),
  pktData: octets({ maxLength: 3 }),
  pktDataMask: octets({ maxLength: 4 }),
  pktDataNotMask: octets({ maxLength: 4 }),
  pktStatus: statusWord,
  pktStatusMask: statusWord,
  pktStatusNotMask: statusWord,
});

test("a filter agrees with a bit-by-bit model of RFC 2819", () => {
  const outcomes = new Set();
  fc.assert(
    fc.property(anyFilter, octets({ maxLength: 10 }), fc.nat(7), (filter, bytes, status) => {
      const expected = modelFilter(filter, bytes, status);
      outcomes.add(expected);
      expect(
        new FrameFilter({ ...filter, protocolDirLocalIndex: 0, protocolDirDataLocalIndex: 0 }).matches(
          frameOf(bytes),
          status,
        ),
      ).toBe(expected);
    }),
    { numRuns: 5000 },
  );
  expect(outcomes.size).toBe(2);
});

test("a filter at the greatest offset matches nothing", async () => {
  const { setRow, feed, walk } = await rig();
  await setRow("channel", 1, { IfIndex: 1, Status: "valid" });
  await setRow("filter", 1, { ChannelIndex: 1, PktDataOffset: 2 ** 31 - 1, PktData: Buffer.of(0, 0), Status: "valid" });
  feed([frameOf(frame(1, 2))]);
  expect(await walk("channelMatches")).toEqual({ 1: 0 });
});

test("a channel set up over SNMP counts what the model accepts, by both accept types", async () => {
  const anyFrame = fc.tuple(octets({ minLength: 60, maxLength: 60 }), fc.boolean());
  await fc.assert(
    fc.asyncProperty(
      fc.array(anyFilter, { maxLength: 3 }),
      fc.array(anyFrame, { minLength: 10 }),
      async (filters, frames) => {
        const { setRow, feed, walk } = await rig();
        for (const index of [1, 2]) {
          await setRow("channel", index, { IfIndex: 1, AcceptType: index, Status: "valid" });
          for (const [i, filter] of filters.entries()) {
            const columns = Object.entries(filter).map(([key, value]) => [`P${key.slice(1)}`, value]);
            await setRow("filter", 10 * index + i, {
              ...Object.fromEntries(columns),
              ChannelIndex: index,
              Status: "valid",
            });
          }
        }
        feed(frames.map(([bytes, isDamaged]) => frameOf(bytes, { flags: isDamaged ? FrameFlag.Damaged : 0 })));
        const matched = frames.filter(([bytes, isDamaged]) =>
          filters.some((filter) => modelFilter(filter, bytes, isDamaged ? 4 : 0)),
        );
        expect(await walk("channelMatches")).toEqual({ 1: matched.length, 2: frames.length - matched.length });
      },
    ),
    { numRuns: 25 },
  );
});

test("each of many channels counts what the model accepts, whatever the others are", () => {
  const plain = anyFilter.map((filter) => ({ ...filter, pktStatusMask: 0, pktDataNotMask: Buffer.alloc(0) }));
  const anyChannel = fc.record({
    acceptsMatched: fc.constantFrom(true, true, false),
    filters: fc.array(plain, { maxLength: 2 }),
  });
  const anyChannels = fc.array(anyChannel, { maxLength: 40, size: "max" });
  fc.assert(
    fc.property(anyChannels, fc.array(octets({ maxLength: 64, size: "max" })), (given, frames) => {
      const channels = given.map(({ acceptsMatched, filters }) => ({
        acceptsMatched,
        filters: filters.map((filter) => ({ ...filter, protocolDirLocalIndex: 0, protocolDirDataLocalIndex: 0 })),
        cells: new Int32Array(ChannelCell.Count),
        buffers: [],
      }));
      const analyser = channelAnalyser.create({ channels }, { losses: 0 });
      for (const bytes of frames) analyser.onFrame(frameOf(bytes), 64, 0);
      const accepted = ({ acceptsMatched, filters }) =>
        frames.filter((bytes) => filters.some((filter) => modelFilter(filter, bytes, 0)) === acceptsMatched).length;
      expect(channels.map(({ cells }) => cells[ChannelCell.Matches])).toEqual(given.map(accepted));
    }),
  );
});

/** Channel n takes the frames from station n; channel 9 takes all, and has buffer 1. */
async function captureRig({ channel = {}, buffer = {}, ...options } = {}) {
  const probe = await rig(options);
  const addChannel = async (index, columns) => {
    await probe.setRow("filter", index, {
      ChannelIndex: index,
      PktDataOffset: 6,
      PktData: station(index),
      Status: "valid",
    });
    await probe.setRow("channel", index, { IfIndex: 1, DataControl: "on", Status: "valid", ...columns });
  };
  const addBuffer = (index, columns) =>
    probe.setRow("bufferControl", index, { ChannelIndex: 9, Status: "valid", ...columns });
  await probe.setRow("channel", 9, {
    IfIndex: 1,
    AcceptType: "acceptFailed",
    DataControl: "on",
    Status: "valid",
    ...channel,
  });
  await addBuffer(1, buffer);
  const column = async (name) => Object.values(await probe.walk(`captureBuffer${name}`));
  const send = (...senders) => probe.feed(senders.map((from) => frame(from, 0)));
  const senders = async () => (await column("PacketData")).map((data) => data[11]);
  return { ...probe, addChannel, addBuffer, column, send, senders };
}

describe("a channel", () => {
  test("is turned on and off by other channels' events from the very next frame, and counts all along", async () => {
    const { setRow, addChannel, send, senders, get } = await captureRig({
      channel: { DataControl: "off", TurnOnEventIndex: 1, TurnOffEventIndex: 2 },
    });
    for (const index of [1, 2]) {
      await setRow("event", index, { Status: "valid" });
      await addChannel(index, { EventIndex: index, EventStatus: "eventAlwaysReady" });
    }
    send(5, 1, 6, 2, 7, 1, 8);
    expect([await senders(), await get("channelMatches.9"), await get("channelDataControl.9")]).toEqual([
      [6, 2, 8],
      7,
      1,
    ]);
  });

  test("is turned on by a channel of another source", async () => {
    const { setRow, addChannel, sources, get } = await captureRig({
      sourceCount: 2,
      channel: { DataControl: "off", TurnOnEventIndex: 1 },
    });
    await setRow("event", 1, { Status: "valid" });
    await addChannel(1, { IfIndex: 2, EventIndex: 1 });
    sources[1].feed([frame(1, 0)]);
    expect(await get("channelDataControl.9")).toBe(1);
  });

  test("fires once until it is made ready again, and not at all while it is off or its event is missing", async () => {
    const { setRow, send, get, walk } = await captureRig({ channel: { EventIndex: 1 } });
    const log = async () => Object.values(await walk("logDescription")).map(String);
    send(1);
    await setRow("event", 1, { Type: "log", Status: "valid" });
    send(1, 1);
    await setRow("channel", 9, { Description: "a SET of another column does not re-arm it" });
    send(1);
    expect([await log(), await get("channelEventStatus.9")]).toEqual([["channel 9: match 2"], 2]);
    await setRow("channel", 9, { EventStatus: "eventReady", DataControl: "off" });
    send(1);
    await setRow("channel", 9, { DataControl: "on" });
    send(1, 1);
    expect(await log()).toEqual(["channel 9: match 2", "channel 9: match 6"]);
  });

  test("that is always ready fills a log that keeps the latest 1000, and goes with its event", async () => {
    const { setRow, send, next, get, walk } = await captureRig({
      channel: { EventIndex: 1, EventStatus: "eventAlwaysReady" },
    });
    await setRow("event", 1, { Type: "log", Status: "valid" });
    send(...Array(2500).fill(1));
    expect([await next("logIndex"), await get("logIndex.1.2500")]).toEqual([["logIndex.1.1501", 1501], 2500]);
    await setRow("event", 1, { Status: "underCreation" });
    expect(await walk("logIndex")).toEqual({});
  });

  test("loses a filter that is moved to another", async () => {
    const { setRow, addChannel, send, get } = await captureRig();
    await addChannel(1);
    send(1);
    await setRow("filter", 1, { ChannelIndex: 2 });
    send(1);
    expect(await get("channelMatches.1")).toBe(1);
  });
});

describe("a capture buffer", () => {
  /** Each test frame takes 60 octets and 32 of overhead. */
  const THREE_FRAMES = 3 * 92 + 10;

  test("keeps a slice of each frame, and serves a slice of that", async () => {
    const { feed, setRow, column } = await captureRig({ buffer: { CaptureSliceSize: 71 } });
    const frames = [61, 200].map((length) => frame(1, 2, length).map((_, i) => i));
    feed(frames);
    expect(await column("PacketData")).toEqual([frames[0], frames[1].subarray(0, 71)]);
    expect([await column("PacketLength"), await column("PacketID")]).toEqual([
      [65, 204],
      [1, 2],
    ]);
    await setRow("bufferControl", 1, { DownloadOffset: 65, DownloadSliceSize: 4 });
    expect(await column("PacketData")).toEqual([Buffer.of(), Buffer.of(65, 66, 67, 68)]);
  });

  test("times frames from when it was turned on", async () => {
    const { addBuffer, send, get, dataClock } = await captureRig();
    await dataClock.advanceTo(5000);
    await addBuffer(2);
    await dataClock.advanceTo(6234.567);
    send(1);
    const names = [
      "bufferControlTurnOnTime.2",
      "captureBufferPacketTime.2.1",
      "captureBufferPacketHighCapacityTime.2.1",
    ];
    expect(await Promise.all(names.map(get))).toEqual([500, 1234, 567_000]);
  });

  test("locks when it is full, and goes on when it grows or may wrap", async () => {
    const { setRow, send, senders, get } = await captureRig({ buffer: { MaxOctetsRequested: THREE_FRAMES } });
    send(1, 2, 3);
    expect(await get("bufferControlFullStatus.1")).toBe(1);
    send(4);
    expect([await senders(), await get("bufferControlFullStatus.1")]).toEqual([[1, 2, 3], 2]);
    await setRow("bufferControl", 1, { MaxOctetsRequested: THREE_FRAMES + 92 });
    send(5, 6);
    await setRow("bufferControl", 1, { FullAction: "wrapWhenFull" });
    send(7);
    expect([await senders(), await get("bufferControlFullStatus.1")]).toEqual([[2, 3, 5, 7], 2]);
  });

  test("wraps and shrinks as a queue of frames of any size would", async () => {
    const step = fc.oneof(
      { weight: 9, arbitrary: fc.record({ length: fc.integer({ min: 60, max: 60_000 }) }) },
      fc.record({ size: fc.nat(900_000) }),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 60 }), async (steps) => {
        let [size, model, number] = [600_000, [], 0];
        const buffer = {
          MaxOctetsRequested: size,
          FullAction: "wrapWhenFull",
          CaptureSliceSize: 0,
          DownloadSliceSize: 60_000,
        };
        const { feed, setRow, walk } = await captureRig({ buffer });
        for (const each of steps) {
          if (each.length) {
            const bytes = Buffer.alloc(each.length, `frame ${number}`);
            feed([bytes]);
            if (bytes.length + 32 <= size) model.push([`1.${++number}`, bytes.toString()]);
          } else {
            size = each.size;
            await setRow("bufferControl", 1, { MaxOctetsRequested: size });
          }
          while (model.reduce((sum, [, text]) => sum + text.length + 32, 0) > size) model.shift();
        }
        expect(
          Object.entries(await walk("captureBufferPacketData")).map(([index, data]) => [index, String(data)]),
        ).toEqual(model);
      }),
      { numRuns: 10 },
    );
  });

  test("shares one memory limit with the others", async () => {
    const { addBuffer, setRow, send, walk, get } = await captureRig({ captureMemory: 920 });
    await addBuffer(2);
    await addBuffer(3, { MaxOctetsRequested: 368 });
    send(...Array(20).fill(1));
    expect(await walk("bufferControlCapturedPackets")).toEqual({ 1: 3, 2: 3, 3: 4 });
    await addBuffer(4, { MaxOctetsRequested: 100_000 });
    await setRow("bufferControl", 3, { Owner: "a grant is not lowered by others" });
    expect(await walk("bufferControlMaxOctetsGranted")).toEqual({ 1: -1, 2: -1, 3: 368, 4: 552 });
    expect(await get("rmonProbeCaptureMemoryUsed.0")).toBe(368);
  });

  test("gives each frame's errors, and marks the first one after a loss", async () => {
    const { feed, sources, column } = await captureRig({ rules: { fcs: "present" } });
    const good = withFcs(frame(1, 2));
    feed([withFcs(frame(1, 2, 1515)), frame(1, 2, 40), frame(1, 2, 64), good]);
    sources[0].output.countLoss(Total.LostInKernel, 5);
    feed([good, good]);
    expect(await column("PacketStatus")).toEqual([1, 6, 4, 0, 8, 0]);
  });

  test("marks and counts what came too fast for the main thread", async () => {
    const { feed, send, column, get } = await captureRig({ captureMemory: 2 ** 23, buffer: { CaptureSliceSize: 0 } });
    feed(Array(100).fill(frame(1, 2, 60_000)));
    send(1, 1);
    const statuses = await column("PacketStatus");
    expect(statuses.slice(-2)).toEqual([8, 0]);
    expect(statuses.length + Number(await get("rmonProbeSourceLostMatches.1"))).toBe(102);
  });

  test.each([
    [false, "NoSuchObject", "captureBufferPacketLength.1.1"],
    [true, frame(1, 0), "captureBufferPacketData.1.1"],
  ])("serves its contents to read access only if the config says so: %s", async (readersSeePackets, value, afterId) => {
    const { agent, send } = await captureRig({ readersSeePackets });
    const reader = manager(agent, { community: "public" });
    send(1);
    expect(await reader.get("captureBufferPacketData.1.1")).toEqual(value);
    expect((await reader.next("captureBufferPacketID.1.1"))[0]).toBe(afterId);
  });
});
