import { coldStart } from "../../../src/features/system/system-mib.ts";
import { Tag } from "../../../src/snmp/wire/value.ts";
import { frame } from "../../support/captures.ts";

/** RMON, its 64-bit forms, and the notification modules. */
export default async function fill(probe) {
  const { setRow } = probe;
  const [valid, go] = [{ Status: "valid" }, { RowStatus: "createAndGo" }];
  const watching = { Interval: 1, Variable: "ifHCInOctets.1", SampleType: "absoluteValue", RisingEventIndex: 1 };
  await setRow("event", 1, { Type: "logandtrap", ...valid });
  await setRow("alarm", 1, { ...watching, ...valid });
  await setRow("hcAlarm", 1, { ...watching, Status: "createAndGo" });
  await setRow("filter", 1, { ChannelIndex: 1, ...valid });
  await setRow("channel", 1, { IfIndex: 1, DataControl: "on", EventIndex: 1, ...valid });
  await setRow("bufferControl", 1, { ChannelIndex: 1, ...valid });
  for (const RateBase of [1, 8])
    await setRow("hostTopN", RateBase, { HostIndex: 1, RateBase, TimeRemaining: 1, ...valid });
  await setRow("snmpTargetAddr", 97, {
    TDomain: "1.3.6.1.6.1.1",
    TAddress: [127, 0, 0, 1, 0, 162],
    Params: "a",
    ...go,
  });
  await setRow("snmpTargetParams", 97, {
    MPModel: 1,
    SecurityModel: 2,
    SecurityName: "c",
    SecurityLevel: "noAuthNoPriv",
    ...go,
  });
  await setRow("snmpNotify", 97, go);
  await setRow("snmpNotifyFilterProfile", 97, { Name: "all", ...go });
  probe.feed([frame(1, 2)]);
  await probe.dataClock.advanceTo(probe.dataClock.now() + 60_000);
  // No notification of the probe's own has these types.
  const values = [
    { tag: Tag.TimeTicks, value: 1 },
    { tag: Tag.IpAddress, value: Uint8Array.of(192, 0, 2, 1) },
    { tag: Tag.Opaque, value: Uint8Array.of(1, 2) },
  ];
  const [log] = probe.services.notifier.logs;
  log(
    { oid: coldStart.oid, ticks: 0, varbinds: values.map((value) => ({ oid: [1, 3], value })) },
    probe.dataClock.now(),
  );
}
