// The thread of one source, or of its share of an interface. After its last frame it still passes barriers on.
import { parentPort } from "node:worker_threads";
import type { CaptureCommand, CaptureSetup } from "../messages.ts";
import { bundledCode } from "./bundled-code.ts";
import { SourceCapture } from "./source-capture.ts";

const code = bundledCode();

parentPort?.once("message", (setup: CaptureSetup) => {
  const capture = new SourceCapture(setup, code, (event) => parentPort?.postMessage(event));
  parentPort?.on("message", (command: CaptureCommand) => capture.onCommand(command));
});
