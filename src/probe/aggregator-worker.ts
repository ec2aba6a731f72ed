// The thread that counts the records of some sources into their tables. It never returns to its event loop.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { Doorbell } from "../memory/doorbell.ts";
import type { AggregatorSetup, BarrierOrders } from "./messages.ts";
import { SourceAggregator } from "./source-aggregator.ts";

const setup: AggregatorSetup = workerData;
const inbox: BarrierOrders[] = [];

function takeOrders(ifIndex: number, barrier: number): BarrierOrders {
  for (;;) {
    const place = inbox.findIndex((orders) => orders.ifIndex === ifIndex && orders.barrier === barrier);
    if (place >= 0) return inbox.splice(place, 1)[0];
    const received = parentPort && receiveMessageOnPort(parentPort);
    if (!received) throw new Error(`barrier ${barrier} came without its orders`);
    inbox.push(received.message);
  }
}

const sources = setup.sources.map(
  (source) => new SourceAggregator(source, takeOrders, (event) => parentPort?.postMessage(event)),
);
const doorbell = new Doorbell(setup.doorbell);
const hasWork = (): boolean => sources.some((source) => source.hasWork);

for (;;) {
  let wasBusy = false;
  for (let i = 0; i < sources.length; i++) wasBusy = sources[i].takeTurn() || wasBusy;
  if (!wasBusy) doorbell.sleepUnless(hasWork);
}
