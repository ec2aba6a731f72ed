import { expect, test } from "vitest";
import { EPOCH_US, udpFrame } from "../support/tcp.ts";
import { indexOf, usageRig } from "../support/usage.ts";

test("a row is indexed by its name, and exists before its first flow", async () => {
  const probe = await usageRig({ options: { protocol: [{ name: "erp", over: "udp", number: 3200 }] } });
  expect(await probe.get(`rmonProbeApplicationOctets.${indexOf("bittorrent")}`)).toBe(0n);
  expect(String(await probe.get(`rmonProbeServiceCategory.${indexOf("YouTube")}`))).toBe("video");
  await probe.play([{ time: EPOCH_US, bytes: udpFrame({ from: 1, to: 2, ports: [40_000, 3200] }) }]);
  probe.source.end();
  expect(String(await probe.get("rmonProbeApplicationName.1.3.101.114.112"))).toBe("erp");
  expect(await probe.get(`rmonProbeApplicationClientOctets.${indexOf("erp")}`)).toBe(20n + 8n + 18n);
  expect(await probe.get(`rmonProbeServiceFlows.${indexOf("unknown")}`)).toBe(1n);
});
