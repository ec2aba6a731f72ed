import { createGunzip } from "node:zlib";
import { errorCode } from "../../failure.ts";
import { type ByteSource, chunkedBytes } from "./byte-source.ts";
import { FormatError } from "./format.ts";

const CHUNK_SIZE = 128 * 1024;

export function looksGzipped(beginning: Uint8Array): boolean {
  return beginning[0] === 0x1f && beginning[1] === 0x8b && beginning[2] === 8;
}

/**
 * Decompresses a source, of which `beginning` has been read already.
 *
 * A stream that fails throws away the output that it still holds. So zlib is given more input, or told of the end,
 * only once all its output has been taken: a file that is cut off then keeps every whole frame.
 */
export function gunzip(beginning: Uint8Array, source: ByteSource, onCutOff: () => void): ByteSource {
  const stream = createGunzip({ chunkSize: CHUNK_SIZE });
  const input = new Uint8Array(CHUNK_SIZE);
  let isBusy = true;
  let wake = (): void => {};
  const idle = (): void => {
    isBusy = false;
    wake();
  };
  for (const event of ["readable", "end", "error"]) stream.on(event, () => wake());
  stream.write(beginning, idle);

  async function nextChunk(): Promise<Uint8Array | undefined> {
    for (;;) {
      const chunk: Uint8Array | null = stream.read();
      if (chunk) return chunk;
      if (stream.readableEnded) return undefined;
      if (stream.errored) {
        if (errorCode(stream.errored) !== "Z_BUF_ERROR") {
          throw new FormatError(`its gzip compression is damaged: ${stream.errored.message} (copy it again)`);
        }
        onCutOff();
        return undefined;
      }
      if (isBusy) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        continue;
      }
      isBusy = true;
      const count = await source.read(input);
      if (count === 0) stream.end();
      else stream.write(input.subarray(0, count), idle);
    }
  }

  return chunkedBytes(nextChunk, () => {
    stream.destroy();
    source.close();
  });
}
