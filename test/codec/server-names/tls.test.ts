import { Duplex } from "node:stream";
import { connect } from "node:tls";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clientHello, dtlsRecord, helloBody, hex, pieces, tlsRecords } from "../../support/hellos.ts";
import { nameFinder, tcpFlow, udpFlow } from "../../support/name-finder.ts";
import { cuts, hostName, scattering, sizes } from "./splits.ts";

const NAME = "www.example.org";
const LONG = tlsRecords(clientHello(NAME, { before: 1800 }));
const [HEAD, TAIL] = pieces(LONG, [1400]);

test("the hello of OpenSSL is named", async () => {
  const hello = await new Promise((resolve) => {
    connect({ socket: new Duplex({ read() {}, write: resolve }), servername: "Mail.Example.NET" });
  });
  expect(tcpFlow().send(hello).name).toBe("mail.example.net");
});

test("a hello is named however it is cut into records and segments, and in whatever order they come", () => {
  const probe = nameFinder();
  fc.assert(
    fc.property(hostName, sizes, cuts, scattering, (name, size, recordCuts, scatter) => {
      const segments = scatter(tlsRecords(clientHello(name, size), recordCuts));
      expect(probe.flow().sendPieces(segments).name).toBe(name.toLowerCase());
    }),
    { numRuns: 150 },
  );
});

test("without a handshake, either end's hello is named once its first segment has come first", () => {
  fc.assert(
    fc.property(fc.boolean(), fc.integer({ min: 1, max: 1400 }), scattering, (isReversed, length, scatter) => {
      const flow = tcpFlow({ hasHandshake: false, isReversed }).send(LONG.subarray(0, length));
      expect(flow.sendPieces(scatter(LONG.subarray(length)), length).name).toBe(NAME);
    }),
  );
});

test("a hello after STARTTLS is named, in any order", () => {
  fc.assert(
    fc.property(scattering, (scatter) => {
      const flow = tcpFlow().reply("220 mx ESMTP\r\n").send("EHLO pc\r\n").reply("250 STARTTLS\r\n");
      flow.send("START").send("TLS\r\n").reply("220 Go ahead\r\n");
      expect(flow.sendPieces(scatter(LONG), 19).name).toBe(NAME);
    }),
  );
});

test("PostgreSQL's answer of one capital is not in the way of the hello", () => {
  const flow = tcpFlow({ hasHandshake: false }).send(hex("00000008 04d2162f")).reply("S");
  expect(flow.send(HEAD.data).reply("S").send(TAIL.data).name).toBe(NAME);
});

test("a hello is named though the capture missed what came before it", () => {
  expect(tcpFlow().sendPieces([HEAD, TAIL], 19).name).toBe(NAME);
  expect(tcpFlow().send("STARTTLS\r\n", { offset: 9 }).sendPieces([HEAD, TAIL], 19).name).toBe(NAME);
});

test("a name is found in a segment that a snap length has cut, and half a name is not", () => {
  const hello = tlsRecords(clientHello(NAME));
  const nameEnd = hello.indexOf(NAME) + NAME.length;
  for (let length = 1; length < hello.length; length++) {
    const { name } = tcpFlow().send(hello.subarray(0, length), { uncaptured: hello.length - length });
    expect(name).toBe(length < nameEnd ? undefined : NAME);
  }
});

test("the end that accepted the connection is not named by a hello of its own", () => {
  expect(tcpFlow().reply(LONG).name).toBeUndefined();
});

test("records of another type are no part of a hello", () => {
  const records = tlsRecords(clientHello(NAME), [50]);
  records[55] = 23;
  expect(tcpFlow().send(records).name).toBeUndefined();
});

test.each([
  ["example.org.", "example.org"],
  ["_sip.example.org", "_sip.example.org"],
  ["192.0.2.1", "192.0.2.1"],
  ["2001:DB8::1", "2001:db8::1"],
  ["a".repeat(253), "a".repeat(253)],
  ...[undefined, "", ".", ".a", "a..b", "a..", "-2", "=a", "a b", "a\0b", "<b>", "caf\xe9", "*.a", "a:443", "g::1"].map(
    (text) => [text, null],
  ),
  ["a".repeat(254), null],
])("the server name %j gives %j", (text, name) => {
  expect(tcpFlow().send(tlsRecords(clientHello(text))).name).toBe(name);
});

test.each([
  ["name", 2],
  ["extension", 7],
])("a %s that is longer than what holds it gives no name", (_, distance) => {
  const hello = tlsRecords(clientHello(NAME));
  hello[hello.indexOf(NAME) - distance] = 1;
  expect(tcpFlow().send(hello).name).toBeNull();
});

test("a DTLS hello is named, whole or in fragments in any order", () => {
  fc.assert(
    fc.property(hostName, sizes, scattering, fc.boolean(), (name, size, scatter, isOneDatagram) => {
      const body = helloBody(name, { ...size, cookie: "biscuit" });
      const records = scatter(body).map((piece) => dtlsRecord(body, piece));
      const flow = udpFlow();
      for (const datagram of isOneDatagram ? [Buffer.concat(records)] : records) flow.send(datagram);
      expect(flow.name).toBe(name.toLowerCase());
    }),
  );
});

test("the fragments of a DTLS hello with a cookie are not joined to those of the first", () => {
  const [first, second] = ["", "biscuit"].map((cookie) => helloBody(NAME, { cookie, before: 500 }));
  const flow = udpFlow().send(dtlsRecord(first, pieces(first, [300])[0]));
  for (const piece of pieces(second, [300]).reverse()) flow.send(dtlsRecord(second, piece, 1));
  expect(flow.name).toBe(NAME);
});
