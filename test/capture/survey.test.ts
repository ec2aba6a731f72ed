import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/app/config/options.ts";
import { countingRules } from "../../src/app/counting-rules.ts";
import { SliceGauge } from "../../src/capture/slices.ts";
import { TrafficSurvey } from "../../src/capture/traffic-survey.ts";
import { withFcs } from "../../src/codec/frame-builder.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { framed, ipFrame } from "../support/ip.ts";
import { scratchFile } from "../support/scratch.ts";
import { hex, inGre, inUdp, SWITCH_TAGS, wrapped } from "../support/wrapped.ts";

const PLAIN = ipFrame({ data: Buffer.alloc(1472) });
const SLICED = PLAIN.subarray(0, 128);
const VXLAN = inUdp(4789, "0800000000000100", PLAIN);
const UNKNOWN = wrapped(PLAIN, "8100 0005", "abcd 0000");
const toAll = (bytes) => Buffer.from(bytes).fill(0xff, 0, 6);

/** Each stretch is [rounds, ...frames]. */
function warningsOf(stretches, { options = {}, burst = 0 } = {}) {
  const warnings = [];
  const survey = new TrafficSurvey(countingRules({ ...DEFAULTS, ...options }).survey, (_, text) => warnings.push(text));
  for (const [rounds, ...frames] of stretches) {
    const each = frames.map((bytes) => frameOf(bytes));
    for (let i = 1; i <= rounds * each.length; i++) {
      if (--survey.countdown === 0) survey.sample(each[i % each.length], false);
      if (i % burst === 0) survey.judgeSoFar();
    }
  }
  if (!burst) survey.judge();
  return warnings;
}

// biome-ignore format: a case a line
test.each([
  ["VXLAN", [[1, VXLAN]], /mostly VXLAN .*--decap/],
  ["ERSPAN in two frames of three", [[50_000, inGre("0000 88be", PLAIN), inGre("0000 88be", PLAIN), PLAIN]], /mostly ERSPAN/],
  ["VXLAN after a plain start", [[2000, PLAIN], [20_000, VXLAN]], /mostly VXLAN/],
  ["an unknown header", [[30, UNKNOWN]], /EtherType 0xabcd/],
  ["encrypted MACsec", [[30, wrapped(PLAIN, "88e5 0c00 00000001")]], /EtherType 0x88e5/],
  ["an experimental header before IP", [[30, wrapped(PLAIN, "88b5 0000")]], /EtherType 0x88b5/],
  ["one sliced frame among 4,000", [[3000, PLAIN], [1, SLICED], [999, PLAIN]], /--sliced/],
  ["one sliced frame in 300 of many", [[3000, SLICED, ...Array(299).fill(PLAIN)]], /--sliced/],
  ["an unknown header before IP, to a group", [[30, toAll(UNKNOWN)]], /EtherType 0xabcd/],
  ["one sliced frame in ten", [[1000, SLICED, ...Array(9).fill(PLAIN)]], /--sliced/],
])("warns once of %s", (_, stretches, message) => {
  expect(warningsOf(stretches)).toEqual([expect.stringMatching(message)]);
});

test.each([
  ["VXLAN in one frame of three", [[50_000, VXLAN, PLAIN, PLAIN]], {}],
  [
    "VXLAN at the start only",
    [
      [2000, VXLAN],
      [20_000, PLAIN],
    ],
    {},
  ],
  ["VXLAN with --decap", [[30, VXLAN]], { decap: true }],
  ["ARP, LLDP and spanning tree", [[30, framed(0x0806), framed(0x88cc), framed(38)]], {}],
  ["a vendor's broadcasts", [[30, toAll(framed(0xb003, Buffer.alloc(46)))]], {}],
  ["frames too short for IP", [[30, framed(0xb003, Buffer.alloc(8)).subarray(0, 22)]], {}],
  ["a generator's frames", [[30, frame(1, 2)]], {}],
  ["switch tags", [[3, ...Object.values(SWITCH_TAGS).map((tag) => wrapped(PLAIN, tag))]], {}],
  ["an EtherType that --protocol names", [[30, UNKNOWN]], { protocol: [{ name: "x", over: "ether", number: 0xabcd }] }],
])("says nothing of %s", (_, stretches, options) => {
  expect(warningsOf(stretches, { options })).toEqual([]);
});

test("notices when a port that has long been plain turns to VXLAN", () => {
  const stretches = [
    [200_000, PLAIN],
    [10_000, VXLAN],
  ];
  expect(warningsOf(stretches, { burst: 10 })).toEqual([expect.stringContaining("--decap")]);
});

test("a pipe gets its advice while it is still open", async () => {
  const probe = await startProbe(["-r", "-"]);
  await probe.feed(pcap(Array(30).fill(VXLAN)));
  await expect.poll(() => probe.log, { timeout: 20_000 }).toContain("standard input has mostly VXLAN");
});

test.each([
  ["IPv6", ipFrame({ version: 6, data: Buffer.alloc(1000) })],
  ["IP beneath tags", wrapped(PLAIN, SWITCH_TAGS.FabricPath, "8100 0005")],
  ["IP in MPLS", framed(0x8847, hex("00011140"), PLAIN.subarray(14))],
  ["a padded frame", ipFrame({ data: Buffer.alloc(0) })],
])("the whole length of %s is found from its first 96 octets", (_, whole) => {
  const slice = Buffer.from(whole.subarray(0, 96));
  expect(new SliceGauge().wholeLength(frameOf(slice), false)).toBe(whole.length);
  expect(new SliceGauge().wholeLength(frameOf(withFcs(slice)), true)).toBe(whole.length + 4);
});

test.each([
  ["without an FCS", SLICED],
  ["with a new FCS", withFcs(SLICED)],
])("frames that were sliced %s count as they arrive, and whole with --sliced", (_, sliced) => {
  const file = scratchFile(pcap([sliced, sliced]));
  const [plain, whole] = [[], ["--sliced"]].map((flags) => runCommand(["report", "--json", file, ...flags]));
  expect([JSON.parse(plain.stdout).totals.octets, plain.stderr]).toEqual([
    2 * 132,
    expect.stringContaining("--sliced"),
  ]);
  expect([JSON.parse(whole.stdout).totals, whole.stderr]).toMatchObject([{ octets: 2 * 1518, badFrames: 0 }, ""]);
});
