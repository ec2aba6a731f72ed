import { expect, test } from "vitest";
import { answered, artIndex, HTTPS } from "../support/art.ts";
import { pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { childOf, IP_TCP } from "../support/ip.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { EPOCH_US, merged } from "../support/tcp.ts";

async function toolsOn(connections, ...options) {
  const file = scratchFile(pcap(merged(...connections).map(({ time, bytes }) => [bytes, (time - EPOCH_US) / 1e6])));
  return snmpTools(await startProbe(["-r", file, "--collect", "response-times", ...options]));
}

describeWith(["snmp"], "ART-MIB on a file", () => {
  test("a capture shorter than the interval gives one report with all its responses", async () => {
    const connections = [
      answered(0, [10_000, 30_000]),
      answered(55, [200_000], { client: 3 }),
      answered(58, [900_000], { ports: [40_000, 9999] }),
    ];
    const { get, walk } = await toolsOn(connections, "--protocol", "game=tcp/9999");
    const game = childOf(IP_TCP, 9999);
    expect(await get("artControlGeneratedRpts.1")).toBe(1);
    expect(await walk("artAvgRspTime")).toEqual({
      [artIndex(HTTPS, [2, 1])]: 20,
      [artIndex(HTTPS, [2, 3])]: 200,
      [artIndex(game, [2, 1])]: 900,
    });
    expect(await walk("artSummaryAvgRspTime")).toEqual({ [artIndex(HTTPS, [2])]: 80, [artIndex(game, [2])]: 900 });
  });

  test("after a year of silence, the report has the last interval alone", async () => {
    const minutes = 365 * 1440;
    const late = [0, 10, 20, 30, 40].map((second) => answered(60 * minutes + second + 1, [5000], { client: 3 }));
    const early = [0, 10, 20, 30, 40].map((second) => answered(second, [1000]));
    const { get, walk } = await toolsOn([...early, ...late]);
    expect(await walk("artTotalResponses")).toEqual({ [artIndex(HTTPS, [2, 3])]: 5 });
    expect(await get("artControlGeneratedRpts.1")).toBe((minutes + 1) % 65_536);
  });
});

describeWith(["namespaces", "snmp", "tcpreplay"], "ART-MIB on a live port", () => {
  test("a report has the responses that the port saw", async () => {
    const { prefix, addCable, send } = namespace();
    addCable();
    const probe = await startProbe(["-i", "mirror", "--collect", "response-times"], { prefix });
    const { get, set, walk } = snmpTools(probe);
    expect(await set({ "artControlTimeRemaining.1": 4 })).toBe("noError");
    await send(pcap(answered(0, [1, 1, 1]).frames.map(({ bytes }) => bytes)));
    await expect
      .poll(() => walk("artTotalResponses"), { timeout: 15_000, interval: 200 })
      .toEqual({ [artIndex(HTTPS, [2, 1])]: 3 });
    expect(await get("artControlDroppedFrames.1")).toBe(0);
  });
});
