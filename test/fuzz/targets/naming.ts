// The messages are the data of UDP datagrams from the ports of DNS, mDNS, LLMNR, NetBIOS and DHCP.
import assert from "node:assert/strict";
import { isHostName } from "../../../src/codec/naming/name-text.ts";
import { ipOf } from "../../support/ip.ts";
import {
  A,
  ACK,
  announcement,
  answer,
  CNAME,
  clientId,
  dhcp,
  dhcpv6,
  dnsMessage,
  leased6,
  NBSTAT,
  namesRig,
  netbiosName,
  netbiosOctets,
  option,
  option6,
  PTR,
  pointer,
  REQUEST,
  record,
  registration,
  relayed6,
  wireName,
} from "../../support/naming.ts";
import { EPOCH_US, udpFrame } from "../../support/tcp.ts";
import { arrival, arriving, fencedFrame } from "../support/wire.ts";

const PORTS = [53, 5353, 5355, 137, 68, 67, 546, 547];
const to = (port, message) => arriving(message, PORTS.indexOf(port));
const reverse = (name) => dnsMessage({ question: name, answers: [record(pointer(12), PTR, wireName("pc.local"))] });

async function start() {
  const probe = await namesRig({ collect: ["names"], maxRows: 8 });
  const { tables } = probe.names.storeOf(probe.sources[0]);
  let time = EPOCH_US;
  return {
    run(messages) {
      for (const { bytes, length, pause, choice } of messages.map(arrival)) {
        const version = PORTS[choice] === 546 || PORTS[choice] === 547 ? 6 : 4;
        const frame = udpFrame({ from: 1, to: 2, version, ports: [PORTS[choice], 67], data: bytes });
        const unpadded = frame.subarray(0, (version === 4 ? 42 : 62) + bytes.length);
        time += 1000 * pause;
        probe.feed([fencedFrame(unpadded, { time, length: unpadded.length + length - bytes.length })]);
      }
      for (const table of Object.values(tables)) {
        for (let row = 0; row < table.fill.size; row++) {
          assert(isHostName(table.name(row) ?? "none"), "what is no host name has been learned");
        }
      }
    },
  };
}

export default {
  files: /codec\/naming|features\/names\/name-(analyser|learner)/,
  shortRun: 1000,
  seeds: () => [
    [to(53, answer("www.example.com", ipOf(1), ipOf(2, 6))), to(5355, answer("pc", ipOf(1)))],
    [
      to(
        53,
        dnsMessage({
          question: "a.test",
          answers: [record(pointer(12), CNAME, wireName("b.test")), record("b.test", A, ipOf(1))],
        }),
      ),
    ],
    [to(53, reverse("1.0.0.10.in-addr.arpa")), to(5353, reverse(`${"a.1.".repeat(16)}ip6.arpa`))],
    [to(5353, announcement("Ann's TV.local", ipOf(1))), to(137, registration("PC", ipOf(1)))],
    [
      to(
        137,
        dnsMessage({ answers: [record(netbiosName("*"), NBSTAT, Buffer.from([1, ...netbiosOctets("PC", 0), 4, 0]))] }),
      ),
    ],
    [
      to(68, dhcp(REQUEST, 1, { options: [option(52, [3]), option(81, [4, 0, 0], wireName("pc.test"))] })),
      to(67, dhcp(ACK, 1, { yours: ipOf(1) })),
      to(67, dhcp(ACK, 2, { yours: ipOf(1), options: [option(12, "other")] })),
    ],
    [
      to(546, dhcpv6(3, clientId(1), option6(39, [0, 2], "pc"))),
      to(547, relayed6(dhcpv6(7, clientId(1), leased6(ipOf(1, 6))))),
    ],
  ],
  start,
};
