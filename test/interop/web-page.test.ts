import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { open, withBrowser } from "../support/browser.ts";
import { frame, pcap, station } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { lease, lookup } from "../support/naming.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { Connection, EPOCH_US, merged } from "../support/tcp.ts";
import { TOKEN } from "../support/web.ts";

const MARKUP = `"><img src=x onerror=alert(1)><script>alert(2)</script>&amp;`;
/** The name of one of the demo's neighbours. */
const LLDP_MARKUP = "<img src=x onerror=alert(1)>";

const MARKED_UP = {
  values: { "sysName.0": MARKUP },
  rows: {
    etherStats: [{ index: 7, dataSource: "demo", owner: MARKUP }],
    event: [{ index: 7, type: "log", description: MARKUP }],
    alarm: [
      {
        index: 7,
        variable: "sysUpTime.0",
        sampleType: "absoluteValue",
        interval: 1,
        risingEventIndex: 7,
        owner: MARKUP,
      },
    ],
    channel: [{ index: 7, ifIndex: 1, description: MARKUP }],
    bufferControl: [{ index: 7, channelIndex: 7, owner: MARKUP }],
  },
};

/** Twenty clients of a server that takes 900 ms, and one of a quick server on another port of the same host. */
const CONNECTIONS = merged(
  ...Array.from({ length: 20 }, (_, i) =>
    new Connection({ client: 10 + i })
      .open(2000, 1000)
      .exchange(902_000, 100, 1000 + i)
      .close(),
  ),
  new Connection({ client: 10, ports: [40_001, 22] }).open(2000, 1000).exchange(3000).close(),
);

/** 10.0.0.5 gets a lease, and looks up and visits two servers. The first flow has nine headers of 40 octets, and two of data. */
const OFFICE = merged(
  lease(0, 5, 5, "reception-pc"),
  [lookup(1, 5, "www.youtube.com", 80), lookup(1, 5, "www.example.org", 81)],
  new Connection({ client: 5, server: 80, time: EPOCH_US + 2e6 }).open().exchange(1000, 1, 1).close(),
  new Connection({ client: 5, server: 81, time: EPOCH_US + 3e6 }).open().close(),
);

const probeOf = (frames) => startProbe(["-r", scratchFile(pcap(frames.map(({ bytes, time }) => [bytes, time / 1e6])))]);

