// The thread that counts the records of some sources into their tables. It never returns to its event loop.
import { parentPort, receiveMessageOnPort } from "node:worker_threads";
import { Doorbell } from "../../memory/doorbell.ts";
import { Heartbeat } from "../../memory/heartbeat.ts";
import type { AggregatorEvent, AggregatorSetup, BarrierChanges } from "../messages.ts";
import { bundledCode } from "./bundled-code.ts";
import { SourceAggregator } from "./source-aggregator.ts";

const code = bundledCode();
const inbox: BarrierChanges[] = [];

function takeChanges(ifIndex: number, barrier: number): BarrierChanges {
  for (;;) {
    const index = inbox.findIndex((changes) => changes.ifIndex === ifIndex && changes.barrier === barrier);
    if (index >= 0) return inbox.splice(index, 1)[0];
    const received = parentPort && receiveMessageOnPort(parentPort);
    if (!received) throw new Error(`barrier ${barrier} came without its changes`);
    inbox.push(received.message);
  }
}

function run(setup: AggregatorSetup): never {
  const heartbeat = new Heartbeat(setup.heartbeat);
  const context = { code, heartbeat, takeChanges, report: (event: AggregatorEvent) => parentPort?.postMessage(event) };
  const mostRings = Math.max(...setup.sources.map(({ rings }) => rings.length));
  const sources = setup.sources.map((source, index) => new SourceAggregator(source, context, 1 + index * mostRings));
  if (setup.isRestart) for (const source of sources) source.skipUnfinished();
  heartbeat.task = 0;
  // `setup` is never garbage-collected, so empty it: it must not keep alive the table of an analyser that stops later.
  inbox.push(...setup.toCome.splice(0));
  for (const { current } of setup.sources) current.run.clear();

  const doorbell = new Doorbell(setup.doorbell);
  const hasWork = (): boolean => sources.some((source) => source.hasWork);
  for (;;) {
    heartbeat.beat();
    let wasBusy = false;
    for (let i = 0; i < sources.length; i++) wasBusy = sources[i].takeTurn() || wasBusy;
    if (!wasBusy) doorbell.wait(hasWork);
  }
}

parentPort?.once("message", run);
