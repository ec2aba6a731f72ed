import { expect, test } from "vitest";
import { DAY_US, HOUR_US, MINUTE_US } from "../../../src/features/archive/store/tables.ts";
import {
  flow,
  MIDNIGHT_US,
  madeUpDay,
  SPIKE,
  sorted,
  sumsOf,
  writeArchive,
  writeMadeUpDay,
} from "../../support/archive.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { webRig } from "../../support/web.ts";

const DAY = madeUpDay();
const at = (clock, day = 1) => `2026-03-0${day}T${clock}:00.000000Z`;
const octetsOf = (flows) => flows.reduce((sum, each) => sum + each.clientOctets + each.serverOctets, 0);
const inHour = (hour) => DAY.flows.filter(({ start }) => Math.floor((start - MIDNIGHT_US) / HOUR_US) === hour);

async function serve(archive) {
  const probe = await webRig({ options: { archive } });
  await probe.features.start();
  return { ...probe, api: (path) => probe.api(`archive${path}`) };
}

test("the routes lead from a day's chart to the flow behind its spike", async () => {
  const { api, ask } = await serve(await writeMadeUpDay(scratchFolder()));
  const { levels, rows: runs } = await api("/coverage");
  expect(levels).toMatchObject({
    records: { rows: DAY.flows.length },
    link: { from: at("00:00"), to: at("00:00", 2) },
    hours: null,
  });
  expect(runs).toEqual([
    { source: 1, from: at("06:00"), to: at("00:00", 2) },
    { source: 1, from: at("00:00"), to: at("05:00") },
  ]);

  const day = await api("/series?step=1h&by=application&top=2");
  expect(day.keys.map(({ key }) => key)).toEqual(["ssh", "tls", "(other)"]);
  expect(day.rows.map(({ octets }) => octets)).toEqual(
    day.rows.map((_, hour) => (hour === 5 ? null : octetsOf(inHour(hour)))),
  );
  const parts = [["ssh"], ["tls"], ["quic", "smb", "dns"]];
  expect(day.rows[3].stack).toEqual(
    parts.map((names) => octetsOf(inHour(3).filter(({ application }) => names.includes(application)))),
  );
  const quiet = (await api("/series?step=1h&application=SSH")).rows;
  expect([quiet[4], quiet[5]]).toMatchObject([
    { octets: 0, watchedSeconds: 3600 },
    { octets: null, watchedSeconds: 0 },
  ]);
  const link = await api("/link?step=1h");
  expect([link.rows[0].frames, link.rows[5].frames]).toEqual([
    DAY.link.slice(0, 60).reduce((sum, { frames }) => sum + frames, 0),
    null,
  ]);

  const range = `from=${at("03:00")}&to=${at("04:00")}`;
  const byHost = await api(`/series?${range}&by=host&top=1`);
  expect([byHost.stepSeconds, byHost.keys[0].name, byHost.rows.length]).toEqual([60, SPIKE.clientName, 60]);
  expect(byHost.rows.reduce((sum, { octets }) => sum + octets, 0)).toBe(octetsOf(inHour(3)));
  expect((await api(`/sums?${range}&by=host&limit=1`)).rows).toEqual([
    {
      host: SPIKE.client,
      name: "nas",
      packets: 8_000_040,
      octets: 12e9 + 20_000,
      flows: 1,
      sentOctets: 12e9,
      receivedOctets: 20_000,
    },
  ]);
  expect((await api(`/records?${range}&host=NAS&sort=-start&limit=1`)).rows).toMatchObject([
    { start: at("03:19"), server: SPIKE.server },
  ]);
  expect((await api(`/events?${range}`)).rows).toEqual([{ ...DAY.events[0], time: at("03:01") }]);
  const smb = DAY.flows.filter(({ application }) => application === "smb").length;
  expect((await api("/servers?port=445")).rows).toMatchObject([
    {
      server: "10.0.0.5",
      name: "files",
      flows: smb,
      retransmissions: smb,
      meanResponseTimeUs: 8000,
      serverRttUs: 5000,
    },
  ]);
  expect((await api("/totals?host=nas&timeZone=America/New_York")).rows).toMatchObject([
    { period: "2026-02-28", sentOctets: 12e9, receivedOctets: 20_000, watchedSeconds: 5 * 3600 },
    { period: "2026-03-01", octets: 0, watchedSeconds: 18 * 3600 },
  ]);
  const inIndia = octetsOf(DAY.flows.filter(({ start }) => start >= MIDNIGHT_US + 18.5 * HOUR_US));
  expect((await api("/totals?timeZone=Asia/Kolkata")).rows[1].octets).toBe(inIndia);
  expect((await api("/totals?per=month&timeZone=UTC")).rows).toMatchObject([
    { period: "2026-03", octets: octetsOf(DAY.flows) },
  ]);
  const inNetwork = DAY.flows.filter(({ client }) => /^2001:db8:1::10[0-7]$/.test(client));
  expect(sorted((await api("/sums?by=client&host=2001:db8:1::100/125")).rows)).toEqual(sumsOf(inNetwork, ["client"]));

  const { headers, body } = await ask(
    `api/v1/archive/series?from=${at("05:00")}&to=${at("07:00")}&step=1h&by=source&format=csv`,
  );
  const [{ packets, octets, flows }] = sumsOf(inHour(6), ["source"]);
  expect([headers["content-disposition"], ...String(body).split("\r\n")]).toEqual([
    'attachment; filename="series.csv"',
    "time,watchedSeconds,packets,octets,flows,1",
    `${at("05:00")},0,,,,`,
    `${at("06:00")},3600,${packets},${octets},${flows},${octets}`,
    "",
  ]);
});

