import { describe, expect, test } from "vitest";
import { FrameFlag, LinkType } from "../../src/capture/frame.ts";
import { aal5Crc, circuitOf, hecOf, Oam, PayloadType } from "../../src/decode/atm/cell.ts";
import { parseSignalling, RestartClass, MessageType as Type } from "../../src/decode/atm/q2931.ts";
import { CallTracker, MAX_PARTIES } from "../../src/modules/atm-rmon/call-tracker.ts";
import { CircuitOwners } from "../../src/modules/atm-rmon/circuit-owners.ts";
import { aal5Cells, cell, managementCell, viewOf, withHec } from "../../src/traffic/atm/cells.ts";
import { atmAddress, SignallingChannel } from "../../src/traffic/atm/signalling.ts";
import { atmLink, party, partyIndex } from "../support/atm.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { rig } from "../support/rig.ts";

async function atmRig(options = {}) {
  const probe = await rig({ sourceCount: 0, atmCount: 1, ...options });
  const links = probe.sources.map(atmLink);
  /** A column's counts above 0, by the end systems of the row's addresses: { "1 2": 5 }. */
  const byParties = async (column, group = 1) => {
    const rows = Object.entries(await probe.walk(column)).filter(
      ([index, value]) => value > 0 && index.startsWith(`${group}.`),
    );
    const partiesOf = (arcs) => [arcs[20], arcs[41]].filter((arc) => arc !== undefined).join(" ");
    return Object.fromEntries(rows.map(([index, value]) => [partiesOf(index.split(".")), value]));
  };
  const stats = (group = 1) =>
    Promise.all(
      ["Cells", "NumCallAttempts", "NumCalls", "ConnTime"].map((name) => probe.get(`atmStats${name}.${group}.1`)),
    );
  const linkCounts = (...names) =>
    Promise.all(names.map(async (name) => Number(await probe.get(`rmonProbeAtm${name}.1`))));
  return {
    ...probe,
    ...links[0],
    links,
    byParties,
    stats,
    linkCounts,
    until: (seconds) => probe.dataClock.advanceTo(1000 * seconds),
  };
}

describe("checksums", () => {
  test("the HEC of an idle cell is 0x52 (I.432)", () => {
    expect(hecOf(viewOf(Buffer.of(0, 0, 0, 1)), 0)).toBe(0x52);
  });

  test("the AAL5 CRC of forty zeros is 0x864d7f99 (I.363.5)", () => {
    const pdu = Buffer.concat([Buffer.alloc(43), Buffer.of(40)]);
    expect(aal5Crc(viewOf(pdu), 0, 44) >>> 0).toBe(0x864d7f99);
  });
});

describe("a SETUP", () => {
  const setup = (...elements) => {
    const body = Buffer.from(
      elements.map(([id, hex]) => `${id}80${(hex.length / 2).toString(16).padStart(4, "0")}${hex}`).join(""),
      "hex",
    );
    return parseSignalling(Buffer.concat([Buffer.from("0903000001058000", "hex"), Buffer.of(body.length), body]), 7);
  };

  test.each([
    ["a peak rate that looks like the best-effort indicator", ["59", "8400bebe"], false],
    ["best effort after the traffic options", ["59", "84000001bf03be"], true],
    ["a minimum cell rate", ["59", "8400000192000001"], true],
    ["the ABR transfer capability", ["5e", "108c80"], true],
    ["non-real-time VBR", ["5e", "108a80"], false],
  ])("with %s is best effort or ABR: %s", (_, element, expected) => {
    expect(setup(element).isBestEffortOrAbr).toBe(expected);
  });

  test("gives an E.164 number 20 octets, and takes a circuit on the signalling channel's own path", () => {
    const { called, calling, circuit } = setup(
      ["70", `91${Buffer.from("4930123").toString("hex")}`],
      ["6c", `0280${"11".repeat(20)}`],
      ["5a", "8000630040"],
    );
    expect(Buffer.from(called).toString("hex")).toBe("45000000004930123f".padEnd(40, "0"));
    expect([calling, circuit]).toEqual([new Uint8Array(20).fill(0x11), circuitOf(7, 64)]);
  });
});

