import { describe, expect, test } from "vitest";
import { halfWords } from "../../../src/codec/frame-builder.ts";
import { Code, Protocol } from "../../../src/codec/ppp.ts";
import { checksOf } from "../../../src/features/ppp/checks.ts";
import { terminating } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { pppReport } from "../../../src/features/ppp/ppp-report.ts";
import { ALICE, line, named } from "../../support/ppp.ts";
import { loopbacks, secretOf } from "./other-cases.ts";
import {
  addressing,
  asked,
  down,
  echoing,
  hex,
  ipv4,
  lcp,
  online,
  opening,
  option,
  proving,
  rounds,
  synAck,
  up,
} from "./packets.ts";
import { keptAlive, POOL } from "./template-cases.ts";
import { byPvc, byTemplate, dialled, forAllLinks, GO, wire } from "./wire.ts";

const DATA = up(ipv4(17, Buffer.alloc(8)));
const inUse = (probe) => probe.get(`cdslLocalIpAddrPoolInUseAddresses.1.${named("home")}`);
const addressesOf = async (probe) =>
  Object.values(await probe.walk("rmonProbePppLinkAddress")).map((each) => each.join("."));

describe("multilink", () => {
  const member = (endpoint, name, more = []) => [
    ...opening("pap", undefined, [option(17, halfWords(1500)), option(19, hex(`01 ${endpoint}`)), ...more]),
    ...proving(up, "pap", { name }),
  ];
  const HEADERS = {
    long: (flags, sequence) => halfWords(Protocol.Multilink, flags << 8, sequence),
    short: (flags, sequence) => halfWords(Protocol.Multilink, (flags << 8) | sequence),
  };
  /** Each packet in two fragments, as [fragment, line]. */
  function fragmented(script, header) {
    const sequences = [0, 0];
    return script.flatMap((step) =>
      [step.bytes.subarray(0, 7), step.bytes.subarray(7)].map((part, i) => {
        const bytes = Buffer.concat([header(i ? 0x40 : 0x80, sequences[Number(step.isFromSubscriber)]++), part]);
        return { ...step, bytes, isNextLine: i === 1 };
      }),
    );
  }

  test("bundles the links with one name and one discriminator, while they are up", async () => {
    const probe = await wire();
    const links = [member("aa", "ann"), member("aa", "ann"), member("bb", "ann"), member("aa", "bob"), online()];
    for (const [i, script] of links.entries()) await probe.play(dialled(script), i + 1);
    const bundles = async () => Object.values(await probe.walk("rmonProbePppLinkBundle"));
    expect(await bundles()).toEqual([10000, 10000, 10002, 10003, 0]);
    await probe.play(terminating(up), 1);
    expect(await bundles()).toEqual([0, 10001, 10002, 10003, 0]);
  });

  test.each([
    ["pppoe", "long"],
    ["pppoe", "short"],
    ["circuit", "long"],
    ["bridged", "short"],
  ])("follows IPCP in fragments on two links: %s, %s headers", async (carrier, form) => {
    const probe = await wire(carrier);
    await probe.intend({
      ...POOL,
      ...byTemplate({ cdtPppIpcpAddrOption: "unique", cdtPppIpcpWinsPrimary: [192, 0, 2, 1] }),
    });
    const joining = member("aa", "ann", form === "short" ? [option(18)] : []);
    for (const number of [1, 2]) await probe.play(joining, number);
    await probe.play(fragmented(addressing({ 130: "192.0.2.9" }), HEADERS[form]));
    await probe.play(joining, 3);
    for (const number of [1, 2, 1, 2]) await probe.play(keptAlive(2, 10_000), number);
    expect(await addressesOf(probe)).toEqual(Array(3).fill(ALICE.address));
    expect([await inUse(probe), probe.findings(1), probe.findings(2)]).toEqual([1, ["primaryWins"], ["primaryWins"]]);
  });

  test("drops a packet that has lost a fragment", async () => {
    const probe = await wire();
    for (const number of [1, 2]) await probe.play(dialled(member("aa", "ann")), number);
    await probe.play(fragmented(addressing(), HEADERS.long).slice(0, -1));
    expect([await addressesOf(probe), await probe.get("rmonProbePppMalformedPackets.0")]).toEqual([[], 0]);
  });
});

describe("a link that is revived by data", () => {
  test("counts in its pool at once", async () => {
    const probe = await wire();
    await probe.intend(POOL);
    await probe.play(dialled([...online(), ...rounds(6, 10_000, (id) => echoing(id)[0])]));
    expect(await inUse(probe)).toBe(0);
    await probe.play([10_000, DATA]);
    expect(await inUse(probe)).toBe(1);
  });

  test("has the address of the session that is alive", async () => {
    const probe = await wire();
    await probe.intend(POOL);
    const newer = dialled([...online({ address: "100.64.2.2" }), ...terminating(up)]).map((step) => ({
      ...step,
      session: 9,
    }));
    await probe.play([...dialled(online()), ...newer, 10_000, DATA]);
    expect([await inUse(probe), await addressesOf(probe)]).toEqual([1, [ALICE.address]]);
  });
});

