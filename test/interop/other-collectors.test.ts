import { expect, test } from "vitest";
import { startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { namespace } from "../support/namespace.ts";
import { datagrams, succeed } from "../support/package.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";

const FRAMES = 200;

describeWith(["namespaces", "victoriaMetrics", "curl"], "VictoriaMetrics", () => {
  test("takes remote write at Prometheus's path, and gives the count back", async () => {
    const network = namespace();
    const url = "http://127.0.0.1:8428";
    const server = startDaemon([
      ...network.prefix,
      "victoria-metrics",
      `-storageDataPath=${scratchFolder()}`,
      "-httpListenAddr=127.0.0.1:8428",
    ]);
    await expect.poll(() => server.log).toContain("starting http server");
    const ask = (path) =>
      succeed(...network.prefix, "curl", "-gs", "--noproxy", "*", "--retry", "5", "--retry-connrefused", url + path);
    await ask("/health");
    const probe = await startProbe(
      ["-r", scratchFile(datagrams(FRAMES)), "--remote-write", `${url}/api/v1/write`],
      network,
    );
    const stored = async () => {
      await ask("/internal/force_flush");
      return JSON.parse((await ask("/api/v1/export?match[]=rmon_frames_total")) || "{}").values?.at(-1);
    };
    await expect.poll(stored, { interval: 300 }).toBe(FRAMES);
    expect(probe.log).not.toMatch(/remote write/i);
  });
});

describeWith(["namespaces", "sfcapd", "nfdump"], "sfcapd", () => {
  test("stores every frame at 1 in 1, with its addresses and its port", async () => {
    const network = namespace();
    const folder = scratchFolder();
    startDaemon([...network.prefix, "sfcapd", "-w", folder, "-b", "127.0.0.1", "-p", "6343", "-t", "2"]);
    await expect.poll(() => network.shell("ss -Hlun")).toContain(":6343");
    const probe = await startProbe(
      ["-r", scratchFile(datagrams(FRAMES)), "--sflow", "127.0.0.1", "--sflow-rate", "1"],
      network,
    );
    await probe.stop();
    const totals = () =>
      succeed("nfdump", "-q", "-R", folder, "-A", "srcip,dstip,dstport", "-o", "fmt:%sa %da %dp %pkt").catch(String);
    await expect.poll(totals, { interval: 300 }).toMatch(new RegExp(`^\\s*192.0.2.1 +192.0.2.2 +5000 +${FRAMES}\\s*$`));
  });
});
