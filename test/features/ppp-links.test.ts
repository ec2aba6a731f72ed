import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LinkType } from "../../src/capture/frame.ts";
import { convertToEthernet } from "../../src/capture/link-types.ts";
import { halfWords, withFcs } from "../../src/codec/frame-builder.ts";
import { Discovery, Protocol } from "../../src/codec/ppp.ts";
import {
  carrying,
  connecting,
  discovering,
  echoing,
  fromConcentrator,
  fromSubscriber,
  option,
  packet,
  pppoeFrame,
  terminating,
} from "../../src/features/ppp/demo/ppp-frames.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { ALICE, cellFrames, dialling, line, onCircuit, onLine } from "../support/ppp.ts";
import { rig } from "../support/rig.ts";

const [UP, DOWN] = [1, 2];
const data = (size) => carrying(Buffer.alloc(size).fill(0x45, 0, 1));
const textAt = async (probe, name) => String(await probe.get(name));

function serial(bytes, linkType = LinkType.PppHdlc) {
  const whole = Buffer.concat([Buffer.alloc(32), bytes]);
  const frame = frameOf(whole, { start: 32, captured: bytes.length, length: bytes.length, linkType });
  convertToEthernet(frame);
  return frame;
}

describe("a PPPoE link", () => {
  test("is an interface on its source, with the agreed options, user and address", async () => {
    const probe = await rig();
    probe.feed(dialling(line(1, { vlans: [100, 7] }), { mru: 1480 }));
    expect(await probe.walk("ifType")).toEqual({ 1: 6, 10000: 23 });
    expect(await probe.walk("ifStackStatus")).toEqual({ "0.10000": 1, "1.0": 1, "10000.1": 1 });
    expect(await textAt(probe, "ifName.10000")).toBe("source1.100.7 02:00:00:01:00:01");
    expect(await probe.get("ifOperStatus.10000")).toBe(UP);
    expect(await probe.get("pppLinkStatusLocalMRU.10000")).toBe(1480);
    expect(await probe.get("pppLinkStatusRemoteMRU.10000")).toBe(1492);
    expect(await probe.get("pppLinkStatusPeerToLocalACCMap.10000")).toEqual(Buffer.alloc(4, 0xff));
    expect(await textAt(probe, "rmonProbePppLinkUser.10000")).toBe("alice");
    expect(await probe.get("rmonProbePppLinkAddress.10000")).toEqual(Buffer.of(100, 64, 1, 10));
  });

  test("counts each way, and tells long and damaged frames apart", async () => {
    const probe = await rig({ rules: { fcs: "present" } });
    probe.feed(dialling(line(1)).map(withFcs));
    const counts = () => Promise.all(["ifInOctets", "ifOutOctets"].map((name) => probe.get(`${name}.10000`)));
    const before = await counts();
    const sent = [fromSubscriber(data(100)), fromConcentrator(data(700)), fromSubscriber(data(1501))];
    const frames = onLine(line(1), [...sent, sent[0]]).map(withFcs);
    frames[3][40] ^= 1;
    probe.feed(frames);
    expect(await counts()).toEqual([before[0] + 102, before[1] + 702]);
    expect(await probe.get("pppLinkStatusPacketTooLongs.10000")).toBe(1);
    expect(await probe.get("pppLinkStatusBadFCSs.10000")).toBe(1);
    expect(await probe.get("ifInErrors.10000")).toBe(2);
  });

  test("says why it ended, and keeps its ifIndex when it reconnects", async () => {
    const probe = await rig();
    probe.feed(dialling(line(1), { isRefused: true }));
    expect(await probe.get("ifOperStatus.10000")).toBe(DOWN);
    expect(await textAt(probe, "rmonProbePppLinkReason.10000")).toBe(
      "the subscriber was refused: Authentication failed",
    );
    probe.feed(dialling(line(1, { session: 9 })));
    expect(await probe.walk("rmonProbePppLinkSession")).toEqual({ 10000: 9 });
    expect(await textAt(probe, "rmonProbePppLinkReason.10000")).toBe("");
    probe.feed(onLine(line(1, { session: 9 }), [{ ...discovering()[0], discovery: Discovery.Terminate }]));
    expect(await textAt(probe, "rmonProbePppLinkReason.10000")).toBe("the subscriber ended the PPPoE session");
  });

  test("says so when discovery or echo requests get no answer", async () => {
    const probe = await rig();
    probe.feed(onLine(line(1), [discovering()[0], discovering()[0]]));
    expect(await textAt(probe, "rmonProbePppLinkReason.10000")).toBe("PPPoE discovery gets no offer");
    probe.feed([
      ...dialling(line(1)),
      ...onLine(
        line(1),
        [1, 2, 3, 4, 5, 6].map((id) => echoing(id)[0]),
      ),
    ]);
    expect(await textAt(probe, "rmonProbePppLinkReason.10000")).toBe("the subscriber stopped answering echo requests");
  });

  test("shows the newest of two sessions from one address", async () => {
    const probe = await rig();
    probe.feed([...dialling(line(1)), ...dialling(line(1, { session: 2 }), { user: "bob" })]);
    probe.feed(onLine(line(1), terminating(fromSubscriber)));
    expect(await probe.walk("ifOperStatus")).toEqual({ 1: UP, 10000: UP });
    expect(await textAt(probe, "rmonProbePppLinkUser.10000")).toBe("bob");
  });

  test("first seen in mid-stream is turned round once the concentrator shows itself", async () => {
    const probe = await rig();
    probe.feed([1, 2, 3].map((number) => pppoeFrame(line(number, { vlans: [number] }), fromConcentrator(data(50)))));
    const clients = Object.values(await probe.walk("ifPhysAddress")).slice(1);
    expect(clients).toEqual([1, 2, 3].map((number) => line(number).client));
    expect(await probe.walk("ifOutUcastPkts")).toEqual({ 1: 0, 10000: 1, 10001: 1, 10002: 1 });
    expect(await probe.get("ifOperStatus.10000")).toBe(UP);
  });

  test("makes way at the limit only if it is down and has no intent", async () => {
    const probe = await rig({ maxRows: 3 });
    probe.feed([1, 2, 3].flatMap((number) => dialling(line(number), { isRefused: number < 3 })));
    expect(await probe.set({ "pppLinkConfigInitialMRU.10000": 1492 })).toBe("NoError");
    probe.feed([4, 5].flatMap((number) => dialling(line(number))));
    expect(Object.keys(await probe.walk("rmonProbePppLinkPhase"))).toEqual(["10000", "10002", "10003"]);
    expect(await probe.get("rmonProbePppEvictions.0")).toBe(1);
    expect(await probe.get("rmonProbePppRefusals.0")).toBeGreaterThan(0);
  });

  test("keeps the remote end's quality report, with the fields that RFC 1989 has its receiver add", async () => {
    const probe = await rig();
    probe.feed(dialling(line(1), { options: [option(4, halfWords(0xc025, 0, 500))] }));
    const report = Buffer.concat([halfWords(0xc025), Buffer.alloc(48, 7)]);
    probe.feed(onLine(line(1), [fromSubscriber(report), fromSubscriber(report)]));
    const kept = await probe.get("pppLqrExtnsLastReceivedLqrPacket.10000");
    expect(await probe.get("pppLqrRemotePeriod.10000")).toBe(500);
    expect(kept.subarray(0, 48)).toEqual(report.subarray(2));
    expect([48, 52, 64].map((at) => kept.readUInt32BE(at))).toEqual([
      2,
      await probe.get("ifInUcastPkts.10000"),
      await probe.get("pppLqrInGoodOctets.10000"),
    ]);
  });
});

