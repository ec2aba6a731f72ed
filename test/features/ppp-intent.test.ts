import { describe, expect, test } from "vitest";
import { Code, Protocol } from "../../src/codec/ppp.ts";
import { cell } from "../../src/features/atm/demo/cells.ts";
import {
  connecting,
  echoing,
  fromConcentrator,
  fromSubscriber,
  packet,
  terminating,
} from "../../src/features/ppp/demo/ppp-frames.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import {
  ALICE,
  CIRCUIT,
  cellFrames,
  dialling,
  findingsOf,
  line,
  loopback,
  named,
  onCircuit,
  onLine,
} from "../support/ppp.ts";
import { rig } from "../support/rig.ts";

const [PAP, CHAP] = [1, 2].map((arc) => `1.3.6.1.2.1.10.23.2.1.${arc}`);
const GO = { Status: "createAndGo" };
const ROW_GO = { RowStatus: "createAndGo" };

describe("PPP-LCP-MIB and PPP-SEC-MIB", () => {
  test("hold a link only to the values that were set", async () => {
    const probe = await rig();
    probe.feed(dialling(line(1)));
    expect(findingsOf(probe)).toEqual([]);
    await probe.setRow("pppLinkConfig", 10000, { InitialMRU: 1400, MagicNumber: "true", FcsSize: 32 });
    await probe.setRow("pppLqrConfig", 10000, { Period: 100 });
    expect(findingsOf(probe)).toEqual(["mru: 1400 / 1492", "fcsSize: 32 / 16", "qualityReports: period 100 / none"]);
    expect(await probe.set({ "rmonProbePppLineStatus.10000": "destroy" })).toBe("NoError");
    expect(findingsOf(probe)).toEqual([]);
  });

  test("keep a finding, with its time, while its link connects again with the same fault", async () => {
    const probe = await rig();
    probe.feed(dialling(line(1)));
    await probe.setRow("pppLinkConfig", 10000, { InitialMRU: 1400 });
    await probe.dataClock.advanceTo(7000);
    probe.feed(dialling(line(1, { session: 2 })));
    expect(await probe.walk("rmonProbeFindingSince")).toEqual({ "10000.0.0.1": 0 });
    expect(await probe.get("nlmStatsGlobalNotificationsLogged.0")).toBe(1);
    probe.feed(dialling(line(1, { session: 3 }), { mru: 1400 }));
    expect(findingsOf(probe)).toEqual([]);
  });

  test("forget a wrong secret once the link opens without authentication", async () => {
    const probe = await rig();
    await probe.setRow("pppSecuritySecrets", "0.1", { Protocol: CHAP, Identity: "alice", Secret: "another" });
    probe.feed(dialling(line(1), { isRefused: true }));
    expect(findingsOf(probe)).toHaveLength(1);
    const plain = [Code.ConfigureRequest, Code.ConfigureAck].map((code) => packet(Protocol.Lcp, code, 1));
    const opening = plain.flatMap((bytes) => [fromSubscriber(bytes), fromConcentrator(bytes)]);
    probe.feed(onLine(line(1, { session: 2 }), opening));
    expect([findingsOf(probe), await probe.get("rmonProbePppLinkOutcome.10000")]).toEqual([[], 1]);
  });

  test("let a link's own protocols replace those of all links", async () => {
    const probe = await rig();
    probe.feed([1, 2].flatMap((number) => dialling(line(number), { authentication: "pap" })));
    await probe.setRow("pppSecurityConfig", "0.1", { Protocol: CHAP });
    await probe.setRow("pppSecurityConfig", "10001.1", { Protocol: PAP });
    expect(Object.keys(await probe.walk("rmonProbeFindingSince"))).toEqual(["10000.0.0.7"]);
    expect(await probe.set({ "rmonProbePppLineStatus.10001": "destroy" })).toBe("InconsistentValue at 1");
    expect(await probe.set({ "pppSecurityConfigProtocol.12345.1": PAP })).toBe("InconsistentValue at 1");
  });

  test.each([
    ["pap", PAP],
    ["chap", CHAP],
  ])("tell a wrong %s secret from a failing server", async (authentication, Protocol) => {
    const probe = await rig();
    await probe.setRow("pppSecuritySecrets", "0.1", { Protocol, Identity: "alice", Secret: ALICE.password });
    expect(await probe.get("pppSecuritySecretsSecret.0.1")).toEqual(Buffer.alloc(0));
    probe.feed(dialling(line(1), { authentication, password: "mistyped", isRefused: true }));
    expect(findingsOf(probe)).toEqual([`secret: the ${authentication} secret of alice / another secret`]);
    probe.feed(dialling(line(1), { authentication, isRefused: true }));
    expect(findingsOf(probe)).toEqual(["authenticationServer: alice is accepted / refused with the right secret"]);
    probe.feed(dialling(line(1), { authentication }));
    expect(findingsOf(probe)).toEqual([]);
    expect(Buffer.from(probe.sources[0].output.eventRing.words.buffer).includes(ALICE.password)).toBe(false);
  });
});

