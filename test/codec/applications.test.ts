import { describe, expect, test } from "vitest";
import { ApplicationLabels } from "../../src/codec/applications/application-labels.ts";
import { MOST_PAYLOADS } from "../../src/codec/applications/application-matcher.ts";
import { ApplicationWord } from "../../src/codec/applications/application-word.ts";
import { APPLICATION_NAMES } from "../../src/codec/applications/applications.ts";
import { PatternIndex } from "../../src/codec/applications/pattern-index.ts";
import {
  CLIENT_HELLO,
  client,
  DNS_QUERY,
  HTTP_REQUEST,
  inspect,
  noise,
  rtpPacket,
  SAMPLES,
  server,
} from "../support/applications.ts";
import { onlyRecordOf } from "../support/flows.ts";
import { EPOCH_US, udpFrame } from "../support/tcp.ts";

const byPayload = (name) => ({ name, source: "payload" });
const byPort = (name) => ({ name, source: "port" });
const labelOn = (port, over, messages, settings = {}) =>
  inspect(over, messages, { ports: [40_000, port], ...settings }).label;
const sample = (name, what) => SAMPLES.find((each) => each[0] === name && each[1] === what)[3];

describe("by payload", () => {
  test("every application has a sample, and an ID that fits the word", () => {
    expect(new Set(SAMPLES.map(([name]) => name))).toEqual(new Set(APPLICATION_NAMES));
    expect(APPLICATION_NAMES.length).toBeLessThanOrEqual(ApplicationWord.Application);
  });

  test.each(SAMPLES)("%s is told on a wrong port from %s over %s", (name, _, over, messages) => {
    for (const port of [40_404, 443, 21, 123, 1194]) expect(labelOn(port, over, messages)).toEqual(byPayload(name));
    const swapped = messages.map((message) => ({ ...message, isFromClient: !message.isFromClient }));
    expect(inspect(over, swapped, { hasHandshake: false }).label).toEqual(byPayload(name));
  });

  test.each([
    ["tls", "tcp", CLIENT_HELLO],
    ["http", "tcp", client("GET /a/path/that/is/longer/than/the/capture HTTP/1.1\r\n\r\n")],
    ["nfs", "tcp", sample("nfs", "a call")[0]],
    ["quic", "udp", sample("quic", "an Initial of version 1")[0]],
    ["dns", "udp", DNS_QUERY],
    ["netbios", "udp", sample("netbios", "a name query")[0]],
  ])("%s is told from the 30 octets that a snap length of 96 leaves", (name, over, message) => {
    expect(inspect(over, [message], { snap: 30 }).label).toEqual(byPayload(name));
  });

  test("no snap length makes a sample into an unrelated application", () => {
    const relatives = { mdns: "dns", llmnr: "dns", smb: "netbios", rtp: "rtcp" };
    for (const [name, what, over, messages] of SAMPLES) {
      for (let snap = 1; snap < 64; snap++) {
        const found = inspect(over, messages, { snap }).label?.name;
        // Where the clear start is cut off, the TLS that follows is all that shows.
        const allowed = [undefined, name, relatives[name], messages.includes(CLIENT_HELLO) && "tls"];
        expect(allowed, `${name}, ${what}, cut to ${snap}`).toContain(found);
      }
    }
  });

  test("the port chooses among the protocols that share DNS's format", () => {
    const names = [53, 5353, 5355].map((port) => labelOn(port, "udp", sample("llmnr", "a query")).name);
    expect(names).toEqual(["dns", "mdns", "llmnr"]);
  });

  test("a sure match ends the search at once, and an unknown flow is given up", () => {
    expect(inspect("tcp", [CLIENT_HELLO, CLIENT_HELLO])).toMatchObject({ seen: 1, isDone: true });
    const unknown = Array.from({ length: 50 }, (_, seed) => client(noise(100, seed)));
    expect(inspect("udp", unknown)).toMatchObject({ seen: MOST_PAYLOADS, isDone: true, label: null });
  });

  test("a pattern that cannot be read is named in the error", () => {
    expect(() => new PatternIndex([{ name: "tls", tcp: ["16 3"] }], "tcp")).toThrow('the pattern "16 3" must be');
  });
});

describe("a weak signature", () => {
  test.each([
    ["modbus", "a read", "tcp", 502],
    ["ntp", "an exchange", "udp", 123],
    ["wireguard", "data", "udp", 51_820],
    ["openvpn", "a handshake", "udp", 1194],
  ])("of %s needs a second packet, or its port", (name, what, over, port) => {
    const first = sample(name, what).slice(0, 1);
    expect(labelOn(40_404, over, first)).toBeNull();
    expect(labelOn(port, over, first)).toEqual(byPayload(name));
  });

  test.each([
    ["a copy", rtpPacket(7)],
    ["another source", rtpPacket(8, 5)],
    ["a distant number", rtpPacket(20)],
  ])("of RTP is not borne out by %s", (_, second) => {
    expect(inspect("udp", [client(rtpPacket(7)), client(second)]).label).toBeNull();
  });

  test("is not borne out by a retransmission", () => {
    const [request] = sample("modbus", "a read");
    expect(inspect("tcp", [request, { ...request, isLate: true }]).label).toBeNull();
  });

  test("gives way to a stream in the other direction", () => {
    const stream = [1, 2, 3, 4].map((sequence) => server(rtpPacket(sequence, 5)));
    expect(inspect("udp", [client(rtpPacket(7)), ...stream]).label).toEqual(byPayload("rtp"));
  });
});

