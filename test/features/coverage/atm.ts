import { atmLink } from "../../support/atm.ts";

export default async function fill(probe) {
  const source = probe.sources.find(({ medium }) => medium === "atm");
  const report = { RateBase: 1, SClass: "cbrAndVbr", TimeRemaining: 1, Status: "createAndGo" };
  await probe.setRow("atmMatrixTopNControl", `${source.ifIndex}.1`, report);
  atmLink(source).call(40, 1, 2);
  await probe.dataClock.advanceTo(probe.dataClock.now() + 1000);
}
