import fc from "fast-check";
import { expect, test } from "vitest";
import { clientHello, cryptoFrame, hex, initial, pieces } from "../../support/hellos.ts";
import { nameFinder, udpFlow } from "../../support/name-finder.ts";
import { hostName, scattering, sizes } from "./splits.ts";

const NAME = "www.example.org";
const [HEAD, TAIL] = pieces(clientHello(NAME, { before: 1500 }), [1000]).map(cryptoFrame);
const OTHER_ID = hex("f067a5502a4262b5");
const PING = hex("01");

/** The CRYPTO frame of appendix A.2, in RFC 9001 and RFC 9369 alike. */
const RFC_FRAME = hex(`
  060040f1010000ed0303ebf8fa56f12939b9584a3896472ec40bb863cfd3e86804fe3a47f06a2b69484c00000413011302010000c000000010000e
  00000b6578616d706c652e636f6dff01000100000a00080006001d0017001800100007000504616c706e0005000501000000000033002600 24001d
  00209370b2c9caa47fbabaf4559fedba753de171fa71f50f1ce15d43e994ec74d748002b0003020304000d0010000e040305030603020308040805
  0806002d00020101001c00024001003900320408ffffffffffffffff05048000ffff07048000ffff0801100104800075300901100f088394c8f03e
  51570806048000ffff`);

// The tag covers the whole packet, so a packet with the RFC's header and tag is the RFC's packet.
test.each([
  [1, "c000000001088394c8f03e5157080000449e7b9aec34", "e221af44860018ab0856972e194cd934"],
  [2, "d76b3343cf088394c8f03e5157080000449ea0c95e82", "a18b2faa745b6fe189cf772a9f84cbfc"],
])("the RFC's client Initial of version %i is named", (version, header, tag) => {
  const packet = initial([RFC_FRAME], { version, number: 2, numberSize: 4, paddedTo: 1162 });
  expect([packet.length, packet.toString("hex", 0, 22), packet.toString("hex", 1184)]).toEqual([1200, header, tag]);
  expect(udpFlow().send(packet).name).toBe("example.com");
});

test("a hello is named however its frames are shuffled over packets and datagrams, from either end", () => {
  const layout = fc.record({
    version: fc.constantFrom(1, 2),
    id: fc.uint8Array({ maxLength: 20 }),
    numberSize: fc.integer({ min: 1, max: 4 }),
    token: fc.string({ maxLength: 100, size: "max" }),
    framesEach: fc.integer({ min: 1, max: 8 }),
    packetsEach: fc.integer({ min: 1, max: 3 }),
    isReversed: fc.boolean(),
  });
  const probe = nameFinder();
  fc.assert(
    fc.property(hostName, sizes, scattering, layout, (name, size, scatter, options) => {
      const frames = scatter(clientHello(name, size)).map((piece) => [PING, cryptoFrame(piece), Buffer.alloc(3)]);
      const packets = [];
      for (let number = 200; frames.length > 0; number++) {
        packets.push(initial(frames.splice(0, options.framesEach).flat(), { ...options, number }));
      }
      const flow = probe.flow({ isTcp: false, isReversed: options.isReversed });
      while (packets.length > 0) flow.send(Buffer.concat(packets.splice(0, options.packetsEach)));
      expect(flow.name).toBe(name.toLowerCase());
    }),
    { numRuns: 150 },
  );
});

test.each(["02 05 00 01 00 01 00", "03 05 4100 00 00 01 02 c000000000000003"])(
  "the keys stay when the server's connection ID is taken up, with the ACK %s",
  (ack) => {
    const flow = udpFlow().send(initial([HEAD]));
    flow.reply(initial([hex("02 00 00 00 00")], { sender: "server" }));
    flow.send(initial([hex(ack), TAIL], { id: OTHER_ID, keyId: hex("8394c8f03e515708"), number: 1 }));
    expect(flow.name).toBe(NAME);
  },
);

test("the keys change after a Retry", () => {
  const flow = udpFlow().send(initial([HEAD]));
  flow.reply(hex("ff000000010008f067a5502a4262b5746f6b656e04a265ba2eff4d829058fb3f0f2496ba"));
  expect(flow.send(initial([TAIL], { id: OTHER_ID, token: "token", number: 3 })).name).toBe(NAME);
});

test("two connections between the same ports are not mixed", () => {
  const [head, tail] = pieces(clientHello("other.example", { before: 1400 }), [1000]).map(cryptoFrame);
  const flow = udpFlow().send(initial([HEAD]));
  expect(flow.send(initial([tail], { id: OTHER_ID })).name).toBeUndefined();
  expect(flow.send(initial([head], { id: OTHER_ID })).name).toBe("other.example");
});

test("an unknown version, its negotiation, a server's Initial and 0-RTT are passed over", () => {
  const unknown = initial([HEAD, TAIL]).fill(0x1a, 1, 5);
  const zeroRtt = Buffer.concat([hex("d0 00000001 00 00 20"), Buffer.alloc(32)]);
  const flow = udpFlow().send(unknown).reply(hex("80 00000000 00 00 00000001"));
  flow.reply(initial([HEAD, TAIL], { sender: "server" }));
  expect(flow.name).toBeUndefined();
  expect(flow.send(Buffer.concat([zeroRtt, initial([HEAD, TAIL]), Buffer.alloc(50)])).name).toBe(NAME);
});

test("a packet with any octet changed, or cut short anywhere, gives no name", () => {
  const packet = initial([cryptoFrame({ data: clientHello(NAME) })]);
  const probe = nameFinder();
  for (let i = 0; i < packet.length; i++) {
    const changed = packet.map((octet, at) => (at === i ? octet ^ 1 : octet));
    expect(probe.flow({ isTcp: false }).send(changed).name).toBeUndefined();
    if (i > 0) expect(probe.flow({ isTcp: false }).send(packet.subarray(0, i)).name).toBeUndefined();
  }
});

test("a frame at an offset beyond 32 bits does not land at the start", () => {
  const flow = udpFlow().send(initial([hex("06 c000000100000000 01 02"), HEAD, TAIL]));
  expect(flow.name).toBe(NAME);
});

test("a hello without a name ends the search", () => {
  expect(udpFlow().send(initial([cryptoFrame({ data: clientHello(undefined) })])).name).toBeNull();
});
