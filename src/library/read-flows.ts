import { FileFlows } from "../app/file-flows.ts";
import { UsageFailure } from "../failure.ts";
import { flowFields } from "../features/flows/flow-fields.ts";
import { geoFields } from "../features/flows/flow-geo.ts";
import type { FlowRecord } from "../features/flows/flow-record.ts";
import type { Flow, ReadFlowsOptions } from "./api.ts";
import { countingOptionsOf } from "./start-options.ts";

/** How many records may wait for the program before the file is held back. */
const WAITING_RECORDS = 4096;

/** A promise, and the function that resolves it. */
function latch(): { readonly opened: Promise<void>; open(): void } {
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

export async function* readFlows(
  files: string | readonly string[],
  { log, ...options }: ReadFlowsOptions = {},
): AsyncGenerator<Flow> {
  const paths = [files].flat();
  if (paths.length === 0 || paths.some((path) => typeof path !== "string")) {
    throw new UsageFailure("readFlows takes the path of a capture file, or a list of the files of a rotated set");
  }
  if (log !== undefined && typeof log !== "function") throw new UsageFailure("log: give a function");
  let waiting: Flow[] = [];
  let [arrival, room] = [latch(), latch()];
  const reader = {
    onRecord(record: FlowRecord): void {
      const flow = flowFields(record);
      if (waiting.push(labels.hasGeo ? { ...flow, ...geoFields(record, labels) } : flow) === 1) arrival.open();
    },
    backpressure: () => (waiting.length >= WAITING_RECORDS ? room.opened : undefined),
  };
  const stopping = new AbortController();
  const flows = new FileFlows(paths, countingOptionsOf(options), reader, log ?? (() => {}));
  const { labels } = flows;
  const reading = flows.read(stopping.signal);
  let hasEnded = false;
  const onEnd = (): void => {
    hasEnded = true;
    arrival.open();
  };
  const ended = reading.then(onEnd, onEnd);
  try {
    while (!hasEnded || waiting.length > 0) {
      if (waiting.length === 0) await arrival.opened;
      const batch = waiting;
      room.open();
      [waiting, arrival, room] = [[], latch(), latch()];
      yield* batch;
    }
    await reading;
  } finally {
    stopping.abort();
    await ended;
  }
}
