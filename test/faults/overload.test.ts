import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const FRAMES = pcap(Array.from({ length: 1000 }, (_, i) => frame(i % 10, 10)));
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

describeWith(["namespaces", "snmp", "tcpreplay"], "tables that cannot keep up", () => {
  test("lose frames in the probe; those and the counted ones add up, and SNMP answers meanwhile", async () => {
    const network = namespace();
    network.addCable();
    const slow = scratchFile("");
    const preload = `NODE_OPTIONS=--require ${installedPath("test/faults/slow-aggregator.cjs")}`;
    const probe = await startProbe(["-i", "mirror"], { prefix: [...network.prefix, "env", `SLOW=${slow}`, preload] });
    const { get, walk } = snmpTools(probe);

    let isSending = true;
    const sending = network.send(FRAMES, "mirror-far", "--loop=150").finally(() => {
      isSending = false;
    });
    // Each of these throws if it is not answered.
    do await walk("matrixSDPkts");
    while (isSending);
    await sending;
    await expect.poll(() => get("rmonProbeSourceLostInProbe.1")).toBeGreaterThan(0);
    rmSync(slow);

    const places = ["etherStatsPkts.1", "rmonProbeSourceLostInProbe.1", "rmonProbeSourceLostInKernel.1"];
    await expect.poll(async () => sum(await Promise.all(places.map(get)))).toBe(150_000);
    const [counted, inProbe, inKernel] = await Promise.all(places.map(get));
    expect(await get("ifInDiscards.1")).toBe(inProbe + inKernel);
    expect(await get("etherStatsDropEvents.1")).toBeGreaterThan(0);
    for (const column of ["hostOutPkts", "matrixSDPkts"]) expect(sum(Object.values(await walk(column)))).toBe(counted);
    expect(await get("rmonProbeSourceRestarts.1")).toBe(0);
  });
});