describe("CISCO-DSL-PROVISION-MIB", () => {
  const PVC = "1.1.8.35";
  const GOLD = `1.${named("gold")}`;
  async function provisioned(settings) {
    const probe = await rig({ sourceCount: 0, atmCount: 1 });
    await probe.services.dsl.start();
    if (settings) {
      await probe.setRow("cdslVcClass", GOLD, { Encapsulation: "aal5mux", ...settings });
      await probe.setRow("cdslAtmPvc", PVC, { Class: "gold", ...ROW_GO });
    }
    return probe;
  }

  test("makes the default class and its virtual template for a PVC that names none", async () => {
    const probe = await provisioned();
    await probe.setRow("cdslAtmPvc", PVC, ROW_GO);
    expect(await probe.walk("cdslVcClassEncapsulation")).toEqual({ [`1.${named("default-vc-class")}`]: 7 });
    expect(await probe.walk("cdslVTRowStatus")).toEqual({ [`1.${await probe.get("cdslMaxVirtualTemplates.1")}`]: 1 });
    expect(await probe.set({ "cdslAtmPvcRowStatus.2.1.8.36": "createAndGo" })).toBe("NoCreation at 1");
  });

  test("refuses a class that is not for PPP, and takes one from the same request", async () => {
    const probe = await provisioned();
    const request = (kind) => ({ [`cdslAtmPvcClass.${PVC}`]: "gold", [`cdslVcClassEncapsulation.${GOLD}`]: kind });
    expect(await probe.set(request("aal5nlpid"))).toBe("InconsistentValue at 1");
    expect(await probe.set(request("aal5mux"))).toBe("NoError");
    expect(await probe.get(`cdslAtmPvcEncapsulation.${PVC}`)).toBe(2);
  });

  test("hides a class that is deleted while in use, and its PVCs keep what they inherited", async () => {
    const probe = await provisioned({ UbrPCR: 640, AbrIORIF: 5 });
    await probe.setRow("cdslVcClass", GOLD, { RowStatus: "destroy" });
    expect(await probe.walk("cdslVcClassRowStatus")).toEqual({});
    expect([await probe.get(`cdslAtmPvcUbrPCR.${PVC}`), await probe.get(`cdslAtmPvcAbrIORIF.${PVC}`)]).toEqual([
      640, 32,
    ]);
  });

  test("numbers the authentication methods from 1, CHAP first in a tie", async () => {
    const probe = await provisioned();
    await probe.setRow("cdslVT", "1.1", { PppAuthPap: 7, PppAuthChap: 30, PppAuthMSChap: 30, PppPapUserName: "bras" });
    const order = await Promise.all(["Pap", "Chap", "MSChap"].map((each) => probe.get(`cdslVTPppAuth${each}.1.1`)));
    expect(order).toEqual([1, 2, 3]);
    await probe.setRow("cdslVT", "1.1", { PppPapPassword: "" });
    expect(await probe.get("cdslVTPppPapUserName.1.1")).toEqual(Buffer.alloc(0));
    await probe.setRow("cdslVT", "1.1", { PppPapPassword: "not for readers" });
    expect(await probe.get("cdslVTPppPapUserName.1.1")).toEqual(Buffer.alloc(0));
  });

  test("counts a pool's addresses while their links are up", async () => {
    const probe = await provisioned();
    await probe.setRow("cdslLocalIpAddrRange", `1.100.64.1.1.100.64.1.20.${named("p")}`, ROW_GO);
    const overlap = `cdslLocalIpAddrRangeRowStatus.1.100.64.1.20.100.64.1.30.${named("q")}`;
    expect(await probe.set({ [overlap]: "createAndGo" })).toBe("InconsistentValue at 1");
    const counts = () =>
      Promise.all(["Free", "InUse"].map((each) => probe.get(`cdslLocalIpAddrPool${each}Addresses.1.${named("p")}`)));
    probe.feed(cellFrames(onCircuit(connecting(ALICE))));
    expect(await counts()).toEqual([19, 1]);
    probe.feed(cellFrames(onCircuit(terminating(fromSubscriber))));
    expect(await counts()).toEqual([20, 0]);
  });

  test("passes a circuit at its peak rate, and finds one above it until it has calmed down", async () => {
    // 424 kbit/s is a cell every millisecond.
    const probe = await provisioned({ QosType: "ubr", UbrPCR: 424 });
    const paced = (start, gap, direction) =>
      cellFrames(Array(1000).fill([cell(CIRCUIT), direction])).map((frame, i) =>
        Object.assign(frame, { time: start + i * gap }),
      );
    probe.feed([...paced(0, 1000, 0), ...paced(0, 10, 1)]);
    expect(findingsOf(probe)).toEqual([]);
    probe.feed(paced(1e6, 900, 0));
    expect(findingsOf(probe)).toEqual(["peakRate: at most 424 kbit/s / more"]);
    await probe.dataClock.advanceTo(10_000);
    expect(findingsOf(probe)).toEqual([]);
  });

  test("takes a circuit and its link down after its count of unanswered loopbacks", async () => {
    const probe = await provisioned({ OamPvcManaged: "true", OamRetryDownCount: 2 });
    probe.feed(cellFrames([...onCircuit(connecting(ALICE)), loopback(true)]));
    await probe.dataClock.advanceTo(1000);
    probe.feed(cellFrames([loopback(true)]));
    expect(findingsOf(probe)).toEqual([]);
    await probe.dataClock.advanceTo(6000);
    expect(findingsOf(probe)).toEqual(["oamLoopback: answered / not answered"]);
    expect(String(await probe.get("rmonProbePppLinkReason.10000"))).toBe("its circuit stopped answering OAM loopback");
  });

  test("gives ATM-RMON the circuit's class, and finds another encapsulation", async () => {
    const probe = await provisioned({ QosType: "vbrNrt" });
    const cells = onCircuit(connecting(ALICE), ({ bytes }) => Buffer.concat([Buffer.from("fefe03cf", "hex"), bytes]));
    probe.feed(cellFrames(cells));
    expect(await probe.get("atmStatsCells.1.1")).toBe(cells.length);
    expect(await probe.get("rmonProbeCircuitServiceClass.1.8.35")).toBe(1);
    expect(await probe.get("rmonProbeCircuitUse.1.8.35")).toBe(2);
    expect(findingsOf(probe)).toEqual(["encapsulation: aal5mux / aal5snap"]);
  });
});