describe("calls", () => {
  test("a point-to-multipoint call counts once for its root, and for each leaf while that is there", async () => {
    const { call, signal, data, until, stats, byParties } = await atmRig();
    call(40, 1, 2, { endpoint: 0 });
    data(40, 1);
    await until(2);
    for (const to of [3, 4]) signal(Type.AddParty, 40, { to, endpoint: to });
    data(40, 10);
    signal(Type.AddPartyAcknowledge, 40, { isReply: true, endpoint: 3 });
    signal(Type.AddPartyReject, 40, { isReply: true, endpoint: 4 });
    data(40, 100);
    await until(5);
    signal(Type.DropParty, 40, { endpoint: 0 });
    data(40, 1000);
    await until(9);
    signal(Type.Release, 40);
    await until(20);

    expect(await stats()).toEqual([1111, 1, 1, 9]);
    expect([await byParties("atmHostOutCells"), await byParties("atmHostOutNumCalls")]).toEqual([
      { 1: 1111 },
      { 1: 1 },
    ]);
    expect(await byParties("atmHostInCells")).toEqual({ 2: 111, 3: 1100 });
    expect(await byParties("atmMatrixSDNumCallAttempts")).toEqual({ "1 2": 1, "1 3": 1, "1 4": 1 });
    expect(await byParties("atmMatrixDSConnTime")).toEqual({ "2 1": 5, "3 1": 7 });
  });

  test("a circuit that is used again changes hands at CONNECT, even if the release was missed", async () => {
    const { call, signal, data, until, byParties } = await atmRig();
    call(40, 1, 2);
    signal(Type.Setup, 7, { from: 3, to: 4, vci: 40 });
    data(40, 1);
    await until(3);
    signal(Type.Connect, 7, { isReply: true });
    data(40, 10);
    signal(Type.ReleaseComplete, 7);
    data(40, 100);
    await until(60);
    expect(await byParties("atmMatrixSDCells")).toEqual({ "1 2": 1, "3 4": 10 });
    expect(await byParties("atmMatrixSDConnTime")).toEqual({ "1 2": 3, "3 4": 3 });
  });

  test("a SETUP that SSCOP sends again after its rejection is no new attempt", async () => {
    const { signal, send, stats, linkCounts } = await atmRig();
    const cells = signal(Type.Setup, 1, { from: 1, to: 2 });
    signal(Type.ReleaseComplete, 1, { isReply: true });
    send(cells);
    expect([(await stats())[1], await linkCounts("RepeatedPdus")]).toEqual([1, [1]]);
  });

  test.each([
    [RestartClass.Circuit, { "1 2": 4, "1 3": 10 }],
    [RestartClass.All, { "1 2": 4, "1 3": 4 }],
  ])("RESTART of class %i ends the calls that it names", async (restartClass, seconds) => {
    const { call, signal, until, byParties } = await atmRig();
    call(40, 1, 2);
    call(41, 1, 3);
    await until(4);
    signal(Type.Restart, 0, { restartClass, vci: 40 });
    await until(10);
    expect(await byParties("atmMatrixSDConnTime")).toEqual(seconds);
  });

  test("a call that never finishes is aged out, and its circuit freed", async () => {
    const { signal, data, until, linkCounts, byParties } = await atmRig();
    signal(Type.Setup, 1, { from: 1, to: 2, vci: 40 });
    await until(240);
    expect(await linkCounts("Calls", "AgedOutCalls")).toEqual([0, 1]);
    data(40, 5);
    expect(await byParties("atmMatrixSDCells")).toEqual({});
  });

  test("a flood of SETUPs is bounded, and does not push out an established call", () => {
    const listener = { attempted() {}, established() {}, lasted() {}, carried() {} };
    const owners = new CircuitOwners([], listener);
    const tracker = new CallTracker(owners, listener);
    tracker.receive({ type: Type.Setup, reference: 1, circuit: 40 }, 0, 0, 0);
    tracker.receive({ type: Type.Connect, reference: 1, isReply: true }, 1, 0, 0);
    for (let i = 0; i < MAX_PARTIES + 9; i++) tracker.receive({ type: Type.Setup, reference: 2 + i }, 0, 0, 0);
    expect([tracker.size, tracker.crowdedOut, owners.ownerOf(40).state]).toEqual([MAX_PARTIES, 10, "established"]);
  });

  test("a PVC has the addresses and class that the config gives it", async () => {
    const { data, byParties, stats, get } = await atmRig({
      pvcs: [{ circuit: 99, serviceClass: 1, from: party(1), to: party(2) }],
    });
    data(99, 3);
    data(99, 4, 1);
    expect([await byParties("atmMatrixSDCells"), await stats()]).toEqual([{ "1 2": 3, "2 1": 4 }, [7, 0, 0, 0]]);
    expect(await get("rmonProbeCircuitUse.1.0.99")).toBe(2);
  });
});

