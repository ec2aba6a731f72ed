// The other thread of ring.test.ts.
import { workerData } from "node:worker_threads";
import { RingProducer } from "../../src/memory/ring.ts";

const producer = new RingProducer(workerData.ring);
for (let number = 0; number < workerData.count; number++) {
  const length = workerData.lengths[number % workerData.lengths.length];
  const offset = producer.reserve(length, Number.POSITIVE_INFINITY);
  for (let i = 0; i < length; i++) producer.words[offset + i] = number + i;
  producer.commit(number, length);
}
producer.wake();
