import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CaptureParser } from "../../src/capture/file/capture-parser.ts";
import { FormatError } from "../../src/capture/file/format.ts";
import { Frame, FrameFlag, NO_TIME } from "../../src/capture/frame.ts";
import { erfRecord, frame, pack, pcap, pcapng, START } from "../support/captures.ts";

const { MayHaveFcs, DeclaresFcs, Damaged, MadeUpHeader } = FrameFlag;
const [A, B] = [frame(1, 2, 61), frame(3, 4, 90)];
const ng = pcapng();

function parse(file, pieceSize = file.length) {
  const result = { frames: [], lost: 0, skipped: 0 };
  const parser = new CaptureParser(
    "ethernet",
    (frames) => (result.lost += frames),
    () => result.skipped++,
  );
  const each = new Frame();
  for (let at = 0; at < file.length; at += pieceSize) {
    parser.input.append(file.subarray(at, at + pieceSize));
    while (parser.next(each)) {
      const bytes = Buffer.from(each.bytes.buffer.slice(each.start, each.start + each.captured));
      result.frames.push({ bytes, length: each.length, time: each.time, flags: each.flags });
    }
  }
  return { ...result, isCutOff: parser.finish() };
}

function classic({
  little = true,
  magic = 0xa1b2c3d4,
  minor = 4,
  link = 1,
  fraction = 5,
  lengths = [61, 100],
  extra = 0,
}) {
  const header = [
    [4, magic],
    [2, 2],
    [2, minor],
    [8, 0],
    [4, 65_535],
    [4, link],
  ];
  return pack(
    little,
    ...header,
    [4, START / 1e6],
    [4, fraction],
    [4, lengths[0]],
    [4, lengths[1]],
    Buffer.alloc(extra),
    A,
  );
}

describe("pcap", () => {
  test.each([
    ["little-endian", {}],
    ["big-endian", { little: false }],
    ["nanoseconds", { magic: 0xa1b23c4d, fraction: 5999 }],
    ["the modified format", { magic: 0xa1b2cd34, extra: 8 }],
    ["version 2.2, with its lengths the other way round", { little: false, minor: 2, lengths: [100, 61] }],
    ["version 2.3, with its lengths in either order", { minor: 3 }],
  ])("reads %s", (_, variant) => {
    expect(parse(classic(variant)).frames).toEqual([{ bytes: A, length: 100, time: START + 5, flags: MayHaveFcs }]);
  });

  test("takes the FCS bits of the header", () => {
    expect(parse(classic({ link: 0x2400_0001 })).frames[0].flags).toBe(MayHaveFcs | DeclaresFcs);
  });

  test("holds a frame that is larger than its first buffer", () => {
    expect(parse(pcap([frame(1, 2, 500_000), A]), 65_536).frames.map(({ length }) => length)).toEqual([500_000, 61]);
  });

  test("refuses an absurd length without waiting for the record", () => {
    expect(() => parse(classic({ lengths: [2 ** 31, 2 ** 31] }))).toThrow("octet 24 has the absurd length 2147483648");
  });
});

describe("pcapng", () => {
  test("reads sections of both byte orders, each with its own interfaces, and all three kinds of packet block", () => {
    const big = pcapng(false);
    const first = [ng.section(), ng.interface(105), ng.interface(), ng.enhanced(A), ng.enhanced(A, { on: 1 })];
    const second = [
      big.section(),
      big.block(0xbad, B),
      big.interface(1, [], 70),
      big.obsolete(B, 3),
      big.simple(B.subarray(0, 70), 90),
    ];
    expect(parse(Buffer.concat([...first, ...second]))).toMatchObject({
      frames: [
        { bytes: A, time: START },
        { bytes: B, time: START },
        { bytes: B.subarray(0, 70), length: 90, time: NO_TIME },
      ],
      skipped: 1,
      lost: 3,
    });
  });

  test.each([
    ["seconds", [[9, 1, 0]], 1_700_000_000n, START],
    ["nanoseconds", [[9, 1, 9]], 1_700_000_000_000_001_999n, START + 1],
    ["1/1024 s", [[9, 1, 0x8a]], 1_700_000_000n * 1024n + 512n, START + 500_000],
    [
      "picoseconds after an offset",
      [
        [9, 1, 12],
        [14, 8, 1_700_000_000],
      ],
      7_000_000n,
      START + 7,
    ],
  ])("reads timestamps in %s", (_, options, time, expected) => {
    const { frames } = parse(Buffer.concat([ng.section(), ng.interface(1, options), ng.enhanced(A, { time })]));
    expect(frames[0].time).toBe(expected);
  });

  test.each([10n, 20n, 32n])("keeps a whole second whole, in units of 2^-%s s", (bits) => {
    const seconds = Array.from({ length: 50 }, (_, i) => 1_700_000_000 + 4099 * i);
    const packets = seconds.map((second) => ng.enhanced(A, { time: BigInt(second) << bits }));
    const { frames } = parse(Buffer.concat([ng.section(), ng.interface(1, [[9, 1, 0x80 + Number(bits)]]), ...packets]));
    expect(frames.map(({ time }) => time / 1e6)).toEqual(seconds);
  });

  test("takes only bits 24 and 28 of the flags for damage", () => {
    const bits = [24, 25, 26, 27, 28, 29, 30, 31];
    const packets = bits.map((bit) => ng.enhanced(A, { options: [[2, 4, 2 ** bit]] }));
    const { frames } = parse(Buffer.concat([ng.section(), ng.interface(), ...packets]));
    expect(bits.filter((_, i) => frames[i].flags & Damaged)).toEqual([24, 28]);
  });

  test("takes if_fcslen for its own interface only", () => {
    const file = [
      ng.section(),
      ng.interface(1, [[13, 1, 4]]),
      ng.interface(1, [[13, 1, 0]]),
      ng.enhanced(A),
      ng.enhanced(A, { on: 1 }),
    ];
    expect(parse(Buffer.concat(file)).frames.map(({ flags }) => flags & DeclaresFcs)).toEqual([DeclaresFcs, 0]);
  });

  test.each([
    ["a packet on an interface that is not described", [ng.enhanced(A)], "names interface 0"],
    [
      "only a link type that is not counted",
      [ng.interface(127), ng.enhanced(A)],
      "link type 127 (IEEE 802.11 with radiotap",
    ],
    ["a block of two lengths", [pack(true, [4, 6], [4, 12], [4, 16])], "another length"],
  ])("refuses %s", (_, blocks, message) => {
    expect(() => parse(Buffer.concat([ng.section(), ...blocks]))).toThrow(message);
  });
});

