import { describe, expect, test } from "vitest";
import { DEFAULTS } from "../../src/app/config/options.ts";
import { specsOf } from "../../src/app/config/source-specs.ts";
import { healthAdvice, judgeMirrors } from "../../src/capture/live/mirror-verdict.ts";
import { MirrorWatch, nextJudgement } from "../../src/capture/live/mirror-watch.ts";
import { VIRTUAL_LINK } from "../../src/capture/source.ts";
import { BROADCAST, halfWords, mac } from "../../src/codec/frame-builder.ts";
import { frame, station } from "../support/captures.ts";
import { greFrame } from "../support/gre-frame.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { ipFrame } from "../support/ip.ts";

const [{ tunnels }] = specsOf([{ interface: "eth1" }], DEFAULTS);
const many = (make, count = 30) => Array.from({ length: count }, (_, i) => make(i + 10));

function viewOf(frames) {
  const watch = new MirrorWatch(tunnels);
  for (const each of frames) watch.see(frameOf(each));
  return { unanswered: watch.unanswered(), health: watch.judge() ?? "unknown" };
}

describe.each([
  ["VRRP", "00:00:5e:00:01:01", { version: 4 }],
  ["HSRP on a VLAN", "00:00:0c:07:ac:01", { version: 4, tags: [{ tci: 10 }] }],
  ["VRRP for IPv6", "00:00:5e:00:02:01", { version: 6 }],
])("behind a gateway with %s", (_, virtual, fields) => {
  const requests = many((i) => ipFrame({ ...fields, source: station(i), destination: mac(virtual), from: i, to: 900 }));
  const reply = (from) => ipFrame({ ...fields, source: station(254), destination: station(20), from, to: 20 });

  test("a reply from its own address shows that the mirror works", () => {
    expect(viewOf([...requests, reply(900)]).health).toBe("working");
  });

  test("a frame that answers no request does not", () => {
    expect(viewOf([...requests, reply(901)]).health).toBe("oneDirection");
  });
});

test("thousands of one-way conversations among neighbouring addresses do not pass for replies", () => {
  const frames = many(
    (i) => ipFrame({ source: station(i), destination: station(70_000 - i), from: i, to: 70_000 - i }),
    8000,
  );
  expect(viewOf([...frames, ipFrame({ from: 5, to: 5 })]).health).toBe("oneDirection");
});

describe.each([
  ["ERSPAN II", undefined, halfWords(0x1000, 0x88be, 0, 1, 0x1000, 1, 0, 0)],
  ["GRE", undefined, halfWords(0, 0x6558)],
  ["VXLAN", 4789, halfWords(0x0800, 0, 0, 0x100)],
  ["TZSP", 37_008, Buffer.from([1, 0, 0, 1, 1])],
])("a remote mirror in %s is judged by the frames inside", (_, port, header) => {
  const wrap = (inner) =>
    port ? ipFrame({ ports: [50_000, port], data: Buffer.concat([header, inner]) }) : greFrame(header, inner);
  test.each([
    ["working", [...many((i) => frame(5, i)), frame(20, 5)]],
    ["oneDirection", many((i) => frame(5, i))],
    ["noUnicast", many((i) => frame(i, BROADCAST))],
  ])("as %s", (health, frames) => {
    expect(viewOf(frames.map(wrap)).health).toBe(health);
  });
});

describe("several views", () => {
  const [out, back, elsewhere] = [many((i) => frame(1, i)), many((i) => frame(i, 1)), many((i) => frame(2, i))];
  const judge = (sources) =>
    judgeMirrors(Object.entries(sources).map(([name, shares]) => ({ name, views: shares.map(viewOf) })));

  test("show the halves of a tap, even if one of them is quiet, and leave a third port one-way", () => {
    expect(judge({ a: [out], b: [back.slice(0, 2)], c: [elsewhere], d: [[]] })).toEqual([
      { health: "working", otherHalf: "b" },
      { health: "working", otherHalf: "a" },
      { health: "oneDirection" },
      { health: "noFrames" },
    ]);
  });

  test("show no tap in two copies of one direction", () => {
    expect(judge({ a: [out], b: [out] })).toEqual([{ health: "oneDirection" }, { health: "oneDirection" }]);
  });

  test("show a reply that went to another worker", () => {
    expect(judge({ a: [out, [], back] })).toEqual([{ health: "working" }]);
  });

  test("are taken at the same time, whenever the workers started", () => {
    expect([300, 1700, 9999, 10_002].map(nextJudgement)).toEqual([10_000, 10_000, 20_000, 20_000]);
  });
});

test("the advice for one direction names -i A,B, or the tap's port that is down", () => {
  expect(healthAdvice("oneDirection", { name: "eth1", link: VIRTUAL_LINK })).toContain("-i eth1,OTHER");
  const ports = [
    { name: "eth1", status: "up" },
    { name: "eth2", status: "down" },
  ];
  expect(healthAdvice("oneDirection", { name: "eth1,eth2", link: { ports } })).toContain("(eth2 is down)");
});
