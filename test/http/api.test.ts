import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Total } from "../../src/capture/totals.ts";
import { ethernetFrame, halfWords, ipPacket, mac } from "../../src/codec/frame-builder.ts";
import { installedPath } from "../../src/installation.ts";
import { frame, station } from "../support/captures.ts";
import { ipFrame } from "../support/ip.ts";
import { bearer, TOKEN, webRig } from "../support/web.ts";

const valid = { Status: "valid" };
const macOf = (number) => `02:00:00:00:00:${number.toString(16).padStart(2, "0")}`;
const column = ({ rows }, name) => rows.map((row) => row[name]);

describe("lists", () => {
  test("conversations are those of a simple model, however they are sorted, narrowed and paged", async () => {
    const { feed, api } = await webRig();
    const sent = fc.sample(fc.tuple(fc.nat(19), fc.nat(19), fc.integer({ min: 60, max: 1500 })), 600);
    feed(sent.map(([from, to, length]) => frame(from, to, length)));
    const model = new Map();
    for (const [from, to, length] of sent) {
      const row = model.get(`${from} ${to}`) ?? { source: macOf(from), destination: macOf(to), frames: 0, octets: 0 };
      model.set(`${from} ${to}`, { ...row, frames: row.frames + 1, octets: row.octets + length + 4 });
    }
    const queries = fc.record({
      key: fc.constantFrom("octets", "frames", "source", "destination"),
      sign: fc.constantFrom("", "-"),
      search: fc.constantFrom("", ":1", "00:0a"),
      host: fc.oneof(fc.constant(""), fc.nat(20).map(macOf)),
      among: fc.oneof(fc.constant([]), fc.array(fc.nat(19).map(macOf))),
      offset: fc.constantFrom(0, 3, 95),
    });
    const check = async ({ key, sign, search, host, among, offset }) => {
      const matching = [...model.values()]
        .map((row) => ({ row, ends: [row.source, row.destination] }))
        .filter(({ ends }) => ends.some((end) => end.includes(search)) && (!host || ends.includes(host)))
        .filter(({ ends }) => among.length === 0 || ends.every((end) => among.includes(end)))
        .map(({ row }) => row)
        .sort((a, b) => (sign ? -1 : 1) * (a[key] < b[key] ? -1 : Number(a[key] > b[key])));
      const query = new URLSearchParams({ sort: sign + key, search, host, among, offset, limit: 20 });
      const expected = { total: model.size, matching: matching.length, rows: matching.slice(offset, offset + 20) };
      expect(await api(`sources/1/conversations?${query}`)).toMatchObject(expected);
    };
    await fc.assert(fc.asyncProperty(queries, check), { numRuns: 60 });
  });

  test("hosts have IEEE's vendor, by the longest prefix, and are found by it or by any spelling", async () => {
    const { feed, api } = await webRig();
    const addresses = ["00:00:0c:12:34:56", "01:00:0c:cc:cc:cc", "02:00:0c:00:00:01", "c8:5c:e2:7a:bc:de"];
    feed(addresses.map((address) => frame(mac(addresses[0]), mac(address))));
    expect(column(await api("sources/1/hosts?sort=address"), "vendor")).toEqual([
      ...["Cisco Systems", null, null],
      expect.stringMatching(/^SYNERGY/),
    ]);
    for (const search of ["CISCO", "0C-12-34", "0000.0c12.3456", "123456"]) {
      expect(column(await api(`sources/1/hosts?search=${search}`), "address")).toEqual([addresses[0]]);
    }
  });

  test("IPv6 addresses are spelled by RFC 5952: as a URL spells them, but for an IPv4 address inside", async () => {
    const { feed, api } = await webRig();
    const groups = fc
      .sample(fc.array(fc.constantFrom(0, 0, 1, 0xabc), { minLength: 8, maxLength: 8 }), 150)
      .filter((each) => each.slice(0, 6).some(Boolean));
    const ends = [...groups, [0, 0, 0, 0, 0, 0xffff, 0xc000, 0x201]].map((each) => ({
      ip: halfWords(...each),
      port: 9,
    }));
    const stations = { source: station(1), destination: station(2), type: 0x86dd };
    feed(ends.map((end) => ethernetFrame({ ...stations, payload: ipPacket(17, end, end, Buffer.alloc(8)) })));
    const spelled = groups.map((each) => new URL(`http://[${each.map((group) => group.toString(16)).join(":")}]`));
    const listed = column(await api("sources/1/ip-hosts?limit=1000"), "address");
    expect(new Set(listed)).toEqual(
      new Set([...spelled.map(({ hostname }) => hostname.slice(1, -1)), "::ffff:192.0.2.1"]),
    );
    for (const query of ["search=192.0.2.", "host=::ffff:192.0.2.1"]) {
      expect(column(await api(`sources/1/ip-hosts?${query}`), "address")).toEqual(["::ffff:192.0.2.1"]);
    }
  });

  test("IP hosts are found by network, and joined to their MAC address both ways", async () => {
    const { feed, api } = await webRig();
    feed([
      ipFrame({ from: 1, to: 300 }),
      ipFrame({ from: 300, to: 1, source: station(7), tags: [{ tci: 12 }] }),
      ipFrame({ from: 1, to: 2, version: 6 }),
    ]);
    const addresses = async (path) => column(await api(`sources/1/${path}`), "address");
    expect(await addresses("ip-hosts?search=10.0.1.0/24")).toEqual(["10.0.1.44"]);
    expect(await addresses("ip-hosts?search=0.0.0.0/0&sort=address")).toEqual(["10.0.0.1", "10.0.1.44"]);
    expect(await addresses("ip-hosts?search=2001:db8::3/127")).toEqual(["2001:db8::2"]);
    expect(await addresses(`addresses?host=${macOf(1)}`)).toEqual(["10.0.0.1", "2001:db8::1"]);
    expect(await addresses("addresses?host=0200.0000.0007")).toEqual(["10.0.1.44"]);
    expect(await addresses("ip-hosts?among=10.0.1.44, 10.0.0.1&sort=address")).toEqual(["10.0.0.1", "10.0.1.44"]);
    expect(column(await api("sources/1/addresses?host=10.0.1.44"), "mac")).toEqual([macOf(7)]);
    const labels = ["Name", "Network", "Asn", "AsName", "Country"];
    const unknown = Object.fromEntries(
      ["source", "destination"].flatMap((end) => labels.map((label) => [end + label, null])),
    );
    expect((await api("sources/1/ip-conversations?host=2001:DB8:0::2")).rows).toEqual([
      { source: "2001:db8::1", destination: "2001:db8::2", ...unknown, frames: 1, octets: 14 + 40 + 8 + 18 + 4 },
    ]);
    expect((await api("sources/1/vlans")).rows).toEqual([{ vlan: 12, frames: 1, octets: 68 }]);
    expect((await api("sources/1/protocols?search=ip.udp.dns")).rows).toMatchObject([{ frames: 2 }]);
  });

  test("a control row that may hold no rows does not hide one that counts", async () => {
    const { feed, api, setRow } = await webRig({ collect: [] });
    for (const [index, NlMaxDesiredEntries] of [
      [1, 0],
      [2, 10],
    ]) {
      await setRow("hlHostControl", index, {
        DataSource: 1,
        NlMaxDesiredEntries,
        AlMaxDesiredEntries: 0,
        Status: "createAndGo",
      });
    }
    feed([ipFrame({ from: 1, to: 2 })]);
    expect(column(await api("sources/1/ip-hosts?sort=address"), "address")).toEqual(["10.0.0.1", "10.0.0.2"]);
  });

  test("a control row that is made later gives the source's octets since then", async () => {
    const { feed, api, setRow } = await webRig({ collect: ["matrix"] });
    feed([frame(1, 2, 996)]);
    await setRow("hostControl", 1, { DataSource: 1, ...valid });
    feed([frame(1, 2, 96), frame(2, 1, 196)]);
    expect((await api("sources/1/hosts")).sourceOctets).toBe(300);
    expect((await api("sources/1/conversations")).sourceOctets).toBe(1300);
  });

  test("a wrong request is told the fix", async () => {
    const { api } = await webRig({ collect: ["hosts"], atmCount: 1 });
    const cures = {
      "sources/9/hosts": "404: there is no source",
      "sources/1/vlans": "404: this is not collected on source1 (add vlans to --collect",
      "sources/2/hosts": "404: source2 is no Ethernet source",
      "sources/1/atm-circuits": "404: source1 is no ATM source",
      "sources/1/history/x": "404: source1 has no such history",
      "sources/1/hosts?sort=constructor": "400: sort: choose from address, name, vendor,",
      "sources/1/hosts?offset=990&limit=11": "400: limit: give a whole number from 1 to 10",
      "sources/1/hosts?limit=1&limit=2": "400: limit: give it once",
      "sources/1/hosts?serach=a": "400: the parameters here are sort, search,",
      "sources/1/hosts?host=10.0.0.1": "400: give MAC addresses",
      "sources/1/hosts?host=192.168.100.200": "400: give MAC addresses",
      "alarms?limit=1": "400: this route takes no parameters",
      "events?host=a": "400: this list takes neither host nor among",
      "tables/hosts": "404: there is no such table",
      "tables/hostTable?after=x": "400: after: give numbers",
      "tables/%zz": "400: the path is malformed",
      nothing: "404: there is no such route",
    };
    for (const [path, fix] of Object.entries(cures)) await expect(api(path), path).rejects.toThrow(fix);
  });

  test("the manual has every list", async () => {
    const { api } = await webRig();
    const manual = readFileSync(installedPath("docs/api.md"), "utf8");
    expect(
      (await api("datasets")).rows.map(({ name }) => name).filter((name) => !manual.includes(`| \`${name}\` |`)),
    ).toEqual([]);
  });
});

