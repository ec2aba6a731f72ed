import { describe, expect, test } from "vitest";
import { FrameFlag, LinkType } from "../../src/capture/frame.ts";
import { aal5Crc, circuitOf, hecOf, Oam, PayloadType } from "../../src/codec/atm/cell.ts";
import { parseSignalling, RestartClass, MessageType as Type } from "../../src/codec/atm/q2931.ts";
import { viewOf } from "../../src/codec/frame-builder.ts";
import { CallTracker, MAX_PARTIES } from "../../src/features/atm/call-tracker.ts";
import { CircuitOwners } from "../../src/features/atm/circuit-owners.ts";
import { aal5Cells, cell, managementCell, withHec } from "../../src/features/atm/demo/cells.ts";
import { SignallingChannel } from "../../src/features/atm/demo/signalling.ts";
import { party, partyIndex } from "../support/atm.ts";
import { atmRig } from "../support/atm-rig.ts";
import { frameOf } from "../support/hand-fed-source.ts";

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

  test("PVCs for a source that is not there get a warning", async () => {
    const warnings = [];
    const pvcs = ["source1", "oc3", "oc3", undefined].map((source) => ({ source, circuit: 99, serviceClass: 1 }));
    await atmRig({ pvcs, warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining("the pvcs of oc3 are not used")]);
  });

  test("a PVC has the addresses and class that the config gives it", async () => {
    const { data, byParties, stats, get } = await atmRig({
      pvcs: [{ circuit: 99, serviceClass: 1, from: party(1), to: party(2) }],
    });
    data(99, 3);
    data(99, 4, 1);
    expect([await byParties("atmMatrixSDCells"), await stats()]).toEqual([{ "1 2": 3, "2 1": 4 }, [7, 0, 0, 0]]);
    expect([await get("rmonProbeCircuitUse.1.0.99"), await get("rmonProbeCircuitParties.1.0.99")]).toEqual([2, 0]);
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
    const { send, walk } = await atmRig({ nni: true });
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
    const { send, stats, get, linkCounts } = await atmRig({
      pvcs: [{ circuit: 50, serviceClass: 2, checkAal5: true }],
    });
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
    const { send, linkCounts } = await atmRig({ nni: true });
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
