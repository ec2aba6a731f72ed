import { frameOf } from "../../support/hand-fed-source.ts";
import { Connection } from "../../support/tcp.ts";

/** A response makes a row of rmonProbeServerTable. */
export default function fill(probe) {
  const { frames } = new Connection().open().exchange(20_000).close();
  probe.feed(frames.map(({ bytes, time }) => frameOf(bytes, { time })));
}