describe("evidence", () => {
  test("of the wrong end raises nothing while the concentrator is a guess", async () => {
    const probe = await wire();
    await probe.intend(byTemplate({ cdtCommonKeepaliveInt: 10, cdtIfIpv4TcpMssAdjust: 1452 }));
    const subscribers = (id) => [
      lcp(up, Code.EchoRequest, id, hex("05050002")),
      lcp(down, Code.EchoReply, id, hex("0c0c0001")),
    ];
    await probe.play([down(DATA.bytes), ...rounds(3, 30_000, subscribers), up(ipv4(6, synAck(1460)))]);
    expect(probe.services.ppp.findings.rows.size).toBe(0);
  });

  test("of one direction takes neither a circuit nor a link down", async () => {
    const probe = await wire("circuit");
    await probe.intend(byPvc({ cdslVcClassOamPvcManaged: "true" }, [1]));
    await probe.play([down(DATA.bytes), ...loopbacks(9, 10_000, false), ...rounds(9, 10_000, (id) => echoing(id)[0])]);
    expect([probe.findings(), await probe.get("rmonProbePppLinkPhase.10000")]).toEqual([[], 5]);
  });

  test("of an earlier attempt does not blame the server for a refusal", async () => {
    const probe = await wire();
    await probe.intend(forAllLinks(secretOf("chap")));
    const [challenge, , failure] = proving(up, "chap", { isWrong: true });
    await probe.play(dialled([...opening("chap"), ...proving(up, "chap"), ...opening("chap"), challenge, failure]));
    expect(probe.findings()).toEqual([]);
  });

  test("of an address that a dead link still has is no duplicate", async () => {
    const probe = await wire();
    await probe.intend(byTemplate({ cdtPppIpcpAddrOption: "unique" }));
    await probe.play(dialled([...online(), ...keptAlive(2, 10_000)]), 1);
    await probe.play(dialled([...online(), ...keptAlive(9, 10_000)]), 2);
    expect(probe.checks(2).map(({ status }) => status)).toEqual(["notSeen"]);
  });

  test("of a fault stays until a later connection does without it", async () => {
    const probe = await wire();
    await probe.intend(byTemplate({ cdtIfIpv4TcpMssAdjust: 1452 }));
    await probe.play(dialled([...online(), ...[1460, 1452].map((mss) => down(ipv4(6, synAck(mss)))), ...online()]));
    expect(probe.findings()).toEqual(["ipv4Mss"]);
    await probe.play([down(ipv4(6, synAck(1452)))]);
    expect(probe.findings()).toEqual([]);
  });

  test("of a busy link is none of an idle one", async () => {
    const probe = await wire("circuit");
    await probe.intend(byPvc({ cdslVcClassIdleTimeout: 60, cdslVcClassIdleMTR: 1 }, [1]));
    await probe.play([...online(), ...rounds(20, 10_000, (id) => [up(ipv4(17, Buffer.alloc(1400))), ...echoing(id)])]);
    expect(probe.findings()).toEqual([]);
  });
});

test("only the links with such intent have their conduct recorded, or their data looked into", async () => {
  const probe = await wire();
  const declared = { Source: "ifIndex.1", Client: line(1).client, Status: GO };
  await probe.setRow("rmonProbePppLine", 20_000, declared);
  await probe.intend(byTemplate({ cdtIfIpv4TcpMssAdjust: 1452 }, "ppp", 20_000));
  const script = dialled([...online(), down(ipv4(6, synAck(1460))), ...asked(up, Protocol.Ipv6cp, 1, [])]);
  for (const number of [1, 2]) await probe.play(script, number);
  const { links } = probe.services.ppp;
  expect([probe.findings(1), probe.checks(2)]).toEqual([["ipv4Mss"], []]);
  expect(links.at(10_000).ends.map(({ conduct }) => conduct)).toEqual([undefined, undefined]);
});

describe("intent that nothing has shown", () => {
  test("is listed for a source without links, a PVC without its link, and a secret that is not used", async () => {
    const probe = await wire("circuit");
    await probe.intend({
      ...byPvc({ cdslVTPppAuthChap: 1, cdslVcClassUbrPCR: 424 }, [1]),
      ...forAllLinks(secretOf("pap")),
    });
    const checks = probe.services.ppp.subjectsOn(probe.sources[0]).flatMap(checksOf);
    expect(checks.map(({ subject, attribute, status }) => `${subject.name}: ${attribute} ${status}`)).toEqual([
      "source1: secret notSeen",
      "source1 8/101 ada: peakRate notSeen",
      "source1 8/101: authentication notSeen",
    ]);
  });

  test("is in the report, beside what is confirmed and what is broken", async () => {
    const probe = await wire();
    await probe.intend(byTemplate({ cdtIfMtu: 1492, cdtPppIpcpDnsPrimary: [192, 0, 2, 53], cdtIfIpv6NdRaLife: 600 }));
    for (const [i, mru] of [1492, 1480].entries()) await probe.play(dialled(online({ mru })), i + 1);
    const { ppp } = probe.services;
    const { fields, sections } = pppReport(ppp, ppp.subjectsOn(probe.sources[0]), 10);
    expect(fields.ppp.intent[0]).toEqual({
      attribute: "mtu",
      intended: "1492",
      status: "broken",
      confirmed: 1,
      broken: 1,
      notSeen: 0,
    });
    expect(sections.at(-1).map((text) => text.trim().split(/ {2,}/).join("|"))).toEqual([
      "Intent (3 of 3)",
      "attribute|intended|status|confirmed|broken|not yet seen",
      "mtu|1492|broken|1|1|0",
      "raRouterLifetime|600 s|not yet seen|0|0|2",
      "primaryDns|192.0.2.53|confirmed|2|0|0",
    ]);
  });
});
