import { frameOf } from "../../support/hand-fed-source.ts";
import { lease } from "../../support/naming.ts";

/** A lease makes rows of rmonProbeHostNameTable. */
export default async function fill(probe) {
  await probe.services.names.start();
  probe.feed(lease(0, 1, 1, "ann").map(({ bytes, time }) => frameOf(bytes, { time })));
}
