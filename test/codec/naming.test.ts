import { describe, expect, test } from "vitest";
import { halfWords, viewOf } from "../../src/codec/frame-builder.ts";
import { Binding, BindingKind } from "../../src/codec/naming/binding.ts";
import { DhcpParser } from "../../src/codec/naming/dhcp.ts";
import { Dhcpv6Parser } from "../../src/codec/naming/dhcpv6.ts";
import { DnsParser } from "../../src/codec/naming/dns.ts";
import { NetbiosParser } from "../../src/codec/naming/netbios.ts";
import { addressText } from "../../src/features/names/address-key.ts";
import { station } from "../support/captures.ts";
import { ipOf } from "../support/ip.ts";
import {
  A,
  AAAA,
  ACK,
  announcement,
  answer,
  CNAME,
  clientId,
  DISCOVER,
  dhcp,
  dhcpv6,
  dnsMessage,
  leased6,
  NAK,
  NB,
  NBSTAT,
  netbiosName,
  netbiosOctets,
  OFFER,
  option,
  option6,
  PTR,
  pointer,
  REQUEST,
  record,
  registration,
  relayed6,
  TXT,
  wireName,
} from "../support/naming.ts";

const SENDER = ipOf(9).readInt32BE();

const READERS = {
  dns: (binding, listener, ...message) => new DnsParser(binding, listener).readAnswer(...message, BindingKind.Lookup),
  mdns: (binding, listener, ...message) => new DnsParser(binding, listener).readMulticast(...message),
  netbios: (binding, listener, ...message) => new NetbiosParser(binding, listener).read(...message, SENDER),
  dhcp: (binding, listener, ...message) => new DhcpParser(binding, listener).read(...message, SENDER),
  dhcpv6: (binding, listener, ...message) => new Dhcpv6Parser(binding, listener).read(...message),
};

/** A line for each finding, and "damaged" if the parser says so. The view ends with the message, so no read can go beyond. */
function read(protocol, message) {
  const lines = [];
  const listener = ({ kind, name, addresses, count, holder }) => {
    const text = Buffer.from(name.octets.subarray(0, name.length)).toString("latin1");
    const listed = Array.from({ length: count }, (_, i) => addressText(addresses, 4 * i));
    const client = holder === station(1).readUIntBE(0, 6) ? "client" : holder && "other";
    lines.push([BindingKind[kind], text, ...listed, client].filter(Boolean).join(" "));
  };
  const bytes = viewOf(Buffer.concat([Buffer.alloc(5), message]));
  return READERS[protocol](new Binding(), listener, bytes, 5, bytes.byteLength) ? lines : [...lines, "damaged"];
}

const alias = (from, to) => record(from, CNAME, wireName(to));
const reverse = (name, host) => dnsMessage({ question: name, answers: [record(pointer(12), PTR, wireName(host))] });
const asking = (question, ...answers) => dnsMessage({ question, answers });
const claim = (...options) => dhcp(REQUEST, 1, { options });
const status = (...names) => {
  const entries = names.flatMap(([name, suffix, flags]) => [netbiosOctets(name, suffix), halfWords(flags)]);
  const data = Buffer.concat([Buffer.of(names.length), ...entries]);
  return dnsMessage({ flags: 0x8400, answers: [record(netbiosName("*"), NBSTAT, data)] });
};
const REVERSE_6 = `${[...ipOf(0xab, 6).toString("hex")].reverse().join(".")}.ip6.arpa`;

