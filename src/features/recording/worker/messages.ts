// Between the main thread and the recording's own threads.
import type { Query } from "../extract/query.ts";
import type { Evidence, NamedAddress } from "../on-disk/lists.ts";
import type { RingSizes } from "./file-ring.ts";
import type { StreamSpec } from "./stream-files.ts";

export interface WriterSetup {
  readonly job: "write";
  readonly path: string;
  readonly sizes: RingSizes;
  readonly streams: readonly StreamSpec[];
  /** By FolderCell. */
  readonly cells: Float64Array;
  readonly doorbell: SharedArrayBuffer;
  /** The digests of the capture files that are about to be read. What the folder has of them is deleted. */
  readonly replaces: readonly string[];
}

export type WriterCommand =
  | { readonly type: "preserve"; readonly entry: Evidence }
  | { readonly type: "names"; readonly names: readonly NamedAddress[] }
  /** It is answered once all earlier commands and batches are in the files. */
  | { readonly type: "sync" }
  | { readonly type: "finish" };

export type WriterEvent =
  | { readonly type: "ready" }
  | { readonly type: "synced" }
  /** `preserved` is how many `preserve` commands it has applied since the last such event. */
  | { readonly type: "evidence"; readonly entries: readonly Evidence[]; readonly preserved: number }
  | { readonly type: "warning" | "failed"; readonly message: string };

/** The thread sends a piece of the file for each message that it gets. */
export interface ExtractorSetup {
  readonly job: "extract";
  readonly path: string;
  readonly query: Query;
}

export type ExtractorEvent =
  | { readonly type: "ready" }
  | { readonly type: "piece"; readonly octets: Uint8Array | null }
  | { readonly type: "refused"; readonly status: 400 | 404 | 503; readonly message: string };
