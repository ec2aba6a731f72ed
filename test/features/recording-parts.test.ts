import { describe, expect, test } from "vitest";
import { Frame } from "../../src/capture/frame.ts";
import { microsecondsOf, nanosecondsOf, setTime } from "../../src/features/recording/store/blocks.ts";
import { BatchWriter } from "../../src/features/recording/worker/batch-writer.ts";
import { Batch, FolderCell, StreamCell } from "../../src/features/recording/worker/stream-layout.ts";
import { conditionArguments } from "../../src/manager/extcap/capture-filter.ts";
import { Doorbell } from "../../src/memory/doorbell.ts";
import { createRing, RingConsumer } from "../../src/memory/ring.ts";

test.each([
  [0, 0],
  [2 ** 32, -1],
  [1_772_323_200_999_999, 999],
  [Number.MAX_SAFE_INTEGER, 500],
])("%d µs and %d ns are exact in a block", (microseconds, nanoseconds) => {
  const words = new Int32Array(8);
  setTime(words, 0, microseconds, nanoseconds);
  const exact = 1000n * BigInt(microseconds) + BigInt(nanoseconds);
  expect((BigInt(words[3] >>> 0) << 32n) + BigInt(words[4] >>> 0)).toBe(exact);
  expect([microsecondsOf(words, 0), nanosecondsOf(words, 0)]).toEqual([Number(exact / 1000n), Number(exact % 1000n)]);
});

describe("a port whose disk stands still", () => {
  function port() {
    const stream = {
      ring: createRing(1 << 12, new Doorbell()),
      cells: new Float64Array(StreamCell.Count),
      interfaces: new Int32Array(65),
    };
    const config = { folder: new Float64Array(FolderCell.Count), batchOctets: 1024, snapLength: 100, waits: false };
    const frame = Object.assign(new Frame(), { bytes: new DataView(new ArrayBuffer(100)), captured: 100, length: 100 });
    const consumer = new RingConsumer(stream.ring);
    return {
      cells: stream.cells,
      startWorker() {
        const writer = new BatchWriter(stream, config, () => {});
        return {
          send: () => writer.send(),
          add: (count) => Array.from({ length: count }, () => writer.add(frame, 1, 0)),
        };
      },
      /** The frames of each batch, and those that had been dropped before it. */
      drain() {
        const batches = [];
        for (; consumer.peek(); consumer.release()) {
          batches.push([
            consumer.words[consumer.start + Batch.Frames],
            consumer.doubles[(consumer.start + Batch.Dropped) / 2],
          ]);
        }
        return batches;
      },
    };
  }

  test("drops frames without waiting, and the next batch tells how many", () => {
    const { cells, startWorker, drain } = port();
    const worker = startWorker();
    worker.add(1000);
    const written = drain().reduce((sum, [frames]) => sum + frames, 0);
    expect(written).toBeGreaterThan(80);
    expect(cells[StreamCell.Dropped]).toBe(1000 - written);
    worker.add(2);
    worker.send();
    expect(drain()).toEqual([[2, 1000 - written]]);
  });

  test("counts the batch that a dead worker had not handed over", () => {
    const { cells, startWorker } = port();
    startWorker().add(3);
    startWorker();
    expect(cells[StreamCell.Dropped]).toBe(3);
  });
});

describe("Wireshark's capture filter", () => {
  test.each([
    ["", []],
    ["host 192.0.2.1 && port 53", ["--ip", "192.0.2.1", "--port", "53"]],
    ["(port 53 or port 80) and ip6", ["--port", "53,80", "--ether-type", "ipv6"]],
    ["net 10.0.0.0/8 or host ::1", ["--ip", "10.0.0.0/8,::1"]],
  ])("%j becomes conditions", (filter, expected) => {
    expect(conditionArguments(filter)).toEqual(expected);
  });

  test.each([
    "not port 22",
    "tcp port 80",
    "host 10.0.0.1 and host 10.0.0.2",
    "port 53 or arp",
    "ip and port 53 or port 80",
  ])("%j is refused, since it would select something else", (filter) =>
    expect(() => conditionArguments(filter)).toThrow("cannot apply that filter"),
  );
});
