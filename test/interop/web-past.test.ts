// The archive and the recording on the page, and the five questions of docs/five-questions.md.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { DAY_US, HOUR_US } from "../../src/features/archive/store/tables.ts";
import { MIDNIGHT_US, madeUpDay, SPIKE, writeArchive } from "../support/archive.ts";
import { open, withBrowser } from "../support/browser.ts";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { Connection, EPOCH_US, merged } from "../support/tcp.ts";
import { zoneAtNoon } from "../support/time-zone.ts";
import { TOKEN } from "../support/web.ts";

async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return file.path();
}

function tshark(path, ...fields) {
  const options = ["-r", path, "-T", "fields", ...fields.flatMap((field) => ["-e", field])];
  return execFileSync("tshark", options, { encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 26 })
    .trimEnd()
    .split("\n");
}

/** The place on the chart of last night at which the spike is, halfway up. */
async function spikeOn(page) {
  const { x, y, width, height } = await page.locator(".stacked .u-over").boundingBox();
  return { x: x + (width * (7 + 10 / 60)) / 12, y: y + height / 2, hour: width / 12 };
}

const region = (page, name) => page.getByRole("region", { name, exact: true });
const firstRow = (page, name) => region(page, name).locator("tbody tr").first();

describeWith(["chromium", "tshark"], "the web page", () => {
  withBrowser();

  test("finds the host behind a spike at 03:00 in three clicks, and says what it lacks", async () => {
    const archive = await writeArchive(scratchFolder(), madeUpDay());
    const probe = await startProbe(["-r", scratchFile(pcap([frame(1, 2)])), "--archive", archive]);
    const { page, mishaps, shows, press, visit } = await open(probe.url, { timezoneId: "UTC" });
    await page.clock.setFixedTime((MIDNIGHT_US + 12 * HOUR_US) / 1000);
    await press("Last night");
    await shows("Traffic", "ssh", "The probe was not running");
    await shows("Events", "risingAlarm 1");
    await shows("Servers", "files");
    const spike = await spikeOn(page);
    await page.mouse.click(spike.x, spike.y);
    await shows("Filters", "application ssh");
    await expect.poll(() => region(page, "Hosts").locator("tbody tr").count()).toBe(2);
    await region(page, "Hosts").getByRole("link", { name: SPIKE.clientName }).click();
    await shows("Filters", `host ${SPIKE.client}`);
    await shows("Flows", /nas.*203\.0\.113\.80.*600 MB/s);

    await shows("Traffic", SPIKE.server);
    await page.mouse.move(spike.x - spike.hour / 2, spike.y);
    await page.mouse.down();
    await page.mouse.move(spike.x + spike.hour / 2, spike.y, { steps: 3 });
    await page.mouse.up();
    await page.reload();
    await shows("Time range", /02:[34]\d to .*03:[34]\d/);
    const csv = await download(page, page.getByRole("button", { name: "CSV of Flows" }));
    expect(readFileSync(csv, "utf8").match(/,10\.0\.0\.23,/g)).toHaveLength(20);

    await page.getByRole("link", { name: "Open the host's page" }).click();
    await shows("Totals", /2026-03-01\s+watched for 23 h\s+12 GB/);
    await press("Month");
    await shows("Totals", /2026-03\s/);
    await visit("Conversations");
    await shows("IP conversations", SPIKE.server);
    expect(mishaps).toEqual([]);
  });

  test("says that an answer is from roll-ups, or leaves time out", async () => {
    const archive = scratchFolder();
    await writeArchive(archive, madeUpDay());
    await writeArchive(archive, madeUpDay(MIDNIGHT_US + 3 * DAY_US), { recordsUs: DAY_US });
    const probe = await startProbe(["-r", scratchFile(pcap([frame(1, 2)])), "--archive", archive]);
    const { page, shows } = await open(`${probe.url}#/overview?range=2026-03-01T00:00Z..2026-03-02T00:00Z`);
    await shows("Hosts", /roll-ups/i, SPIKE.clientName);
    await shows("Flows", /left out/, "No flows");
    expect(await region(page, "Events").getByRole("note").count()).toBe(0);
  });

  test("downloads exactly a flow's packets in one click, and says how to get an archive", async () => {
    const wanted = new Connection({ client: 5, server: 80 }).open().exchange(1000).close();
    const others = [
      new Connection({ client: 5, server: 80, ports: [40_001, 443] }).open().exchange(1000).close(),
      new Connection({ client: 6, server: 80 }).open().close(),
      // The same ports again, later.
      new Connection({ client: 5, server: 80, time: EPOCH_US + 60e6 }).open().close(),
    ];
    const fileOf = (...flows) => scratchFile(pcap(merged(...flows).map(({ bytes, time }) => [bytes, time / 1e6])));
    const probe = await startProbe([
      "-r",
      fileOf(wanted, ...others),
      "--record",
      scratchFolder(),
      "--http-token",
      TOKEN,
    ]);
    const { page, mishaps, shows, visit, press } = await open(`${probe.url}#token=${TOKEN}`);
    await shows("Time range", "Packets are recorded back to");
    await visit("Flows");
    const buttons = page.getByRole("button", { name: /^Packets of 10.0.0.5 port 40000/ });
    await expect.poll(() => buttons.count()).toBe(2);
    const fields = ["frame.time_epoch", "frame.len", "ip.src", "tcp.srcport", "ip.dst", "tcp.dstport", "tcp.seq_raw"];
    expect(tshark(await download(page, buttons.last()), ...fields)).toEqual(tshark(fileOf(wanted), ...fields));

    const csv = await download(page, page.getByRole("button", { name: "CSV of Recent flows" }));
    expect(readFileSync(csv, "utf8").trimEnd().split("\r\n")).toHaveLength(5);
    await press("Week");
    await shows("main", "This probe keeps no archive", "--archive DIR");
    expect(mishaps).toEqual([]);
  });

  test("answers the five questions on the demo in three clicks each, and links evidence", async () => {
    const timezoneId = zoneAtNoon();
    vi.stubEnv("TZ", timezoneId);
    onTestFinished(() => void vi.unstubAllEnvs());
    const alarm = { index: 7, variable: "sysUpTime.0", sampleType: "absoluteValue", interval: 1, risingEventIndex: 7 };
    const rows = {
      event: [{ index: 7, type: "log" }],
      alarm: [alarm],
      rmonProbeEvidence: [{ eventIndex: 7, after: 1 }],
    };
    const probe = await startProbe(["--config", configFile({ rows })], { command: "demo" });
    const { page, mishaps, shows, visit, press } = await open(probe.url, { timezoneId });

    await shows("Who is using the link", /reception-pc: YouTube\s+[\d.]+ Mbit\/s/);

    await region(page, "Who is using the link").getByRole("link", { name: "YouTube" }).click();
    await page.getByRole("link", { name: "Show its flows" }).click();
    await shows("Active flows", /reception-pc.*googlevideo\.com.*YouTube\s+quic/s);

    // This page was opened without the token, which it now asks for.
    await visit("Overview");
    await visit("Flows");
    await page.getByRole("button", { name: /^Packets of 10.0.10.100 .* to 198.51.100.30/ }).click();
    await page.getByLabel("need the probe's token").fill(/#token=(\S+)/.exec(probe.output)[1]);
    const packets = await download(page, page.getByRole("button", { name: "Continue" }));
    expect(new Set(tshark(packets, "ip.src"))).toEqual(new Set(["10.0.10.100", "198.51.100.30"]));

    await visit("Overview");
    await visit("Servers");
    await shows("Servers", /intranet\.example\.net.*The server is slow/s, "Server's network");

    await visit("Alarms");
    const evidence = await download(page, page.getByRole("button", { name: /^Evidence of event 7/ }));
    expect(tshark(evidence, "ip.src")).toContain("10.0.10.100");

    await visit("Overview");
    await press("Last night");
    await shows("main", "before the demo's start is made up");
    await shows("Traffic", "bittorrent");
    const spike = await spikeOn(page);
    await page.mouse.click(spike.x, spike.y);
    await shows("Filters", "application tls");
    await expect.poll(() => firstRow(page, "Hosts").innerText()).toContain("design-mac");
    await expect.poll(() => firstRow(page, "Services").innerText()).toContain("Dropbox");
    expect(mishaps).toEqual([]);
  });
});
