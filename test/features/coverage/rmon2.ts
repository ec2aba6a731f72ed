import { ipFrame } from "../../support/ip.ts";

export default async function fill({ setRow, set, feed, dataClock }) {
  for (const [index, RateBase] of [1, 3].entries()) {
    await setRow("nlMatrixTopNControl", index + 1, {
      MatrixIndex: 1,
      RateBase,
      TimeRemaining: 1,
      Status: "createAndGo",
    });
  }
  for (const [index, RateBase] of [1, 5].entries()) {
    await setRow("alMatrixTopNControl", index + 1, {
      MatrixIndex: 1,
      RateBase,
      TimeRemaining: 1,
      Status: "createAndGo",
    });
  }
  await setRow("trapDest", 1, { Community: "unused", Address: [127, 0, 0, 1, 0, 9], Status: "createAndGo" });
  await set({
    "usrHistoryControlObjects.1": 1,
    "usrHistoryControlInterval.1": 1,
    "usrHistoryObjectVariable.1.1": "sysUpTime.0",
    "usrHistoryControlStatus.1": "createAndGo",
  });
  feed([ipFrame({ tags: [{ tci: 10 }] })]);
  await dataClock.advanceTo(dataClock.now() + 2000);
}
