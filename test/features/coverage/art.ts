import { frameOf } from "../../support/hand-fed-source.ts";
import { Connection } from "../../support/tcp.ts";

export default async function fill({ setRow, feed, dataClock }) {
  await setRow("artControl", 9, { DataSource: "ifIndex.1", TimeRemaining: 1, Status: "createAndGo" });
  const { frames } = new Connection().open().exchange(1000);
  feed(frames.map(({ bytes, time }) => frameOf(bytes, { time })));
  await dataClock.advanceTo(dataClock.now() + 1000);
  // The report stays while the other files move the clock on.
  await setRow("artControl", 9, { TimeRemaining: 0 });
}
