import { OfficeTraffic } from "../../src/features/demo/office.ts";

/** The demo's first frames, as entries for `pcap`. */
export function officeFrames(count, { withFcs = false } = {}) {
  const traffic = new OfficeTraffic();
  return Array.from({ length: count }, () => {
    const view = traffic.next();
    const borrowed = new Uint8Array(view.buffer, view.byteOffset, view.byteLength - (withFcs ? 0 : 4));
    return [Buffer.from(borrowed), traffic.time / 1e6];
  });
}
