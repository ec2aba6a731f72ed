import { OfficeTraffic } from "../../src/features/demo/office.ts";

/** The demo's first frames, as entries for `pcap`. */
export function officeFrames(count, { withFcs = false } = {}) {
  const traffic = new OfficeTraffic();
  return Array.from({ length: count }, () => {
    const view = traffic.next();
    return [Buffer.from(view.buffer, view.byteOffset, view.byteLength - (withFcs ? 0 : 4)), traffic.time / 1e6];
  });
}
