import { expect, test } from "vitest";
import { FrameFlag } from "../../src/capture/frame.ts";
import { BROADCAST } from "../../src/codec/frame-builder.ts";
import { DEFAULT_COLLECTIONS } from "../../src/features/catalogue.ts";
import { Metrics } from "../../src/outputs/metrics/exposition.ts";
import { atmRig } from "../support/atm-rig.ts";
import { frame } from "../support/captures.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { ipFrame } from "../support/ip.ts";
import { END, hello, lldp, mandatory, tlv } from "../support/lldp.ts";
import { dialling, line } from "../support/ppp.ts";
import { parseMetrics } from "../support/prometheus.ts";
import { rig } from "../support/rig.ts";

async function measured({ metricsTop = 20, metricsLimit = 100, ...options } = {}, make = rig) {
  const probe = await make({ collect: DEFAULT_COLLECTIONS, ...options });
  await probe.services.lldp.start();
  const metrics = new Metrics(probe.features, { metricsTop, metricsLimit });
  const scrape = async () => {
    const page = parseMetrics(await metrics.render());
    expect(new Set(page.all.map(({ name, labels }) => JSON.stringify([name, labels]))).size).toBe(page.all.length);
    return page;
  };
  return { ...probe, metrics, scrape };
}

const address = (station) => `02:00:00:00:00:${station.toString(16).padStart(2, "0")}`;

test("each source has its own frames, bytes, sizes and errors", async () => {
  const { sources, scrape } = await measured({ sourceCount: 2, link: { bitsPerSecond: 1e9 } });
  const damaged = frameOf(frame(1, 2, 100), { flags: FrameFlag.Damaged });
  sources[1].feed([frame(1, 2), frame(1, BROADCAST, 200), frame(1, 2, 1514), frame(1, 2, 9000), damaged]);
  const { by, one } = await scrape();
  const second = { if_index: 2, source: "source2" };
  const bytes = 64 + 204 + 1518 + 9004 + 104;
  expect(by("rmon_frames_total", "source")).toEqual({ source1: 0, source2: 5 });
  expect(one("rmon_bytes_total", second)).toBe(bytes);
  expect(one("rmon_wire_bytes_total", second)).toBe(bytes + 5 * (8 + 12));
  expect(one("rmon_link_speed_bytes_per_second", second)).toBe(125e6);
  for (const kind of ["broadcast", "oversize", "bad"]) expect(one(`rmon_${kind}_frames_total`, second)).toBe(1);
  expect(by("rmon_frame_errors_total", "reason", second)).toEqual({ crc: 1, undersize: 0, fragment: 0, jabber: 0 });
  expect(Object.values(by("rmon_frames_by_size_total", "size", second))).toEqual([1, 1, 1, 0, 0, 1]);
});

test("the link and the mirror's health are shown as they change, and an unknown speed is left out", async () => {
  const { sources, scrape } = await measured();
  sources[0].setLinkStatus("down");
  sources[0].health = "oneDirection";
  const { by, one, select } = await scrape();
  expect(one("rmon_link_up")).toBe(0);
  expect(by("rmon_mirror_health", "state")).toEqual({
    unknown: 0,
    working: 0,
    no_frames: 0,
    no_unicast: 0,
    one_direction: 1,
  });
  expect(select("rmon_link_speed_bytes_per_second")).toEqual([]);
});

test("only the busiest hosts have series, and the rest are counted", async () => {
  const { feed, scrape } = await measured({ metricsTop: 3 });
  feed([1, 2, 3, 4, 5, 6].map((host) => frame(host, 9, 100 * host)));
  const { by, one } = await scrape();
  expect(by("rmon_host_bytes_total", "address", { direction: "out" })).toEqual({
    [address(9)]: 0,
    [address(6)]: 604,
    [address(5)]: 504,
  });
  expect(one("rmon_host_frames_total", { address: address(9), direction: "in" })).toBe(6);
  expect(one("rmon_omitted_rows", { table: "hosts" })).toBe(4);
  expect(one("rmon_table_rows", { table: "hosts", index: 1 })).toBe(7);
});

test("IP hosts, protocols and VLANs go by their names, up to their cap", async () => {
  const { feed, scrape } = await measured({ metricsLimit: 2 });
  const tagged = (id, count) => Array(count).fill(ipFrame({ tags: [{ tci: id }] }));
  feed([...tagged(10, 1), ...tagged(20, 3), ...tagged(30, 2)]);
  const { by, one } = await scrape();
  expect(by("rmon_vlan_frames_total", "vlan")).toEqual({ 20: 3, 30: 2 });
  expect(by("rmon_protocol_frames_total", "protocol")).toEqual({ "wildcard-ether2": 6, ip: 6 });
  expect([one("rmon_omitted_rows", { table: "vlans" }), one("rmon_omitted_rows", { table: "protocols" })]).toEqual([
    1, 2,
  ]);
  feed([ipFrame({ version: 6 })]);
  const later = await scrape();
  expect(later.by("rmon_ip_host_frames_total", "address", { direction: "out" })).toEqual({
    "10.0.0.1": 6,
    "10.0.0.2": 0,
    "2001:db8::1": 1,
    "2001:db8::2": 0,
  });
  expect(later.one("rmon_table_rows", { table: "addresses" })).toBe(2);
});

