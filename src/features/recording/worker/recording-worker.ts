// The entry of the thread that writes a recording, and of each that reads it for a download.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { errorCode, Failure, reasonOf, UsageFailure } from "../../../failure.ts";
import { Extraction } from "../extract/extraction.ts";
import { NotRecorded } from "../extract/query.ts";
import type { ExtractorEvent, ExtractorSetup, WriterEvent, WriterSetup } from "./messages.ts";
import { Writer } from "./writer.ts";

function write(setup: WriterSetup, port: MessagePort): void {
  try {
    new Writer(setup, port).run();
  } catch (error) {
    if (!(error instanceof Failure) && errorCode(error) === undefined) throw error;
    const message =
      error instanceof Failure
        ? error.message
        : `cannot record in ${setup.path}: ${reasonOf(error)} (give another folder with --record)`;
    port.postMessage({ type: "failed", message } satisfies WriterEvent);
  }
}

function extract({ path, query }: ExtractorSetup, port: MessagePort): void {
  const post = (event: ExtractorEvent): void => port.postMessage(event);
  try {
    const pieces = new Extraction(path, query).pieces();
    port.on("message", () => post({ type: "piece", octets: pieces.next().value ?? null }));
    post({ type: "ready" });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const status = error instanceof NotRecorded ? 404 : error instanceof UsageFailure ? 400 : 503;
    post({ type: "refused", status, message: error.message });
  }
}

const setup: WriterSetup | ExtractorSetup = workerData;
if (parentPort && setup.job === "write") write(setup, parentPort);
if (parentPort && setup.job === "extract") extract(setup, parentPort);