describe("ERF", () => {
  const erfRecords = [
    erfRecord(B, { type: 27 }),
    erfRecord(A, { extensions: 2, lost: 7 }),
    erfRecord(B, { flags: 0x14 }),
  ];

  test.each([
    ["as a file", Buffer.concat(erfRecords)],
    ["inside pcap", pcap(erfRecords, 197)],
  ])("reads records %s, without their padding, extension headers and metadata", (_, file) => {
    const common = { time: START + 500_000, flags: MayHaveFcs | DeclaresFcs };
    expect(parse(file)).toMatchObject({
      frames: [
        { ...common, bytes: A },
        { ...common, bytes: B, flags: common.flags | Damaged },
      ],
      lost: 7,
      skipped: 0,
    });
  });

  const [good, unknown] = [erfRecord(A), erfRecord(A, { type: 99 })];
  test.each([
    ["a second record of no known type", [good, unknown, good], "not a pcap, pcapng or ERF capture"],
    ["a second record of no length", [good, Buffer.alloc(40)], "not a pcap, pcapng or ERF capture"],
    ["a third record of no known type", [good, good, unknown], "octet 160 has the unknown ERF type 99"],
    ["a late record of no length", [...Array(9).fill(good), Buffer.alloc(40)], "octet 720 has the absurd length 0"],
  ])("refuses %s alike, in whatever pieces it arrives", (_, records, message) => {
    const file = Buffer.concat(records);
    for (const pieceSize of [1, good.length, file.length]) expect(() => parse(file, pieceSize)).toThrow(message);
  });
});

describe("a link without MAC addresses", () => {
  const packet = Buffer.concat([Buffer.of(0x60), Buffer.alloc(99, 7)]);
  test.each([
    ["Linux cooked", 113, pack(false, [2, 1], [12, 0], [2, 0x86dd]), "ffffffffffff"],
    ["Linux cooked v2", 276, pack(false, [2, 0x86dd], [8, 0], [1, 2], [9, 0]), "010000000000"],
    ["raw IP", 101, Buffer.alloc(0), "000000000000"],
    ["BSD loopback from a Mac", 0, pack(true, [4, 30]), "000000000000"],
    ["OpenBSD loopback", 108, pack(false, [4, 24]), "000000000000"],
  ])("%s gets an Ethernet header", (_, linkType, header, destination) => {
    const expected = {
      bytes: Buffer.concat([Buffer.from(`${destination}00000000000086dd`, "hex"), packet]),
      length: 114,
      flags: MadeUpHeader,
    };
    const whole = Buffer.concat([header, packet]);
    expect(parse(pcap([whole, whole], linkType), 50).frames).toMatchObject([expected, expected]);
  });
});

const SAMPLES = [
  pcap([A, B, A]),
  pcap([A, B, A], 113),
  Buffer.concat([
    ng.section(),
    ng.interface(1, [[9, 1, 9]]),
    ng.enhanced(A, { options: [[2, 4, 1]] }),
    ng.simple(B),
    ng.obsolete(A),
  ]),
  Buffer.concat([erfRecord(A), erfRecord(B, { extensions: 1 }), erfRecord(A)]),
];

test("gives the same frames however the file is cut into pieces", () => {
  fc.assert(
    fc.property(fc.constantFrom(...SAMPLES), fc.integer({ min: 1, max: 200 }), (file, pieceSize) => {
      expect(parse(file, pieceSize)).toEqual({ ...parse(file), isCutOff: false });
    }),
  );
});

test("keeps the whole frames of a file that is cut off", () => {
  for (const file of SAMPLES) {
    expect(parse(file.subarray(0, -9))).toMatchObject({ frames: parse(file).frames.slice(0, 2), isCutOff: true });
  }
});

test("answers any damage with frames or a FormatError", () => {
  const edits = fc.array(fc.tuple(fc.nat(300), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(fc.constantFrom(...SAMPLES), edits, (sample, edits) => {
      const file = Buffer.from(sample);
      for (const [place, octet] of edits) file[place % file.length] = octet;
      let outcome: unknown;
      try {
        outcome = parse(file).frames.every(({ bytes, length }) => bytes.length <= length);
      } catch (error) {
        outcome = error instanceof FormatError || error;
      }
      expect(outcome).toBe(true);
    }),
    { numRuns: 3000 },
  );
});