describeWith(["chromium"], "the web page", () => {
  withBrowser();

  test("shows every view of the demo, wide and narrow, and markup stays text", { timeout: 180_000 }, async () => {
    const probe = await startProbe(["--speed", "4", "--config", configFile(MARKED_UP)], { command: "demo" });
    const { page, mishaps, shows, visit, press, cells } = await open(/http\S+/.exec(probe.output)[0]);
    // biome-ignore format: a view a line
    const views = {
      Overview: [["Diagnosis", "The demo is running"], ["Throughput", /\d [kM]bit\/s/], ["Traffic", /Throughput.*\d/s], ["Top talkers", "Cisco"], ["Top protocols", "ip.tcp.https"], ["Loss and errors", "Lost in the kernel"]],
      History: [["Frames per second", /Broadcast\d/], ["Utilization", /\d%/], ["Frame sizes", "1024–1518"]],
      Applications: [["Services", /\d [kM]bit\/s/], ["Applications", /tls.*\d [kM]bit\/s/]],
      Flows: [["Active flows", /\d [kM]bit\/s/, /udp \d+/]],
      Servers: [["Servers", "The server is slow", "Server's network", "Packet loss"]],
      Hosts: [["MAC hosts", "00:1b:54", /1–25 of \d+ rows/]],
      Conversations: [["MAC conversations", "Cisco Systems"]],
      Matrix: [["main", "hosts of the busiest conversations", /\d [kM]B/]],
      Protocols: [["main", "ip.udp.dns", /[1-9][\d.]*%/]],
      VLANs: [["main", /^101\s/m]],
      DSCP: [["main", /^0\s+CS0\s/m]],
      Alarms: [["Thresholds", "etherStatsOctets.1"], ["Event log", "risingAlarm 7: sysUpTime.0"]],
      Captures: [["Capture buffers", "Broadcast and multicast", MARKUP]],
      Neighbours: [["main", "floor-2.example.net", LLDP_MARKUP]],
      ATM: [["Circuits", /0\/\d+\s+Call/], ["Calls between addresses", /\d rows/]],
      PPP: [["Links", "ana@example.net", "the subscriber was refused"], ["Findings", /chap\s+pap/]],
      "MIB tables": [["etherStatsTable", "etherStatsOwner", MARKUP]],
    };
    await expect.poll(() => page.getByRole("navigation").getByRole("link").allInnerTexts()).toEqual(Object.keys(views));
    for (const width of [360, 1280]) {
      await page.setViewportSize({ width, height: 800 });
      for (const [view, parts] of Object.entries(views)) {
        await visit(view);
        for (const part of parts) await shows(...part);
        expect(await page.evaluate("document.documentElement.scrollWidth"), view).toBeLessThanOrEqual(width);
        expect(await page.locator("main img, main script, main b").count(), view).toBe(0);
      }
    }
    await visit("Alarms");
    await shows("Thresholds", MARKUP);
    await shows("Event log", MARKUP);
    expect(await page.title()).toBe(`Alarms · ${MARKUP} · rmon-probe`);

    await visit("Captures");
    const [download] = await Promise.all([page.waitForEvent("download"), press("Download buffer 60001 as pcapng")]);
    expect(readFileSync(await download.path()).includes(LLDP_MARKUP)).toBe(true);
    expect(page.url()).not.toContain("token");

    await visit("Hosts");
    await shows("MAC hosts", "Cisco");
    await page.keyboard.press("/");
    await page.keyboard.type("vmware");
    await expect.poll(async () => [...new Set(await cells(3))]).toEqual(["VMware"]);
    await page.locator("main tbody a").first().press("Enter");
    await shows("main", /00:50:56\S+\s+VMware/, "MAC conversations");
    await page.locator(".chips a").first().click();
    await shows("MAC address that it last sent from", "VMware");
    await shows("Peers", /\d rows?/);
    await page.goBack();
    await page.goBack();
    await expect.poll(() => page.getByRole("searchbox").inputValue()).toBe("vmware");
    expect(mishaps).toEqual([]);
  });

  test("leads from the overview to a slow server, its flows and a client", { timeout: 120_000 }, async () => {
    const probe = await probeOf(CONNECTIONS);
    const { page, mishaps, shows, visit, press, cells } = await open(probe.url);
    await page.getByRole("region", { name: "Slowest servers" }).getByRole("listitem").getByRole("link").first().click();
    await shows(
      "Servers",
      /tcp 443.*903 ms\s+Client side\s+1 ms\s+Server side\s+2 ms\s+Own time\s+900 ms\s+The server\s+The server is slow.*tcp 22/s,
    );
    const widths = await page
      .locator("tbody tr:first-child .stack span")
      .evaluateAll((parts) => parts.map((part) => part.offsetWidth));
    expect(widths[2]).toBeGreaterThan(20 * (widths[0] + widths[1]));

    await page.getByRole("link", { name: /^Flows of .* port 443/ }).click();
    await shows("Recent flows", "20 among 21", /tcp 443.*3 ms\s+902 ms\s+0.*fin/s);
    await press("Show all flows");
    await shows("Recent flows", "21 rows");
    await press("Octets");
    await expect.poll(async () => (await cells(1))[0]).toMatch(/\.29\s+port 40000/);
    await page.getByRole("searchbox").fill("22");
    await expect.poll(() => cells(1)).toEqual([expect.stringMatching(/\.10\s+port 40001/)]);

    await page.locator("main tbody a").first().click();
    await shows("Recent flows", "2 among 21");
    await page.locator(".chips a").first().click();
    await page.getByRole("link", { name: /^Flows of .*\.10$/ }).click();
    await shows("Recent flows", "Show all flows", "2 among 21");
    await visit("Flows");
    await press("Active");
    await shows("Active flows", "No active flows", "see Recent");
    expect(await page.getByRole("region", { name: "Faults of the mirror" }).count()).toBe(0);
    expect(mishaps).toEqual([]);
  });

  test("leads from who used a file's link to a service, its flows and a host", { timeout: 120_000 }, async () => {
    const probe = await probeOf(OFFICE);
    const { page, mishaps, shows, visit, press, cells } = await open(probe.url);
    const link = (name) => page.locator("main").getByRole("link", { name, exact: true }).first().click();
    await shows("Who used the link", "By totals: the capture has ended", /reception-pc: YouTube\s+362 B/);
    expect(await page.locator("main section.card").first().getAttribute("aria-label")).toBe("Who used the link");
    const menu = await page.getByRole("navigation").getByRole("link").allInnerTexts();
    expect(menu.filter((view) => ["ATM", "PPP"].includes(view))).toEqual([]);

    await link("YouTube");
    await shows("main", /YouTube\s+video/);
    await shows("Hosts", /reception-pc\s+1\s/);
    await link("Show its flows");
    await shows("Recent flows", "Only service YouTube", /\b1 among \d/);
    await press("Any service");
    await shows("Recent flows", "example.org");

    await visit("Overview");
    await link("reception-pc");
    for (const address of [
      "10.0.0.5",
      station(5)
        .toString("hex")
        .replace(/..(?!$)/g, "$&:"),
    ]) {
      await page.goto(`${probe.url}#/host?address=${address}`);
      await expect.poll(() => page.locator(".subject").innerText()).toMatch(new RegExp(`reception-pc\\s+${address}`));
      await shows("Services", /YouTube\s+video.*example\.org/s);
      await shows("Applications", /tls\s+2\s/);
      await shows("Peers", /10\.0\.0\.80\s+www\.youtube\.com/);
    }

    await visit("Protocols");
    await shows("main", "ip.tcp");
    expect((await cells(1)).filter((name) => name.includes("wildcard"))).toEqual([]);
    expect(mishaps).toEqual([]);
  });

  test("opens with present rates, and sorts every list by them", { timeout: 180_000 }, async () => {
    const probe = await startProbe([], { command: "demo" });
    const { page, mishaps, shows, visit } = await open(/http\S+/.exec(probe.output)[0]);
    await shows("Who is using the link", "By present rate", /\S: \S.*\s[\d.]+ [kM]bit\/s/);
    const bitsOf = (text) =>
      Number.parseFloat(text) * ({ k: 1e3, M: 1e6, b: 1 }[text.split(" ")[1]?.[0]] ?? Number.NaN);
    for (const view of ["Applications", "Hosts", "Conversations", "Protocols", "VLANs", "DSCP"]) {
      await visit(view);
      const table = page.locator("main table").last();
      if (view !== "Applications") await table.getByRole("button", { name: "Now" }).click();
      await expect.poll(() => table.locator("[aria-sort=descending]").innerText(), { message: view }).toBe("Now");
      const isDescending = async () => {
        const rates = (await table.locator(".rate").allInnerTexts()).map(bitsOf);
        return rates[0] > 0 && rates.every((rate, i) => i === 0 || rate <= rates[i - 1]);
      };
      await expect.poll(isDescending, { message: view }).toBe(true);
    }
    expect(mishaps).toEqual([]);
  });

  test.each([
    ["The mirror duplicates frames", CONNECTIONS.flatMap((each) => [each, each])],
    ["The mirror shows only one direction", CONNECTIONS.filter(({ side }) => side === 0)],
  ])("says in each view that it concerns: %s", { timeout: 60_000 }, async (title, frames) => {
    const { mishaps, shows, visit } = await open((await probeOf(frames)).url);
    await shows("Diagnosis", title);
    for (const view of ["Flows", "Servers"]) {
      await visit(view);
      await shows("Faults of the mirror", title);
    }
    expect(mishaps).toEqual([]);
  });

  test("asks for the token, sorts and pages, explains what is empty, and outlives the probe", {
    timeout: 120_000,
  }, async () => {
    const frames = Array.from({ length: 29 }, (_, i) => frame(i + 1, 0, 60 + i));
    const probe = await startProbe([
      "-r",
      scratchFile(pcap(frames)),
      "--http-token",
      TOKEN,
      "--collect",
      "hosts,vlans",
    ]);
    const { page, mishaps, shows, visit, press, cells } = await open(probe.url, { colorScheme: "dark" });
    const enter = async (token) => {
      await page.getByLabel("--http-token").fill(token);
      await page.keyboard.press("Enter");
    };
    await enter("wrong");
    await shows("main", "did not take that token");
    expect((await page.waitForRequest("**/api/v1/probe")).headers()).not.toHaveProperty("authorization");
    await enter(TOKEN);
    await shows("main", "The whole file is counted", "29 frames in all", "Give --link-speed");

    expect(await page.locator("main").innerText()).not.toContain("Lost in tables");
    await page.route("**/api/v1/probe", async (route) => {
      const json = await (await route.fetch()).json();
      json.sources[0].totals.lostInTables = 256;
      await route.fulfill({ json });
    });
    await shows("Loss and errors", /Lost in tables\s+256/);
    await page.unrouteAll({ behavior: "wait" });

    const scheme = () => page.evaluate("getComputedStyle(document.body).colorScheme");
    expect(await scheme()).toBe("dark");
    await press("Dark theme");
    await page.reload();
    await shows("main", "The whole file is counted");
    expect(await scheme()).toBe("light");

    // While it is paused, a view that is opened still gets its figures.
    await press("Pause");
    await visit("Hosts");
    const firstStation = async () => Number.parseInt((await cells(1))[0]?.slice(-2), 16);
    await expect.poll(firstStation).toBe(0);
    await page.getByRole("button", { name: "Sent", exact: true }).press("Enter");
    await expect.poll(firstStation).toBe(29);
    await press("Next");
    await expect.poll(firstStation).toBe(4);
    await press("Sent");
    await expect.poll(firstStation).toBe(0);
    await page.goto(`${probe.url}#/hosts?from=500`);
    await shows("main", "Past the last of 30 rows");
    await press("Previous");
    await shows("main", "6–30 of 30 rows");
    await page.getByRole("searchbox").fill("nobody");
    await shows("main", "None of 30 rows has “nobody”");

    await press("Resume");

    // The menu leaves these out, but a bookmark still leads to them.
    for (const [view, text] of Object.entries({ atm: "No ATM source", ppp: "No PPP links" })) {
      await page.goto(`${probe.url}#/${view}`);
      await shows("main", text);
    }
    const empty = {
      History: "No history is kept",
      Applications: "add usage to --collect",
      Flows: "add flows to --collect",
      Servers: "add response-times to --collect",
      Matrix: "add matrix to --collect",
      Alarms: "No alarms are set",
      Captures: "No capture buffers",
      Neighbours: "No neighbours",
      VLANs: "No tagged frames",
    };
    for (const [view, text] of Object.entries(empty)) {
      await visit(view);
      await shows("main", text);
    }
    await probe.stop();
    await shows("main", "The probe does not answer", "No tagged frames");
    expect(mishaps).toEqual([]);
  });
});
