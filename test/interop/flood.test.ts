import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { encodeRequest } from "../support/manager.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { loopbackSocket } from "../support/udp.ts";

const MAX_DATAGRAMS = 2_000_000;

describeWith(["snmp"], "a flood of requests", () => {
  test("stops neither counting, nor an alarm's timer, nor another poller", async () => {
    const probe = await startProbe(["-r", "-"]);
    const { get, set } = snmpTools(probe, { extra: ["-t1", "-r10"] });
    const socket = await loopbackSocket();
    const costly = encodeRequest(PduType.GetBulk, ["1.3"], { community: "public", repetitions: 1000 });
    const alarm = { Variable: "etherStatsPkts.1", Interval: 1, SampleType: "absoluteValue", Status: "valid" };
    let [sent, isOver] = [0, false];
    const flood = (async () => {
      for (; !isOver && sent < MAX_DATAGRAMS; await nextTurn()) {
        for (let i = 0; i < 20; i++, sent++) socket.send(costly, probe.port, "127.0.0.1");
      }
    })();
    try {
      await expect.poll(() => get("rmonProbeAgentBusyDrops.0")).toBeGreaterThan(0);
      expect(await set(Object.fromEntries(Object.entries(alarm).map(([key, value]) => [`alarm${key}.1`, value])))).toBe(
        "noError",
      );
      await probe.feed(pcap(Array(1000).fill(frame(1, 2))));
      await expect.poll(() => get("alarmValue.1")).toBe(1000);
      expect(sent).toBeLessThan(MAX_DATAGRAMS);
    } finally {
      isOver = true;
      await flood;
    }
  });
});