describe("diagnoses", () => {
  const codes = async (api) => (await api("probe")).sources[0].diagnoses.map(({ level, code }) => `${level} ${code}`);

  test("a port is judged by its link first, and then by its mirror", async () => {
    const { sources, api } = await webRig({ link: { bitsPerSecond: 1e9 } });
    const { link } = Object.assign(sources[0], { kind: "live" });
    const cases = [
      [{ status: "notPresent" }, "working", "error notPresent"],
      [{ status: "down", isEnabled: false }, "noFrames", "error disabled"],
      [{ status: "down" }, "noFrames", "error linkDown"],
      [{}, "unknown", "info notJudged"],
      ...["noFrames", "noUnicast", "oneDirection"].map((health) => [{}, health, `error ${health}`]),
      [{}, "working", "ok working"],
    ];
    for (const [change, health, verdict] of cases) {
      Object.assign(sources[0], { link: { ...link, ...change }, health });
      expect(await codes(api)).toEqual([verdict]);
    }
  });

  test("loss is told by place, and so are merged frames, a full table and an unknown speed", async () => {
    const { sources, feed, api } = await webRig({ maxRows: 3, collect: ["hosts"] });
    const [source] = sources;
    Object.assign(source, { kind: "live", health: "working" });
    feed([frame(1, 2), frame(3, 4, 9000)]);
    const totals = source.totals();
    Object.assign(totals, { [Total.LostInNic]: 1n, [Total.LostInKernel]: 2000n, [Total.LostInProbe]: 3n });
    source.totals = () => totals;
    const { lost, diagnoses } = (await api("probe")).sources[0];
    expect(lost).toEqual({ nic: 1, kernel: 2000, probe: 3 });
    expect(diagnoses.slice(1).map(({ title }) => title)).toEqual([
      "1 frame lost in the NIC",
      "2,000 frames lost in the kernel",
      "3 frames lost in the probe",
      "1 frame longer than the MTU",
      "The table of MAC hosts is full",
      "The link's speed is not known",
    ]);
  });

  test("restarts are told with the frames that tables may lack, which do not count as lost", async () => {
    const { sources, api } = await webRig({ link: { bitsPerSecond: 1e9 } });
    const counts = Object.assign(sources[0].totals(), { [Total.Restarts]: 2n, [Total.LostInTables]: 256n });
    sources[0].totals = () => counts;
    const { totals, lost, diagnoses } = (await api("probe")).sources[0];
    expect(totals).toMatchObject({ restarts: 2, lostInTables: 256 });
    expect(lost).toEqual({ nic: 0, kernel: 0, probe: 0 });
    expect(diagnoses.slice(1)).toMatchObject([
      { level: "warning", code: "restarted", title: "2 threads died or hung" },
      { level: "warning", code: "lostInTables", title: expect.stringMatching(/^256 frames counted/) },
    ]);
  });
});

