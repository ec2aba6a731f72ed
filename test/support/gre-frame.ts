import { halfWords } from "../../src/codec/frame-builder.ts";
import { framed, ipOf } from "./ip.ts";

/** IPv4 from host 1 to host 2, with these parts as its GRE header and payload. */
export function greFrame(...parts) {
  const payload = Buffer.concat(parts);
  return framed(0x0800, halfWords(0x4500, 20 + payload.length, 0, 0, (64 << 8) | 47, 0), ipOf(1), ipOf(2), payload);
}
