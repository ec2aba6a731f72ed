import { once } from "node:events";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import type { PacketFile } from "../../engine/dataset/outputs.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import type { Query } from "./extract/query.ts";
import type { Recording } from "./recording.ts";
import type { ExtractorEvent } from "./worker/messages.ts";
import { startThread } from "./writer-thread.ts";

const MAX_DOWNLOADS = 4;
/** How long a download waits for a slow disk to take the newest frames. */
const SYNC_MS = 2000;

function streamOf(worker: Worker): Readable {
  const stream = new Readable({
    read: () => worker.postMessage(null),
    destroy(error, done) {
      void worker.terminate();
      done(error);
    },
  });
  worker.on("message", (event: ExtractorEvent) => event.type === "piece" && stream.push(event.octets));
  worker.on("error", (error) => stream.destroy(error));
  return stream;
}

function filenameOf({ evidence, flow }: Query): string {
  return `${evidence === undefined ? (flow ? "flow" : "packets") : `evidence-${evidence}`}.pcapng`;
}

/** Extractions over HTTP. Each has a thread of its own, which ends when the client leaves. */
export class Downloads {
  private count = 0;

  constructor(private readonly recording: Recording) {}

  /** Throws a Problem. */
  async open(query: Query): Promise<PacketFile> {
    const { recording } = this;
    if (this.count >= MAX_DOWNLOADS) {
      throw new Problem(503, `${MAX_DOWNLOADS} other downloads are under way (try again in a moment)`);
    }
    this.count++;
    let worker: Worker | undefined;
    try {
      const hasNames = query.hosts.some((host) => typeof host === "string");
      await Promise.race([recording.sync(hasNames), sleep(SYNC_MS, undefined, { ref: false })]);
      worker = startThread({ job: "extract", path: recording.path, query });
      worker.unref();
      const [event]: ExtractorEvent[] = await once(worker, "message");
      if (event.type === "refused") throw new Problem(event.status, event.message);
      return { filename: filenameOf(query), stream: streamOf(worker).once("close", () => this.count--) };
    } catch (error) {
      this.count--;
      void worker?.terminate();
      throw error;
    }
  }
}
