import { expect, test } from "vitest";
import { pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { ipFrame } from "../support/ip.ts";
import { namespace } from "../support/namespace.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { inUdp, wrapped } from "../support/wrapped.ts";

const LONG = ipFrame({ data: Buffer.alloc(1000) });

async function mirror(...options) {
  const network = namespace();
  network.addCable();
  const probe = await startProbe(["-i", "mirror", ...options], { prefix: network.prefix });
  return { ...snmpTools(probe), probe, send: (frames) => network.send(pcap(frames)) };
}

describeWith(["namespaces", "snmp", "tcpreplay"], "what is inside the frames of a port", () => {
  test("--filter looks beneath one VLAN tag and two", async () => {
    const { send, get } = await mirror("--filter", "host 10.0.0.1");
    const other = wrapped(ipFrame({ from: 3 }), "8100 000a");
    await send([other, LONG, wrapped(LONG, "8100 000a"), wrapped(LONG, "88a8 0005", "8100 000a")]);
    await expect.poll(() => get("etherStatsOctets.1")).toBe(3 * (LONG.length + 4) + 4 + 8);
  });

  test.each([
    ["--decap", inUdp(4789, "0800000000000100", LONG)],
    ["EtherType 0xabcd", wrapped(LONG, "abcd 0000")],
    ["--sliced", LONG.subarray(0, 128)],
  ])("one warning names %s", async (words, frame) => {
    const { send, get, probe } = await mirror();
    for (const total of [50, 100]) {
      await send(Array(50).fill(frame));
      await expect.poll(() => get("etherStatsPkts.1")).toBe(total);
    }
    await probe.stop();
    expect(probe.log.split("\n").filter((line) => line.includes(words))).toHaveLength(1);
  });
});