test("history gives each interval's counts, and utilization by RFC 2819's formula", async () => {
  const { feed, api, dataClock } = await webRig({ link: { bitsPerSecond: 100_000 } });
  await dataClock.advanceTo(31_000);
  feed(Array(375).fill(frame(1, 2, 76)));
  await dataClock.advanceTo(61_000);
  expect(column(await api("sources/1/history"), "intervalSeconds")).toEqual([30, 1800]);
  const second = { startSeconds: 30, frames: 375, octets: 30_000, utilizationPercent: 10 };
  expect((await api("sources/1/history/1")).rows).toMatchObject([{ startSeconds: 0, frames: 0 }, second]);
  expect((await api("sources/1/history/1?limit=1")).rows).toMatchObject([second]);
  await expect(api("sources/1/history/0x1")).rejects.toThrow("404");
});

test("alarms of both tables are listed by name, and the log has the newest first", async () => {
  const { feed, api, setRow, dataClock } = await webRig();
  const watching = { Variable: "etherStatsPkts.1", SampleType: "absoluteValue", RisingEventIndex: 1 };
  await setRow("event", 1, { Type: "log", Description: "busy", ...valid });
  await setRow("alarm", 1, { ...watching, Interval: 1, RisingThreshold: 2, Owner: "ops", ...valid });
  const falling = {
    FallingThreshAbsValueHi: 1,
    FallingThreshAbsValueLo: 5,
    FallingThresholdValStatus: "valueNegative",
  };
  await setRow("hcAlarm", 1, {
    ...watching,
    ...falling,
    Interval: 2,
    RisingThreshAbsValueLo: 3,
    Status: "createAndGo",
  });
  expect(column(await api("alarms"), "value")).toEqual([null, null]);
  feed(Array(3).fill(frame(1, 2)));
  await dataClock.advanceTo(2500);
  expect((await api("alarms")).rows).toMatchObject([
    { table: "alarmTable", variable: "etherStatsPkts.1", value: 3, risingThreshold: 2, owner: "ops" },
    { table: "hcAlarmTable", value: 3, risingThreshold: 3, fallingThreshold: -(2 ** 32 + 5) },
  ]);
  expect((await api("events")).evicted).toBeNull();
  expect((await api("events")).rows).toMatchObject([
    { timeSeconds: 2, notification: "hcRisingAlarm", eventDescription: "busy" },
    { timeSeconds: 1, notification: "risingAlarm" },
  ]);
});