describe("cells", () => {
  test("are counted by circuit, direction and kind; idle and damaged ones apart", async () => {
    const { send, get, walk, linkCounts, until } = await atmRig();
    const circuit = circuitOf(3, 77);
    const ais = managementCell(circuit, PayloadType.EndToEndOam, Oam.Ais);
    send([
      cell(circuit),
      cell(circuit | 0xa00_0000, 1),
      cell(0),
      cell(0, 1),
      managementCell(circuit, PayloadType.ResourceManagement, 1),
    ]);
    send([ais, Buffer.from(ais).fill(0, 9, 10), managementCell(circuitOf(3, 4), 0, Oam.Rdi)], 1);
    send([cell(circuit)], 0, FrameFlag.Damaged);
    const names = ["Cells0", "Cells1", "ClpCells", "OamCells", "RmCells"];
    expect(await Promise.all(names.map((name) => get(`rmonProbeCircuit${name}.1.3.77`)))).toEqual([3n, 1n, 1n, 1n, 1n]);
    expect([await get("atmStatsCells.1.2"), await linkCounts("IdleCells", "OamErrors", "HeaderErrors")]).toEqual([
      5,
      [2, 1, 1],
    ]);
    expect(await walk("rmonProbeCircuitOamState")).toEqual({ "1.3.4": 3, "1.3.77": 2 });
    await until(2.5);
    expect(await get("rmonProbeCircuitOamState.1.3.77")).toBe(1);
  });

  test("have 12 bits of VPI between networks", async () => {
    const { send, walk } = await atmRig({ atm: { isNni: true } });
    send([cell(circuitOf(4000, 33))]);
    expect(await walk("rmonProbeCircuitCells0")).toEqual({ "1.4000.33": 1n });
  });

  test("in a datagram have their HEC checked", async () => {
    const { feed, get, linkCounts } = await atmRig();
    const good = withHec(cell(40));
    const datagrams = [Buffer.concat([good, Buffer.from(good).fill(9, 2, 3), good]), good.subarray(1)];
    feed(datagrams.map((bytes) => frameOf(bytes, { linkType: LinkType.WireCells })));
    expect([await get("atmStatsCells.1.2"), await linkCounts("HeaderErrors", "MalformedRecords")]).toEqual([2, [1, 1]]);
  });

  test("are reassembled from among others, and a damaged PDU disturbs no other", async () => {
    const { send, stats, get, linkCounts } = await atmRig({ atm: { checkedCircuits: [50] } });
    const setup = new SignallingChannel().cells(0, {
      type: Type.Setup,
      reference: 1,
      calling: party(1),
      called: party(2),
    });
    const short = (circuit) => aal5Cells(circuit, Buffer.alloc(200)).slice(1);
    const oam = managementCell(5, PayloadType.SegmentOam, Oam.Loopback);
    send([...short(5), ...aal5Cells(5, Buffer.from("not SSCOP"))]);
    for (const [i, each] of setup.entries()) send([each, oam, short(50)[i], short(51)[i]]);
    send([short(50)[3], short(51)[3], ...aal5Cells(50, Buffer.alloc(65_535))]);
    expect([(await stats())[1], await linkCounts("Aal5Errors", "DamagedMessages")]).toEqual([1, [2, 1]]);
    expect([await get("rmonProbeCircuitAal5Errors.1.0.50"), await get("rmonProbeCircuitAal5Errors.1.0.51")]).toEqual([
      1n,
      0n,
    ]);
  });

  test("of PDUs that never end take bounded memory", async () => {
    const { send, linkCounts } = await atmRig({ atm: { isNni: true } });
    send(Array.from({ length: 300 }, (_, vpi) => cell(circuitOf(vpi, 5))));
    expect(await linkCounts("AbandonedPdus")).toEqual([300 - 256]);
  });

  test("roll over at 2^32", async () => {
    const { call, feed, get } = await atmRig();
    call(40, 1, 2);
    feed(Array(200).fill(frameOf(cell(40), { linkType: LinkType.ErfAal5, length: 4 + 48 * 22_000_000 })));
    for (const name of [
      "atmStats%.1.1",
      `atmHostIn%.1.${partyIndex(2)}.1`,
      `atmMatrixDS%.1.${partyIndex(2)}.${partyIndex(1)}.1`,
    ]) {
      const values = await Promise.all(
        ["Cells", "CellsRollovers", "HCCells"].map((column) => get(name.replace("%", column))),
      );
      expect(values).toEqual([4.4e9 - 2 ** 32, 1, 4_400_000_000n]);
    }
  });
});