describe("PPP over ATM", () => {
  const bridged = (header) => (sent) => Buffer.concat([Buffer.from(header, "hex"), pppoeFrame(line(1), sent)]);
  test.each([
    ["VC-multiplexed", ({ bytes }) => bytes],
    ["LLC", ({ bytes }) => Buffer.concat([Buffer.from("fefe03cf", "hex"), bytes])],
    ["bridged with LLC", bridged("aaaa030080c200070000")],
    ["bridged without LLC", bridged("0000")],
  ])("is followed when %s", async (_, wrap) => {
    const probe = await rig({ sourceCount: 0, atmCount: 1 });
    probe.feed(cellFrames(onCircuit(connecting(ALICE), wrap)));
    const before = await probe.get("ifInOctets.10000");
    probe.feed(cellFrames(onCircuit([fromSubscriber(data(1000)), fromSubscriber(data(20))], wrap)));
    expect(await textAt(probe, "ifName.10000")).toBe("source1 8/35");
    expect(await textAt(probe, "rmonProbePppLinkUser.10000")).toBe("alice");
    expect(await probe.get("rmonProbePppLinkAddress.10000")).toEqual(Buffer.of(100, 64, 1, 10));
    expect(await probe.get("ifInOctets.10000")).toBe(before + 1024);
  });
});

