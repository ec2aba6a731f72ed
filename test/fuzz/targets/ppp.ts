// The messages are PPP packets. The first octet chooses what carries one, and the second its direction.
import { tlvMutator } from "../../../fuzz/mutate-tlvs.ts";
import { FrameFlag, LinkType } from "../../../src/capture/frame.ts";
import { convertToEthernet } from "../../../src/capture/link-types.ts";
import { halfWords } from "../../../src/codec/frame-builder.ts";
import { Code, Discovery, Protocol } from "../../../src/codec/ppp.ts";
import { aal5Cells } from "../../../src/features/atm/demo/cells.ts";
import * as ppp from "../../../src/features/ppp/demo/ppp-frames.ts";
import { Tag } from "../../../src/snmp/wire/value.ts";
import * as audit from "../../features/ppp-audit/packets.ts";
import { packet as ipPacket } from "../../support/ip.ts";
import { ALICE, CIRCUIT, line, named } from "../../support/ppp.ts";
import { rig } from "../../support/rig.ts";
import { hex } from "../support/frames.ts";
import { checkServed, objectsNamed } from "../support/served.ts";
import { arrival, arriving, fencedFrame, wait } from "../support/wire.ts";

/** The last two carry a whole Ethernet frame. */
enum Carrier {
  Pppoe,
  Serial,
  Undirected,
  Circuit,
  Ethernet,
  Bridged,
}

const TABLES = objectsNamed(/^(ppp|rmonProbe(Ppp|Finding))/);
const BRIDGED = hex("aaaa03 0080c2 0007 0000");

const { packet, option, fromConcentrator, fromSubscriber } = ppp;
const OPTIONS = [
  option(2, hex("00000000")),
  option(4, hex("c025 00000064")),
  option(7),
  option(8),
  option(9, hex("04")),
];
const LATER = [
  ...ppp.echoing(1),
  fromSubscriber(ppp.carrying(ipPacket())),
  fromSubscriber(Buffer.concat([halfWords(Protocol.Lqr), Buffer.alloc(48)])),
  ...[fromSubscriber, fromConcentrator].map((from) =>
    from(packet(Protocol.Ipv6cp, Code.ConfigureAck, 1, option(1, Buffer.alloc(8, 1)))),
  ),
  fromConcentrator(packet(Protocol.Lcp, Code.ProtocolReject, 3, halfWords(Protocol.Ipv6cp))),
  fromSubscriber(packet(Protocol.Eap, 2, 1, Buffer.from("\x01alice"))),
  fromConcentrator(packet(Protocol.Eap, 3, 1)),
];
const INSPECTED = [
  audit.advertisement({ more: hex("0701 0000 00030d40") }),
  audit.solicitation(),
  fromConcentrator(audit.ipv4(6, audit.synAck(1460))),
  fromConcentrator(audit.ipv6(6, audit.synAck(1440))),
  fromConcentrator(audit.ipv4(1, hex("0301 0000 0000 0000"))),
];
const MULTILINK = [
  ...audit.opening("eap", undefined, [option(17, hex("05dc")), option(19, hex("01aa"))]),
  ...audit.proving(fromSubscriber, "eap", { name: ALICE.user }),
  fromSubscriber(hex("003d 80000001 8021 0101")),
  fromSubscriber(hex("003d 40000002 000a 0306 00000000")),
];
const CONNECTIONS = [
  [...audit.mutually("msChapV2"), ...INSPECTED],
  MULTILINK,
  [...ppp.connecting({ ...ALICE, options: OPTIONS }), ...LATER],
  [...ppp.connecting({ ...ALICE, authentication: "pap" }), ...ppp.terminating(fromSubscriber)],
  ppp.connecting({ ...ALICE, authentication: "msChapV2", isRefused: true }),
];
const HANGING_UP = { isFromSubscriber: false, bytes: hex("0203 0002 6e6f"), discovery: Discovery.Terminate };

const carried = (carrier, { isFromSubscriber }, bytes) =>
  arriving(Buffer.concat([Buffer.of(Number(isFromSubscriber)), bytes]), carrier);

