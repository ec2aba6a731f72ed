import { Worker } from "node:worker_threads";
import { buildSync } from "esbuild";
import { onTestFinished } from "vitest";

/** Runs a TypeScript file on a real thread, until it ends or the test does. */
export function startThread(file, workerData) {
  const options = { entryPoints: [file.pathname], bundle: true, platform: "node", write: false };
  const worker = new Worker(buildSync(options).outputFiles[0].text, { eval: true, workerData });
  onTestFinished(() => worker.terminate());
  return worker;
}