test("roll-ups keep the largest keys and exact totals, and an answer says what it owes to them", async () => {
  const crowd = Array.from({ length: 150 }, (_, n) =>
    flow(MIDNIGHT_US + n, {
      client: `10.1.0.${n}`,
      clientName: `pc${n}`,
      service: `s${n}`,
      clientOctets: n,
      responses: 2,
      responseTimeUs: 50,
    }),
  );
  const flows = [...crowd, flow(MIDNIGHT_US + 3 * DAY_US)];
  const { api, ask } = await serve(await writeArchive(scratchFolder(), { flows }, { recordsUs: DAY_US }));
  const firstMinute = `to=${at("00:01")}`;
  const byMinute = await api(`/sums?by=service&limit=1000&${firstMinute}`);
  const expected = sumsOf(
    crowd.map((each, n) => (n < 50 ? { ...each, service: "(other)" } : each)),
    ["service"],
  );
  expect(sorted(byMinute.rows)).toEqual(expected);
  expect(byMinute).toMatchObject({
    rolledUp: { from: at("00:00"), to: at("00:01") },
    notes: [expect.stringMatching(/by the minute.*\(other\)/)],
  });
  expect(sorted((await api("/sums?by=service&limit=1000")).rows)).toEqual(sumsOf(flows, ["service"]));
  expect((await api("/totals?host=pc7&timeZone=UTC")).rows).toMatchObject([{ sentOctets: 7, receivedOctets: 1000 }]);
  expect((await api("/servers?server=192.0.2.1")).rows).toMatchObject([
    { flows: 151, responses: 300, meanResponseTimeUs: 25 },
  ]);

  const leftOut = { from: at("00:00"), to: at("01:00") };
  for (const path of [
    "/sums?by=client",
    "/sums?by=host&application=(none)",
    "/sums?by=source&host=10.0.0.0/8",
    "/records",
  ]) {
    const answer = await api(path);
    expect(answer, path).toMatchObject({ leftOut, rolledUp: null, notes: [expect.stringContaining("left out")] });
    expect(answer.rows[0].octets ?? 1100).toBe(1100);
  }
  expect((await api("/series?step=1d&port=443")).rows.map(({ octets }) => octets)).toEqual([null, null, null, 1100]);
  expect((await ask("api/v1/archive/sums?by=client&format=csv")).headers["content-disposition"]).toContain(
    "sums-partial.csv",
  );
});

test("text stays text, in a filter and in CSV, and a wrong parameter is named", async () => {
  const service = `=cmd|' /c calc'!A1, "x"); DROP TABLE $p0 --\\`;
  const flows = [flow(MIDNIGHT_US, { service }), flow(MIDNIGHT_US + 2000 * MINUTE_US, { service: "a\tb\nü" })];
  const { api, ask } = await serve(await writeArchive(`${scratchFolder()}/it's [a] *`, { flows }));
  const filter = `service=${encodeURIComponent(service)}`;
  expect((await api(`/series?by=service&${filter}`)).keys).toEqual([{ key: service, name: null, octets: 1100 }]);
  expect(
    String((await ask("api/v1/archive/sums?by=service&format=csv")).body)
      .split("\r\n")
      .slice(1),
  ).toEqual([`"'=cmd|' /c calc'!A1, ""x""); DROP TABLE $p0 --\\",3,1100,1`, "a\\u{9}b\\u{a}ü,3,1100,1", ""]);
  for (const [path, error] of [
    ["/sums", "400: by: give one or more of"],
    ["/sums?by=hosts", "400: by: did you mean host?"],
    ["/records?host=10.0.0.300", "400: host: give an address"],
    ["/records?from=1h&to=2h", "400: to: give a time after the start"],
    ["/series?step=60", "400: step: that would be 2001 steps"],
    ["/link?step=90", "400: step: give whole minutes"],
    ["/totals?timeZone=Mars", "400: timeZone: give a time zone"],
  ]) {
    await expect(api(path)).rejects.toThrow(error);
  }
});

test("an empty archive has empty answers, and a probe without one says so", async () => {
  const { api } = await serve(scratchFolder());
  for (const path of ["/coverage", "/sums?by=host&host=10.0.0.0/8", "/records", "/servers", "/totals", "/events"]) {
    expect((await api(path)).rows, path).toEqual([]);
  }
  expect((await api("/series?by=host&from=1h")).rows.filter(({ stack }) => stack !== null)).toEqual([]);
  const without = await serve("off");
  expect(await without.api("")).toMatchObject({ state: "off" });
  await expect(without.api("/records")).rejects.toThrow("404: this probe keeps no archive");
});