const seeds = () =>
  CONNECTIONS.flatMap((sent) => [
    ...[Carrier.Pppoe, Carrier.Serial, Carrier.Undirected, Carrier.Circuit].map((carrier) =>
      sent.map((each) => carried(carrier, each, each.bytes)),
    ),
    ...[Carrier.Ethernet, Carrier.Bridged].map((carrier) =>
      [...ppp.discovering(), ...sent, HANGING_UP].map((each) =>
        carried(carrier, each, ppp.pppoeFrame(line(2, { vlans: [100] }), each)),
      ),
    ),
  ]);

function deliver([ethernet, atm], { bytes: directed, length, choice }) {
  const [isFromSubscriber, bytes] = [Boolean(directed[0]), directed.subarray(1)];
  const send = (whole, linkType = LinkType.Ethernet) => {
    const frame = fencedFrame(whole, { linkType, length: whole.length + length - directed.length });
    if (linkType !== LinkType.Ethernet) convertToEthernet(frame);
    ethernet.feed([frame]);
  };
  const sendCells = (payload) => {
    const fields = { linkType: LinkType.ErfCell, flags: isFromSubscriber ? FrameFlag.SecondDirection : 0 };
    atm.feed(aal5Cells(CIRCUIT, payload).map((cell) => fencedFrame(cell, fields)));
  };
  if (choice === Carrier.Serial) send(directed, LinkType.PppWithDirection);
  else if (choice === Carrier.Undirected) send(bytes, LinkType.Ppp);
  else if (choice === Carrier.Circuit) sendCells(bytes);
  else if (choice === Carrier.Ethernet) send(bytes);
  else if (choice === Carrier.Bridged) sendCells(Buffer.concat([BRIDGED, bytes]));
  else send(ppp.pppoeFrame(line(1), { bytes, isFromSubscriber }));
}

/** With something intended, so that the links are audited too. */
async function start() {
  const probe = await rig({ collect: [], atmCount: 1, maxRows: 8 });
  const [chap, go] = ["1.3.6.1.2.1.10.23.2.1.2", "createAndGo"];
  await probe.setRow("pppSecurityConfig", "0.1", { Protocol: chap });
  await probe.setRow("pppSecuritySecrets", "0.1", { Protocol: chap, Identity: ALICE.user, Secret: ALICE.password });
  await probe.setRow("cdslAtmPvc", "1.2.8.35", { RowStatus: go });
  await probe.setRow("cdslLocalIpAddrRange", `1.100.64.1.1.100.64.1.99.${named("p")}`, { RowStatus: go });
  await probe.setRow("cdtTemplate", named("t"), { Type: "ppp", Status: go });
  // Every attribute is valid, at its default.
  const everything = { tag: Tag.OctetString, value: Buffer.alloc(5, 0xff) };
  await probe.setRow("cdt", named("t"), {
    CommonValid: everything,
    IfValid: everything,
    PppValid: everything,
    IfIpv4VerifyUniRpf: "strict",
    PppIpcpAddrOption: "unique",
    PppMsChapV2Password: "clientPass",
  });
  for (const ifIndex of [1, 2])
    await probe.setRow("rmonProbeTemplateBinding", `${ifIndex}.${named("t")}`, { Status: go });
  await probe.services.dsl.start();
  return {
    async run(messages) {
      for (const each of messages.map(arrival)) {
        await wait(probe, each.pause);
        deliver(probe.sources, each);
      }
      await checkServed(probe, TABLES);
    },
    finish: () => checkServed(probe, objectsNamed(/^(cdsl|cdt|if|nlm)/)),
  };
}

export default {
  files:
    /codec\/ppp|(ppp|atm)\/worker\/(ppp-|link-)|features\/ppp\/(authentication|lcp|ncp|link|ppp-port|stations)\.ts/,
  shortRun: 40,
  inputsPerSession: 100,
  seeds,
  mutate: tlvMutator({ start: 8, uncounted: 4, headerSize: 2, lengthBits: 8, lengthCountsHeader: true }),
  start,
};