// biome-ignore format: a case a line
const CASES = {
  dns: [
    ["addresses of both kinds, in lower case", answer("WWW.Example.com", ipOf(1), ipOf(2, 6)), ["Lookup www.example.com 10.0.0.1 2001:db8::2"]],
    ["aliases in any order and case", asking("a.test", record("C.test", A, ipOf(1)), alias("b.test", "c.TEST"), alias(pointer(12), "b.test")), ["Lookup a.test 10.0.0.1"]],
    ["no record for another name", asking("a.test", record("b.test", A, ipOf(1))), []],
    ["no additional record", dnsMessage({ question: "a.test", additions: [record("a.test", A, ipOf(1))] }), []],
    ["no query", dnsMessage({ flags: 0x0100, question: "a.test", answers: [record("a.test", A, ipOf(1))] }), []],
    ["no error", dnsMessage({ flags: 0x8183, question: "a.test", answers: [record("a.test", A, ipOf(1))] }), []],
    ["no other class", asking("a.test", record("a.test", A, ipOf(1), { recordClass: 3 })), []],
    ["no address of the wrong length", asking("a.test", record("a.test", AAAA, ipOf(1))), []],
    ["no address of a filter", answer("ads.test", Buffer.alloc(4), Buffer.alloc(16)), []],
    ["PTR for IPv4", reverse("7.2.0.192.IN-ADDR.arpa", "nas.test"), ["ReverseLookup nas.test 192.0.2.7"]],
    ["PTR for IPv6", reverse(REVERSE_6, "nas.test"), ["ReverseLookup nas.test 2001:db8::ab"]],
    ["PTR through an alias, as in RFC 2317", asking("7.2.0.192.in-addr.arpa", alias(pointer(12), "7.0/25.2.0.192.in-addr.arpa"), record("7.0/25.2.0.192.in-addr.arpa", PTR, wireName("nas.test"))), ["ReverseLookup nas.test 192.0.2.7"]],
    ["no PTR for a network", reverse("2.0.192.in-addr.arpa", "net.test"), []],
    ["no PTR for an octet above 255", reverse("256.2.0.192.in-addr.arpa", "net.test"), []],
    ...["=1+1.test", "-a.test", "<b>.test", "a\x1b[2J.test", "10.0.0.1", ["a.b", "test"]].map((name) => [`no name ${JSON.stringify(name)}`, answer(name, ipOf(1)), []]),
    ["the end of a pointer to itself", answer(pointer(12), ipOf(1)), ["damaged"]],
    ["the end of a loop through a label", answer(Buffer.from([1, 97, 0xc0, 12]), ipOf(1)), ["damaged"]],
    ["the end of a loop of aliases", asking("a.test", alias("a.test", "b.test"), alias("b.test", "a.test")), ["damaged"]],
    ["the whole records of an answer that is cut short", answer("a.test", ipOf(1), ipOf(2)).subarray(0, -1), ["Lookup a.test 10.0.0.1", "damaged"]],
  ],
  mdns: [
    ["an announcement", announcement("Printer.local", ipOf(1)), ["Mdns printer.local 10.0.0.1"]],
    ["additional records, but no service's name", dnsMessage({ flags: 0x8400, answers: [record("_ipp._tcp.local", PTR, wireName("x._ipp._tcp.local")), record("x.local", TXT, Buffer.of(0))], additions: [record("tv.local", AAAA, ipOf(1, 6))] }), ["Mdns tv.local 2001:db8::1"]],
    ["a reverse name", reverse("1.0.0.10.in-addr.arpa", "tv.local"), ["Mdns tv.local 10.0.0.1"]],
    ["no goodbye", announcement("tv.local", ipOf(1), { ttl: 0 }), []],
    ["no name outside .local", announcement("bank.example.com", ipOf(1)), []],
    ["no name of which only the suffix is left", announcement("电视.local", ipOf(1)), []],
  ],
  netbios: [
    ["a registration", registration("ACCOUNTS-PC", ipOf(1)), ["Netbios accounts-pc 10.0.0.1"]],
    ["an answer", dnsMessage({ flags: 0x8500, answers: [record(netbiosName("NAS", 0x20), NB, Buffer.concat([halfWords(0), ipOf(1)]))] }), ["Netbios nas 10.0.0.1"]],
    ["the machine's name in a node status", status(["OFFICE", 0, 0x8400], ["ANN", 3, 0x400], ["PC7", 0, 0x400]), ["Netbios pc7 10.0.0.9"]],
    ["no group", registration("WORKGROUP", ipOf(1), { isGroup: true }), []],
    ["no master browser", registration("WORKGROUP", ipOf(1), { suffix: 0x1d }), []],
    ["no number", registration("0", ipOf(1)), []],
  ],
  dhcp: [
    ["option 12, up to a NUL", dhcp(DISCOVER, 1, { options: [option(12, "PC7\0")] }), ["Claim pc7 client"]],
    ["option 81 as text", claim(option(81, [0, 0, 0], "pc7.corp.test.")), ["Claim pc7.corp.test client"]],
    ["option 81 as labels", claim(option(81, [4, 0, 0], wireName("pc7.corp.test"))), ["Claim pc7.corp.test client"]],
    ["an option in the file field", dhcp(REQUEST, 1, { options: [option(52, [1])], file: option(12, "pc7") }), ["Claim pc7 client"]],
    ["a typed name, cleaned", claim(option(12, "Ann's PC (2)")), ["Claim anns-pc-2 client"]],
    ["a formula, cleaned", claim(option(12, "-=SUM(A1)")), ["Claim sum-a1 client"]],
    ["no name with a control character", claim(option(12, "pc\n7")), []],
    ["an ACK", dhcp(ACK, 1, { yours: ipOf(5), options: [option(12, "pc7")] }), ["Lease pc7 10.0.0.5 client"]],
    ["the ACK of an INFORM", dhcp(ACK, 1, { own: ipOf(5) }), ["Lease 10.0.0.5 client"]],
    ["a renewal from the address itself", dhcp(REQUEST, 1, { own: ipOf(9) }), ["Lease 10.0.0.9 client"]],
    ["no offer", dhcp(OFFER, 1, { yours: ipOf(5) }), []],
    ["no NAK", dhcp(NAK, 1, { yours: ipOf(5) }), []],
    ["no option that runs over the end", claim(Buffer.of(12, 9, 97)), ["damaged"]],
  ],
  dhcpv6: [
    ["a request", dhcpv6(3, clientId(1), option6(39, [0], [3], "PC7")), ["Claim pc7 client"]],
    ["a relayed reply", relayed6(dhcpv6(7, clientId(1), leased6(ipOf(5, 6)))), ["Lease 2001:db8::5 client"]],
    ["a client with a UUID", dhcpv6(7, option6(1, halfWords(4), Buffer.alloc(16, 1)), leased6(ipOf(5, 6))), ["Lease 2001:db8::5 other"]],
    ["no address that is taken away", dhcpv6(7, clientId(1), leased6(ipOf(5, 6), 0)), []],
    ["no advertisement", dhcpv6(2, clientId(1), leased6(ipOf(5, 6))), []],
  ],
};

describe.each(Object.entries(CASES))("the parser of %s", (protocol, cases) => {
  test.each(cases)("finds %s", (_, message, expected) => {
    expect(read(protocol, message)).toEqual(expected);
  });

  test("reads nothing beyond a message, wherever it is cut", () => {
    for (const [, message] of cases) {
      expect(() => message.forEach((_, end) => void read(protocol, message.subarray(0, end)))).not.toThrow();
    }
  });
});
