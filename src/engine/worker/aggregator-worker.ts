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
    const place = inbox.findIndex((changes) => changes.ifIndex === ifIndex && changes.barrier === barrier);
    if (place >= 0) return inbox.splice(place, 1)[0];
    const received = parentPort && receiveMessageOnPort(parentPort);
    if (!received) throw new Error(`barrier ${barrier} came without its changes`);
    inbox.push(received.message);
  }
}

function run(setup: AggregatorSetup): never {
  const heartbeat = new Heartbeat(setup.heartbeat);
  const context = { code, heartbeat, takeChanges, report: (event: AggregatorEvent) => parentPort?.postMessage(event) };
  const mostRings = Math.max(...setup.sources.map(({ rings }) => rings.length));
  const sources = setup.sources.map((source, place) => new SourceAggregator(source, context, 1 + place * mostRings));
  if (setup.isRestart) for (const source of sources) source.skipUnfinished();
  heartbeat.task = 0;
  // The setup lives on, and must not keep a table whose analyser is stopped later.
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