test("a table is paged to its end", async () => {
  const { feed, api } = await webRig();
  feed([frame(1, 2), frame(3, 4), frame(5, 1)]);
  const first = await api("tables/hostTable?limit=3");
  const second = await api(`tables/hostTable?limit=3&after=${first.next}`);
  expect([first, second].flatMap((page) => column(page, "hostAddress"))).toEqual([1, 2, 3, 4, 5].map(macOf));
  expect(second.next).toBeNull();
});

test("under takes a whole index as well as the start of one", async () => {
  const { feed, api } = await webRig();
  feed([frame(1, 2), frame(3, 4)]);
  expect(await api("tables/etherStatsTable?under=1&limit=1")).toMatchObject({
    rows: [{ etherStatsPkts: 2 }],
    next: null,
  });
  expect((await api("tables/etherStatsTable?under=1&after=1")).rows).toEqual([]);
  expect(column(await api("tables/hostTable?under=1.6.2.0.0.0.0.3"), "hostAddress")).toEqual([macOf(3)]);
  expect(column(await api("tables/hostTable?under=1"), "hostAddress")).toEqual([1, 2, 3, 4].map(macOf));
});

test("no table shows a community or a packet, even with the token and --readers-see-packets", async () => {
  const { feed, api, ask, setRow, get } = await webRig({ readersSeePackets: true, web: { token: TOKEN } });
  await setRow("event", 1, { Community: "hunter2", Description: "in plain sight", ...valid });
  await setRow("channel", 1, { IfIndex: 1, AcceptType: "acceptFailed", DataControl: "on", ...valid });
  await setRow("bufferControl", 1, { ChannelIndex: 1, ...valid });
  feed([frame(1, 2)]);
  expect(await get("captureBufferPacketData.1.1")).toEqual(frame(1, 2));
  let all = "";
  for (const name of column(await api("tables"), "name")) all += (await ask(`api/v1/tables/${name}`, bearer())).body;
  expect(all).toContain("in plain sight");
  expect(all).toContain('"captureBufferPacketLength":64');
  expect(all).not.toMatch(/hunter2|eventCommunity|captureBufferPacketData|55:55:55/);
});
