/** An alarm whose variable goes is due back at the next start. */
export default async function fill({ setRow, dataClock }) {
  await setRow("snmpNotify", 122, { RowStatus: "createAndGo" });
  const alarm = { Variable: "snmpNotifyType.122", Interval: 1, SampleType: "absoluteValue", Status: "valid" };
  await setRow("alarm", 900, alarm);
  await setRow("snmpNotify", 122, { RowStatus: "destroy" });
  await dataClock.advanceTo(dataClock.now() + 1000);
}
