import fc from "fast-check";
import { expect, test } from "vitest";
import { Doorbell } from "../../src/memory/doorbell.ts";
import { createRing, createRings, NO_ROOM, RingConsumer, RingProducer } from "../../src/memory/ring.ts";
import { startThread } from "../support/thread.ts";

const bodyOf = (consumer) => [...consumer.words.subarray(consumer.start, consumer.end)];

test("behaves as a queue, also where its positions wrap at 2^32", () => {
  const step = fc.option(fc.array(fc.integer(), { maxLength: 14 }), { freq: 3 });
  fc.assert(
    fc.property(fc.array(step, { size: "large" }), fc.constantFrom(0, 2 ** 31 - 20, -20), (steps, origin) => {
      const ring = createRing(64, new Doorbell());
      new Int32Array(ring.positions).fill(origin);
      const [producer, consumer, model] = [new RingProducer(ring), new RingConsumer(ring), []];
      for (const body of steps) {
        if (body) {
          const offset = producer.reserve(body.length, 0);
          if (offset === NO_ROOM) {
            expect(model).not.toEqual([]);
            continue;
          }
          producer.words.set(body, offset);
          producer.commit(7, body.length);
          model.push(body);
        } else if (consumer.peek()) {
          expect(bodyOf(consumer)).toEqual(model.shift());
          consumer.release();
        } else expect(model).toEqual([]);
      }
    }),
  );
});

test("delivers every message from another thread, whole and in order, with both sides sleeping", () => {
  const lengths = fc.array(fc.nat(62), { minLength: 1 });
  fc.assert(
    fc.property(lengths, fc.constantFrom(256, 4096), (lengths, words) => {
      const bell = new Doorbell();
      const ring = createRing(words, bell);
      const consumer = new RingConsumer(ring);
      const count = 20_000;
      startThread(new URL("ring-producer.ts", import.meta.url), { ring, lengths, count });
      let wrong = 0;
      for (let number = 0; number < count; number++) {
        const asleepAt = performance.now();
        while (!consumer.peek()) {
          bell.wait(() => !consumer.isEmpty, 15_000);
          if (performance.now() - asleepAt >= 15_000) throw new Error("a wake-up was lost");
        }
        const body = bodyOf(consumer);
        const isRight =
          body.length === lengths[number % lengths.length] && body.every((word, i) => word === number + i);
        if (consumer.kind !== number || !isRight) wrong++;
        consumer.release();
      }
      expect(wrong).toBe(0);
    }),
    { numRuns: 6 },
  );
});

test("refuses a message that could never fit", () => {
  expect(() => new RingProducer(createRing(64, new Doorbell())).reserve(15, 0)).toThrow(RangeError);
});

test("each of several consumers gets every message of each ring, and the slowest holds the producer back", () => {
  const step = fc.tuple(fc.nat(1), fc.oneof(fc.nat(2), fc.array(fc.integer(), { maxLength: 14 })));
  fc.assert(
    fc.property(fc.array(step, { size: "large" }), (steps) => {
      const rings = createRings(2, 64, [new Doorbell(), new Doorbell(), new Doorbell()]).map((ring) => ({
        producer: new RingProducer(ring),
        readers: [0, 1, 2].map((place) => ({ consumer: new RingConsumer(ring, place), model: [] })),
      }));
      for (const [place, bodyOrReader] of steps) {
        const { producer, readers } = rings[place];
        if (typeof bodyOrReader === "number") {
          const { consumer, model } = readers[bodyOrReader];
          expect(consumer.peek() ? bodyOf(consumer) : undefined).toEqual(model[0]);
          if (model.shift()) consumer.release();
          continue;
        }
        const offset = producer.reserve(bodyOrReader.length, 0);
        if (offset === NO_ROOM) continue;
        producer.words.set(bodyOrReader, offset);
        producer.commit(7, bodyOrReader.length);
        for (const { model } of readers) model.push(bodyOrReader);
      }
    }),
  );
});