describe("port select groups", () => {
  test("a port joins only a group that is not active, and only if it is an ATM port", async () => {
    const { set } = await rig({ atmCount: 1 });
    expect(await set({ "portSelStatus.2": "destroy" })).toBe("InconsistentValue at 1");
    expect(await set({ "portSelStatus.1": "createAndWait" })).toBe("NoCreation at 1");
    expect(await set({ "etherStatsDataSource.9": 2, "etherStatsStatus.9": "valid" })).toBe("InconsistentValue at 1");
    expect(await set({ "portSelStatus.2": "destroy", "portSelGrpStatus.2": "notInService" })).toBe("NoError");
  });

  test("a call that enters on one port of a group and leaves on another counts once", async () => {
    const { set, links, stats, until, byParties } = await atmRig({ atmCount: 2 });
    await set({
      "portSelGrpStatus.1": "notInService",
      "portSelGrpStatus.2": "destroy",
      "portSelStatus.2": "notInService",
    });
    await set({ "portSelCollectGroup.2": 1, "portSelStatus.2": "active", "portSelGrpStatus.1": "active" });
    for (const [i, link] of links.entries()) {
      link.call(40 + i, 1, 2, { origin: i });
      link.data(40 + i, 7, i);
    }
    links[0].call(60, undefined, 3);
    links[1].call(61, 1, 3);
    links[1].call(50, 1, 2);
    links[1].data(50, 100);
    await until(3);
    expect([await stats(), await byParties("atmMatrixSDNumCalls")]).toEqual([[107, 3, 3, 9], { "1 2": 2 }]);
  });

  test.each([
    ["portSelGrpStatus.1", "notInService"],
    ["atmHostControlStatus.1", "notInService"],
    ["atmRmonDataCollectMode.0", "inactive"],
  ])("data goes while %s is %s, and then starts afresh, with only the cells of older calls", async (name, off) => {
    const { set, call, data, walk, until, byParties, get } = await atmRig();
    call(40, 1, 2);
    data(40, 5);
    await set({ [name]: off });
    expect(await walk("atmHostOutCells")).toEqual({});
    await until(1);
    await set({ [name]: "active" });
    data(40, 3);
    await until(9);
    expect([await byParties("atmHostOutCells"), await byParties("atmHostOutConnTime")]).toEqual([{ 1: 3 }, {}]);
    expect(await get(`atmHostCreateTime.1.${partyIndex(1)}.1`)).toBe(100);
  });
});