test("a second control row for a source adds a table, and no second series for a host", async () => {
  const { feed, scrape, setRow } = await measured({ maxRows: 4 });
  await setRow("hostControl", 7, { DataSource: "1.3.6.1.2.1.2.2.1.1.1", Status: "valid" });
  feed([frame(1, 2), frame(3, 4), frame(5, 6)]);
  const { by, select } = await scrape();
  expect(by("rmon_table_evictions_total", "index", { table: "hosts" })).toEqual({ 1: 2, 7: 2 });
  expect(by("rmon_table_row_limit", "index", { table: "hosts" })).toEqual({ 1: 4, 7: 4 });
  expect(select("rmon_host_bytes_total", { direction: "in" })).toHaveLength(4);
});

test("without control rows, and with caps of 0, the totals are still there", async () => {
  for (const options of [{ collect: [] }, { metricsTop: 0, metricsLimit: 0 }]) {
    const { feed, scrape } = await measured(options);
    feed([ipFrame(), hello(1)]);
    const { all, one } = await scrape();
    expect(one("rmon_frames_total")).toBe(2);
    expect(all.filter(({ labels }) => labels.address || labels.protocol)).toEqual([]);
  }
});

test("a neighbour's words stay one label, and neighbours that read alike are one series", async () => {
  const { feed, scrape } = await measured({ metricsLimit: 3 });
  const name = 'a"} 1\nrmon_frames_total{x="\\';
  const withPortType = (subtype) => lldp([mandatory(2)[0], tlv(2, [subtype], "ge1"), mandatory(2)[2], END]);
  feed([hello(1, {}, tlv(5, name, [0xff])), withPortType(5), withPortType(7), hello(3)]);
  const { select, one } = await scrape();
  expect(select("rmon_lldp_neighbour_info").map(({ labels }) => labels.system_name)).toEqual([
    `${name.replace("\n", "\\u{a}")}\ufffd`,
    undefined,
  ]);
  expect([one("rmon_lldp_neighbours"), one("rmon_lldp_frames_total"), one("rmon_frames_total")]).toEqual([4, 4, 4]);
  expect(one("rmon_omitted_rows", { table: "lldp_neighbours" })).toBe(1);
});

test("alarms of both tables show their thresholds, and their value once they have one", async () => {
  const { feed, scrape, setRow, dataClock } = await measured();
  const watching = { Variable: "1.3.6.1.2.1.16.1.1.1.5.1", Interval: 10, SampleType: "absoluteValue" };
  await setRow("alarm", 1, { ...watching, RisingThreshold: 2, FallingThreshold: -1, Status: "valid" });
  const wide = { RisingThreshAbsValueHi: 1, RisingThreshAbsValueLo: 5, FallingThreshAbsValueLo: 7 };
  await setRow("hcAlarm", 1, {
    ...watching,
    ...wide,
    FallingThresholdValStatus: "valueNegative",
    Status: "createAndGo",
  });
  const before = await scrape();
  expect(before.by("rmon_alarm_threshold", "direction", { table: "alarm" })).toEqual({ rising: 2, falling: -1 });
  expect(before.by("rmon_alarm_threshold", "direction", { table: "hc_alarm" })).toEqual({
    rising: 2 ** 32 + 5,
    falling: -7,
  });
  expect(before.select("rmon_alarm_value")).toEqual([]);
  feed([frame(1, 2), frame(1, 2), frame(1, 2)]);
  await dataClock.advanceTo(10_000);
  expect((await scrape()).by("rmon_alarm_value", "table", { variable: "etherStatsPkts.1" })).toEqual({
    alarm: 3,
    hc_alarm: 3,
  });
});

test("PPP links are summed by phase, and no subscriber is named", async () => {
  const { feed, scrape, metrics } = await measured();
  feed([...dialling(line(1)), ...dialling(line(2)), ...dialling(line(3)).slice(0, 4)]);
  expect((await scrape()).by("rmon_ppp_links", "phase")).toMatchObject({ network: 2, dead: 0 });
  expect((await scrape()).one("rmon_table_rows", { table: "ppp_links" })).toBe(3);
  expect(await metrics.render()).not.toContain("alice");
});

test("an ATM link shows its cells, calls and busiest circuits", async () => {
  const { call, data, until, scrape } = await measured({ metricsLimit: 1 }, atmRig);
  call(40, 1, 2);
  data(40, 70);
  data(40, 30, 1);
  data(41, 9);
  await until(5);
  const { by, one, select } = await scrape();
  expect(by("rmon_atm_circuit_cells_total", "direction", { vpi: 0, vci: 40 })).toEqual({ 0: 70, 1: 30 });
  expect([one("rmon_atm_calls"), one("rmon_omitted_rows", { table: "atm_circuits" })]).toEqual([1, 2]);
  const ofClass = (name) => one(`rmon_atm_group_${name}_total`, { group: 1, class: "cbr_and_vbr" });
  expect(["cells", "call_attempts", "calls", "connection_seconds"].map(ofClass)).toEqual([100, 1, 1, 5]);
  expect(one("rmon_wire_bytes_total")).toBe(53 * one("rmon_frames_total"));
  expect(select("rmon_mirror_health")).toEqual([]);
});

test("scrapes of a large table share one pass, and SNMP is answered meanwhile", async () => {
  const { feed, metrics, services, get } = await measured({ collect: ["stats", "hosts"] });
  feed(Array.from({ length: 30_000 }, (_, i) => frame(2 * i, 2 * i + 1)));
  const [{ table }] = services.hosts.activities();
  const read = table.read.bind(table);
  let reads = 0;
  table.read = (...row) => ++reads && read(...row);
  const pages = Promise.all([metrics.render(), metrics.render(), metrics.render()]);
  await new Promise(setImmediate);
  expect(await get("etherStatsPkts.1")).toBe(30_000);
  expect(reads).toBeLessThan(60_000);
  expect(new Set(await pages).size).toBe(1);
  expect(reads).toBe(60_000);
});
