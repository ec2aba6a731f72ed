// The thread that counts the records of some sources into their tables. It never returns to its event loop.
import { parentPort, receiveMessageOnPort } from "node:worker_threads";
import { Doorbell } from "../../memory/doorbell.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import type { AggregatorEvent, AggregatorSetup, BarrierOrders } from "../messages.ts";
import { SourceAggregator } from "./source-aggregator.ts";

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

function run(setup: AggregatorSetup): never {
  const heartbeat = new Heartbeat(setup.heartbeat);
  const context = { heartbeat, takeOrders, report: (event: AggregatorEvent) => parentPort?.postMessage(event) };
  const mostRings = Math.max(...setup.sources.map(({ rings }) => rings.length));
  const sources = setup.sources.map((source, place) => new SourceAggregator(source, context, 1 + place * mostRings));
  if (setup.isRestart) for (const source of sources) source.skipUnfinished();
  heartbeat.task = 0;
  // The setup lives on, and must not keep a table that is detached later.
  inbox.push(...setup.toCome.splice(0));
  for (const { standing } of setup.sources) standing.attach.clear();

  const doorbell = new Doorbell(setup.doorbell);
  const hasWork = (): boolean => sources.some((source) => source.hasWork);
  for (;;) {
    heartbeat.beat();
    let wasBusy = false;
    for (let i = 0; i < sources.length; i++) wasBusy = sources[i].takeTurn() || wasBusy;
    if (!wasBusy) doorbell.sleepUnless(hasWork);
  }
}

parentPort?.once("message", run);
