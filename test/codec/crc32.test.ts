import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { crc32 } from "../../src/codec/crc32.ts";

test("agrees with the CRC that zlib puts at the end of a gzip stream", () => {
  fc.assert(
    fc.property(fc.uint8Array({ size: "medium" }), fc.nat(3), (bytes, offset) => {
      const gzipped = gzipSync(bytes);
      const view = new DataView(Uint8Array.from([...Array(offset).fill(9), ...bytes, 9]).buffer);
      expect(crc32(view, offset, offset + bytes.length)).toBe(gzipped.readInt32LE(gzipped.length - 8));
    }),
  );
});