describe("by port", () => {
  const UNKNOWN = [client(noise(300, "unknown"))];

  test("a flow without payload has its port's application", () => {
    expect(labelOn(22, "tcp", [])).toEqual(byPort("ssh"));
    expect(labelOn(993, "tcp", [])).toEqual(byPort("tls"));
    expect(labelOn(22, "udp", [])).toBeNull();
  });

  test("an opening that is not the port's protocol leaves the flow without one", () => {
    expect(labelOn(443, "tcp", UNKNOWN)).toBeNull();
    expect(labelOn(53, "udp", UNKNOWN)).toBeNull();
  });

  test("data that is no opening says nothing against the port", () => {
    expect(labelOn(80, "tcp", UNKNOWN, { hasHandshake: false })).toEqual(byPort("http"));
    expect(labelOn(443, "tcp", [{ ...UNKNOWN[0], sequence: 1448 }])).toEqual(byPort("tls"));
    expect(labelOn(80, "tcp", [client("G"), client("ET / HTTP/1.1\r\n\r\n")])).toEqual(byPort("http"));
    expect(labelOn(53, "udp", [DNS_QUERY], { snap: 4 })).toEqual(byPort("dns"));
  });

  test("nor does an opening that the protocol allows", () => {
    expect(labelOn(443, "udp", UNKNOWN)).toEqual(byPort("quic"));
    expect(labelOn(4500, "udp", UNKNOWN)).toEqual(byPort("ipsec"));
    expect(labelOn(25, "tcp", [server("220 mail.example\r\n")])).toEqual(byPort("smtp"));
    expect(labelOn(21, "tcp", [server("421 Too many users\r\n")])).toEqual(byPort("ftp"));
  });

  test("the client's port counts only where the ends may be swapped, and it is no ephemeral port", () => {
    expect(inspect("tcp", UNKNOWN, { ports: [8554, 40_000], hasHandshake: false }).label).toEqual(byPort("rtsp"));
    expect(inspect("tcp", [client("hi")], { ports: [8554, 40_000] }).label).toBeNull();
    expect(inspect("udp", [client("hi")], { ports: [51_820, 40_000] }).label).toBeNull();
  });

  test("the user's names come before the usual ports, and after the payload", () => {
    const labels = new ApplicationLabels([
      { name: "shop", over: "tcp", number: 8080 },
      { name: "signalling", over: "sctp", number: 2905 },
      { name: "goose", over: "ether", number: 0x88b8 },
    ]);
    const of = (messages) => labels.of(inspect("tcp", messages).words[1], 6, 40_000, 8080);
    expect([of([]), of(UNKNOWN), of([HTTP_REQUEST])]).toEqual([byPort("shop"), byPort("shop"), byPayload("http")]);
    expect(labels.of(0, 132, 40_000, 2905)).toEqual(byPort("signalling"));
    expect(labels.of(0, 17, 40_000, 8080)).toBeNull();
    expect(labels.names).toEqual([...APPLICATION_NAMES, "shop", "signalling"]);
    expect(of([])).toBe(of(UNKNOWN));
  });

  test("ESP and AH are ipsec, and other IP protocols nothing", () => {
    const labels = new ApplicationLabels([]);
    const names = [50, 51, 1, null].map((protocol) => labels.of(0, protocol, 0, 0)?.name);
    expect(names).toEqual(["ipsec", "ipsec", undefined, undefined]);
  });
});

describe("random payloads on unknown ports", () => {
  const FLOWS = 30_000;
  const pool = noise(1 << 22, process.env.SEED ?? 1);
  let next = 0;
  const below = (bound) => {
    next = (next + 4) % pool.length;
    return pool.readUint32LE(next) % bound;
  };
  const randomMessage = (longest) => {
    const start = below(pool.length - longest);
    return { isFromClient: below(2) === 0, bytes: pool.subarray(start, start + 1 + below(longest)) };
  };

  test.each([
    ["tcp", 16],
    ["tcp", 1460],
    ["udp", 16],
    ["udp", 200],
    ["udp", 1472],
  ])("over %s, of up to %i octets, get an application in under one flow of a thousand", (over, longest) => {
    let named = 0;
    for (let flow = 0; flow < FLOWS; flow++) {
      const messages = Array.from({ length: 1 + (flow % 8) }, () => randomMessage(longest));
      if (inspect(over, messages, { hasHandshake: below(2) === 0 }).label) named++;
    }
    expect(named / FLOWS).toBeLessThan(0.001);
  });

  test.each(["tcp", "udp"])("and so does one payload that is sent again and again over %s", (over) => {
    let named = 0;
    for (let flow = 0; flow < FLOWS; flow++) if (inspect(over, Array(4).fill(randomMessage(300))).label) named++;
    expect(named / FLOWS).toBeLessThan(0.001);
  });

  test("nor is a filler of one octet an application", () => {
    for (const over of ["tcp", "udp"]) {
      for (let octet = 0; octet < 256; octet++) {
        const messages = [12, 48, 148, 1200].map((length) => client(Buffer.alloc(length, octet)));
        expect(inspect(over, [...messages, ...messages]).label, `${octet} over ${over}`).toBeNull();
      }
    }
  });
});

test("a flow's record has its application", async () => {
  const bytes = udpFrame({ from: 1, to: 2, ports: [40_000, 123], data: DNS_QUERY.bytes });
  const record = await onlyRecordOf([{ time: EPOCH_US, bytes }]);
  expect(record).toMatchObject({ application: "dns", applicationSource: "payload" });
});