describe("host and matrix tables", () => {
  const restart = async ({ setRow }, table, group, columns) => {
    await setRow(table, group, { Status: "notInService" });
    await setRow(table, group, { ...columns, Status: "active" });
  };

  test.each([
    ["prefix", 2],
    ["prefixAndEsi", 3],
    ["entireAddr", 4],
  ])("with the scope %s, tell %i hosts apart", async (AddrCollectScope, hosts) => {
    const probe = await atmRig();
    await restart(probe, "atmHostControl", 1, { AddrCollectScope });
    probe.call(40, 1, 1, { calling: atmAddress(1, 1, 1), called: atmAddress(1, 1, 2) });
    probe.call(41, 1, 1, { calling: atmAddress(1, 2, 1), called: atmAddress(2, 1, 1) });
    expect(Object.keys(await probe.walk("atmHostInCells"))).toHaveLength(hosts);
  });

  test("keep to MaxDesiredEntries, and count a conversation's inserts and deletes twice", async () => {
    const probe = await atmRig();
    await restart(probe, "atmMatrixControl", 1, { MaxDesiredEntries: 2 });
    for (const to of [2, 3, 4]) probe.call(40 + to, 1, to);
    await probe.until(5);
    expect(await probe.byParties("atmMatrixSDConnTime")).toEqual({ "1 3": 5, "1 4": 5 });
    expect([await probe.get("atmMatrixControlInserts.1"), await probe.get("atmMatrixControlDeletes.1")]).toEqual([
      6, 2,
    ]);
  });

  test("give up rows to a group of higher priority, and get none back from it", async () => {
    const probe = await atmRig({ atmCount: 2, maxRows: 3 });
    await restart(probe, "atmMatrixControl", 2, { Priority: "highPriority" });
    const rows = async (group) => Object.keys(await probe.byParties("atmMatrixSDNumCalls", group));
    for (const to of [2, 3, 4]) probe.links[0].call(40 + to, 1, to);
    expect(await rows(1)).toHaveLength(3);
    for (const to of [5, 6]) probe.links[1].call(40 + to, 1, to);
    expect([await rows(1), await rows(2)]).toEqual([["1 4"], ["1 5", "1 6"]]);
    probe.links[1].call(47, 1, 7);
    probe.links[0].signal(Type.Setup, 9, { from: 1, to: 9 });
    expect([await rows(1), await probe.get("atmMatrixControlDropEvents.1")]).toEqual([[], 1]);
  });
});

describe("atmMatrixTopN", () => {
  async function reporting(RateBase) {
    const probe = await atmRig();
    await probe.setRow("atmMatrixTopNControl", "1.5", {
      RateBase,
      SClass: "cbrAndVbr",
      TimeRemaining: 10,
      RequestedSize: 1,
      Status: "createAndGo",
    });
    const top = async () => {
      const [from, to, rate, reverse] = await Promise.all(
        ["SrcAddress", "DstAddress", "Rate", "ReverseRate"].map((name) => probe.get(`atmMatrixTopN${name}.1.5.1`)),
      );
      return [from[18], to[18], rate, reverse];
    };
    return { ...probe, top };
  }

  test.each([
    [1, [2, 1, 9, 4]],
    [2, [3, 4, 3, 0]],
    [3, [5, 6, 2, 0]],
    [4, [1, 2, 10, 0]],
  ])("ranks one class by rate base %i, with the reverse rate", async (rateBase, expected) => {
    const { call, signal, data, until, top } = await reporting(rateBase);
    call(40, 1, 2);
    data(40, 4);
    data(40, 9, 1);
    call(41, 7, 8, { isBestEffortOrAbr: true });
    data(41, 500);
    for (const reference of [1, 2, 3]) signal(Type.Setup, reference, { from: 3, to: 4 });
    await until(8);
    for (const vci of [42, 43]) call(vci, 5, 6);
    await until(10);
    expect(await top()).toEqual(expected);
  });

  test("starts again by itself, keeps the last report meanwhile, and takes a jump of years in its stride", async () => {
    const { call, data, until, top, get } = await reporting(1);
    const progress = () =>
      Promise.all(
        ["GeneratedReports", "StartTime", "TimeRemaining"].map((name) => get(`atmMatrixTopNControl${name}.1.5`)),
      );
    call(40, 1, 2);
    data(40, 4);
    await until(13);
    data(40, 1);
    expect([await top(), await progress()]).toEqual([
      [1, 2, 4, 0],
      [1, 1000, 7],
    ]);
    await until(20);
    expect(await top()).toEqual([1, 2, 1, 0]);
    await until(4e7 + 2);
    expect(await progress()).toEqual([4e6, 4e9, 8]);
  });
});