describe("a serial line", () => {
  test.each([
    [LinkType.Ppp, () => []],
    [LinkType.PppHdlc, () => [0xff, 3]],
    [LinkType.PppWithDirection, (sent) => [Number(!sent.isFromSubscriber), 0xff, 3]],
  ])("of link type %i has its ends told apart", async (linkType, header) => {
    const probe = await rig();
    const sent = connecting({ ...ALICE, mru: 1400 });
    probe.feed(sent.map((each) => serial(Buffer.concat([Buffer.from(header(each)), each.bytes]), linkType)));
    expect(await probe.get("pppLinkStatusLocalMRU.10000")).toBe(1400);
    expect(await textAt(probe, "rmonProbePppLinkUser.10000")).toBe("alice");
    expect(await probe.get("rmonProbePppLinkAddress.10000")).toEqual(Buffer.of(100, 64, 1, 10));
    expect(await probe.get("rmonProbePppLinkLocalAddress.10000")).toEqual(Buffer.of(100, 64, 0, 1));
  });

  test("counts wrong address and control fields", async () => {
    const probe = await rig();
    probe.feed(["ff030021", "fe030021", "ff130021"].map((hex) => serial(Buffer.from(hex, "hex"))));
    expect(await probe.get("pppLinkStatusBadAddresses.10000")).toBe(1);
    expect(await probe.get("pppLinkStatusBadControls.10000")).toBe(1);
  });
});

test("no packet, however damaged, upsets a link's decoding", async () => {
  const probe = await rig({ atmCount: 1, maxRows: 8 });
  const whole = [...discovering(), ...connecting(ALICE), ...connecting({ ...ALICE, authentication: "pap" })];
  const others = [0xc025, 0xc227, 0x8057].flatMap((protocol) =>
    [1, 2, 3].map((code) => fromSubscriber(packet(protocol, code, 1, Buffer.of(1, 3, 0)))),
  );
  const damaged = fc
    .tuple(
      fc.constantFrom(...whole, ...others, ...echoing(1)),
      fc.nat(40),
      fc.nat(255),
      fc.integer({ min: 1, max: 80 }),
    )
    .map(([sent, at, octet, size]) => {
      const bytes = Buffer.from(sent.bytes.subarray(0, size));
      bytes[at] = octet;
      return { ...sent, bytes };
    });
  fc.assert(
    fc.property(fc.array(damaged, { maxLength: 40 }), fc.nat(20), (sent, number) => {
      probe.feed([...onLine(line(number), sent), ...sent.map(({ bytes }) => serial(bytes))]);
      probe.sources[1].feed(cellFrames(onCircuit(sent)));
    }),
    { numRuns: 500 },
  );
  expect(await probe.get("rmonProbePppMalformedPackets.0")).toBeGreaterThan(0);
});

describe("frames that mislead", () => {
  const up = fromSubscriber(data(30));
  const down = fromConcentrator(data(30));

  test("a length field beyond the frame counts no further than the frame", async () => {
    const probe = await rig();
    const [frame] = onLine(line(1), [fromSubscriber(data(100))]);
    frame.writeUInt16BE(0xffff, 18);
    probe.feed([frame]);
    expect(await probe.get("ifInOctets.10000")).toBe(102);
  });

  test("a concentrator that spoke first, on two VLANs, does not become a subscriber", async () => {
    const probe = await rig();
    const on = (number, vlan) => line(number, { vlans: [vlan] });
    probe.feed([...onLine(on(1, 100), [down]), ...onLine(on(1, 200), [down]), ...onLine(on(2, 100), [up])]);
    expect(
      Object.values(await probe.walk("ifName"))
        .slice(1)
        .map(String),
    ).toEqual(["source1.100 02:00:00:01:00:01", "source1.200 02:00:00:01:00:01", "source1.100 02:00:00:01:00:02"]);
  });

  test.each([
    ["a second concentrator's late offer", 1, { concentrator: line(99).client }],
    ["a confirmation that comes again", 3, {}],
  ])("%s does not undo the negotiation under way", async (_, step, sender) => {
    const probe = await rig();
    probe.feed(dialling(line(1)).toSpliced(6, 0, pppoeFrame(line(1, sender), discovering()[step])));
    expect(await probe.get("pppLinkStatusLocalMRU.10000")).toBe(1492);
  });

  test("an IPCP packet of code 0 acknowledges nothing", async () => {
    const probe = await rig();
    const address = option(3, Buffer.of(10, 0, 0, 1));
    const sent = [fromSubscriber, fromConcentrator].map((from, i) => from(packet(Protocol.Ipcp, 1 - i, 1, address)));
    probe.feed(onLine(line(1), [...discovering(), ...sent]));
    expect(await probe.walk("rmonProbePppLinkAddress")).toEqual({});
  });

  test("a late frame of the old session does not revive a link that is discovering", async () => {
    const probe = await rig();
    probe.feed([...dialling(line(1)), ...onLine(line(1), [...terminating(fromConcentrator), discovering()[0], down])]);
    expect([await probe.get("ifOperStatus.10000"), await probe.get("rmonProbePppLinkConnections.10000")]).toEqual([
      DOWN,
      1,
    ]);
  });
});