describe("CISCO-DYNAMIC-TEMPLATE-MIB", () => {
  const [BASE, OWN, DERIVED] = ["base", "own", "derived-1"].map(named);
  const TARGET = "2.4.0.0.0.1";
  async function bound() {
    const probe = await rig();
    await probe.setRow("cdt", BASE, {
      TemplateType: "ppp",
      TemplateStatus: "createAndGo",
      IfMtu: 1500,
      CommonKeepaliveInt: 30,
    });
    await probe.setRow("cdt", OWN, { TemplateType: "ppp", TemplateStatus: "createAndGo", IfMtu: 1492 });
    await probe.setRow("rmonProbeTemplateBinding", `1.${BASE}`, { Precedence: 20, ...GO });
    await probe.setRow("rmonProbeTemplateBinding", `1.${OWN}`, { Precedence: 5, ...GO });
    return probe;
  }

  test("derives each valid attribute from the template of lowest precedence", async () => {
    const probe = await bound();
    expect(await probe.walk("cdtIfMtu")).toEqual({ [OWN]: 1492, [BASE]: 1500, [DERIVED]: 1492 });
    expect(await probe.get(`cdtCommonKeepaliveInt.${DERIVED}`)).toBe(30);
    expect(await probe.get(`cdtTemplateAssociationPrecedence.${TARGET}.${BASE}`)).toBe(20);
    expect(await probe.get(`cdtTemplateUsageCount.${OWN}`)).toBe(1);
    expect(await probe.set({ [`cdtIfValid.${OWN}`]: { tag: Tag.OctetString, value: Buffer.alloc(0) } })).toBe(
      "NoError",
    );
    expect(await probe.get(`cdtIfMtu.${DERIVED}`)).toBe(1500);
  });

  test("keeps to the tables of a template's type, and lets nobody change a derived one", async () => {
    const probe = await bound();
    expect(Object.keys(await probe.walk("cdtSrvValid"))).toEqual([DERIVED]);
    expect(await probe.set({ [`cdtSrvMulticast.${OWN}`]: "true" })).toBe("InconsistentName at 1");
    expect(await probe.set({ [`cdtIfMtu.${OWN}`]: 0 })).toBe("WrongValue at 1");
    expect(await probe.set({ [`cdtTemplateStatus.${DERIVED}`]: "destroy" })).toBe("InconsistentValue at 1");
  });

  test("drops pools with their address source, and a target with its last template", async () => {
    const probe = await bound();
    await probe.setRow("cdtPppPeerIpAddrPool", `${OWN}.1`, { Name: "p", ...GO });
    expect(Object.keys(await probe.walk("cdtPppPeerIpAddrPoolName"))).toEqual([`${OWN}.1`, `${DERIVED}.1`]);
    await probe.setRow("cdtPpp", OWN, { PeerDefIpAddrSrc: "dhcp" });
    expect(await probe.walk("cdtPppPeerIpAddrPoolName")).toEqual({});
    expect(await probe.set({ [`cdtPppPeerIpAddrPoolStatus.${OWN}.1`]: "createAndGo" })).toBe("InconsistentValue at 1");
    for (const name of [OWN, BASE]) await probe.setRow("rmonProbeTemplateBinding", `1.${name}`, { Status: "destroy" });
    expect(await probe.walk("cdtTemplateTargetStatus")).toEqual({});
  });

  test("unbinds the templates of a target that is destroyed", async () => {
    const probe = await bound();
    await probe.setRow("cdtTemplateTarget", TARGET, { Status: "destroy" });
    expect(await probe.walk("rmonProbeTemplateBindingStatus")).toEqual({});
  });

  test("holds a link to its source's template: authentication, keepalive and DNS", async () => {
    const probe = await bound();
    await probe.setRow("cdtPpp", OWN, {
      Authentication: { tag: Tag.OctetString, value: Buffer.of(0x08) },
      IpcpDnsPrimary: [192, 0, 2, 1],
    });
    probe.feed([...dialling(line(1)), ...onLine(line(1), echoing(1))]);
    await probe.dataClock.advanceTo(10_000);
    probe.feed(onLine(line(1), echoing(2)));
    expect(findingsOf(probe)).toEqual([
      "authentication: eap / chap",
      "keepalive: every 30 s / every 10 s",
      "primaryDns: 192.0.2.1 / 192.0.2.53",
    ]);
  });
});
