import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { circuitOf, vciOf, vpiOf } from "../../src/codec/atm/cell.ts";
import { MessageType, RestartClass } from "../../src/codec/atm/q2931.ts";
import { cell, pseudowireFrame, withHec } from "../../src/features/atm/demo/cells.ts";
import { SignallingChannel } from "../../src/features/atm/demo/signalling.ts";
import { campusCells, erfFile, party } from "../support/atm.ts";
import { erfRecord, frame, pack, pcap, START } from "../support/captures.ts";
import { reportOf, runCommand, startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { freePort, loopbackSocket } from "../support/udp.ts";

const CELLS = campusCells(20_000);
const isUserData = ([bytes]) => !(bytes[3] & 8);

/** Whole PDUs with their trailers, as [header, PDU, direction, time]. The demo does not interleave its cells. */
function pdusOf(cells) {
  const pdus = [];
  let parts = [];
  for (const [bytes, direction, time] of cells.filter(isUserData)) {
    parts.push(bytes.subarray(4));
    if (!(bytes[3] & 2)) continue;
    pdus.push([bytes.readUInt32BE() & ~15, Buffer.concat(parts), direction, time]);
    parts = [];
  }
  return pdus;
}

function sunAtmFile(cells) {
  const record = ([header, pdu, direction, time]) => {
    const kind = vciOf(header >> 4) === 5 ? 6 : 0;
    const pseudoHeader = pack(
      false,
      [1, (direction ? 0 : 0x80) | kind],
      [1, vpiOf(header >> 4)],
      [2, vciOf(header >> 4)],
    );
    return [Buffer.concat([pseudoHeader, pdu.subarray(0, pdu.readUInt16BE(pdu.length - 6))]), (time - START) / 1e6];
  };
  return pcap(pdusOf(cells).map(record), 123);
}

/** All that does not depend on the clock. */
async function countsOf(snmp) {
  const rows = [...(await snmp.walkAll("atmRmonMIBObjects")), ...(await snmp.walkAll("rmonProbeCircuitTable"))];
  return rows.filter(([name]) => !/Time|OamState/.test(name));
}

const countsOfFile = async (file) => countsOf(snmpTools(await startProbe(["-r", scratchFile(file)])));

describeWith(["tshark"], "tshark", () => {
  test("decodes the signalling that we write, point-to-multipoint included", () => {
    const channel = new SignallingChannel();
    const parties = { calling: party(1), called: party(2) };
    const messages = [
      [
        { type: MessageType.Setup, ...parties, endpoint: 0, isBestEffortOrAbr: true },
        /SETUP.*Best effort.*Point-to-multipoint.*Called party number.*Calling party number/s,
      ],
      [
        { type: MessageType.CallProceeding, isReply: true, circuit: circuitOf(3, 77) },
        /CALL PROCEEDING.*VPCI: 3.*VCI: 77/s,
      ],
      [{ type: MessageType.Connect, isReply: true, endpoint: 0 }, /flag: Message sent to originating side.*CONNECT/s],
      [
        { type: MessageType.AddParty, ...parties, endpoint: 300 },
        /ADD PARTY.*Endpoint reference identifier value: 300/s,
      ],
      [{ type: MessageType.AddPartyAcknowledge, isReply: true, endpoint: 300 }, /ADD PARTY ACK/],
      [{ type: MessageType.DropParty, endpoint: 300 }, /DROP PARTY.*Normal call clearing/s],
      [{ type: MessageType.Release }, /RELEASE.*Normal call clearing/s],
      [{ type: MessageType.Restart, restartClass: RestartClass.All }, /RESTART.*All VC/s],
    ];
    const cells = messages.flatMap(([fields]) => {
      const direction = fields.isReply ? 1 : 0;
      return channel.cells(direction, { reference: 0x123456, ...fields }).map((bytes) => [bytes, direction, START]);
    });
    const output = execFileSync("tshark", ["-V", "-r", scratchFile(sunAtmFile(cells))], {
      encoding: "utf8",
      stdio: "pipe",
    });
    const frames = output.split(/^Frame \d+:/m).slice(1);
    for (const [i, [, pattern]] of messages.entries()) {
      expect(frames[i]).toMatch(/Sequenced Data.*Call reference value: 123456/s);
      expect(frames[i]).toMatch(pattern);
    }
  });

  test("accepts the CRCs of our AAL5 PDUs and OAM cells", () => {
    const pdus = pdusOf(CELLS.slice(0, 200)).map(([header, pdu]) =>
      erfRecord(pack(false, [4, header], pdu), { type: 4 }),
    );
    const oam = erfFile(CELLS.filter((each) => !isUserData(each)).slice(0, 1));
    const output = execFileSync("tshark", ["-V", "-r", scratchFile(Buffer.concat([...pdus, oam]))], {
      encoding: "utf8",
      stdio: "pipe",
    });
    expect(output.match(/AAL5 CRC: .*\(correct\)/g)).toHaveLength(pdus.length);
    expect(output).toMatch(/Alarm Indication Signal.*CRC-10: .*\(correct\)/s);
  });
});

test("cells, whole PDUs and SunATM records of one link give the same report", () => {
  const whole = CELLS.slice(0, CELLS.findLastIndex((each) => isUserData(each) && each[0][3] & 2) + 1).filter(
    isUserData,
  );
  const aal5 = pdusOf(whole).map(([header, pdu, direction, time]) =>
    erfRecord(pack(false, [4, header], pdu), { type: 4, flags: 4 | direction, seconds: time / 1e6 }),
  );
  const [fromCells, ...others] = [erfFile(whole), Buffer.concat(aal5), sunAtmFile(whole)].map(
    (file) => reportOf(scratchFile(file), "--top", "99").atm,
  );
  expect(fromCells.classes.cbrAndVbr.calls).toBeGreaterThan(1);
  expect(others).toEqual([fromCells, fromCells]);
});

test("report lists circuits with their alarms and calls, also from a pipe", () => {
  const { stdout } = runCommand(["report", "-", "--top", "99"], { input: erfFile(CELLS) });
  expect(stdout).toMatch(/^ {2}1\/101 +unknown +ais +0 +17 +0 +17 +0$/m);
  expect(stdout).toMatch(/^ {2}0\/\d+ +call +clear .* 47009181\S+ to 47009181\S+$/m);
  expect(stdout).not.toContain("Top hosts");
});

describeWith(["snmp"], "an ATM source", () => {
  test("in a pipe gets ATM's default rows in place of Ethernet's, and misses no cell", async () => {
    const probe = await startProbe(["-r", "-"]);
    const snmp = snmpTools(probe);
    expect(await snmp.get("ifType.1")).toBe("ethernetCsmacd");
    await probe.feed(erfFile(CELLS));
    const expected = await countsOfFile(erfFile(CELLS));
    await expect.poll(() => countsOf(snmp)).toEqual(expected);
    expect([await snmp.get("ifType.1"), await snmp.walk("etherStatsStatus")]).toEqual(["atm", {}]);
  });

  test("shares a file with an Ethernet source", async () => {
    const file = scratchFile(Buffer.concat([erfRecord(frame(1, 2)), erfFile(CELLS.slice(0, 30))]), "both.erf");
    const probe = await startProbe(["-r", file]);
    const { walk } = snmpTools(probe);
    expect([await walk("ifName"), await walk("ifInOctets")]).toEqual([
      { 1: "both.erf", 2: "both.erf/atm" },
      { 1: 60, 2: 30 * 53 },
    ]);
    expect(probe.log).toBe("");
  });

  test("takes cells in UDP datagrams, and a PVC's addresses from the config", async () => {
    const ports = [await freePort(), await freePort()];
    const hex = (number) => Buffer.from(party(number)).toString("hex");
    const config = `
sources: [{ cells: ["127.0.0.1:${ports[0]}", "127.0.0.1:${ports[1]}"] }]
pvcs: [{ vpi: 1, vci: 100, from: "${hex(1)}", to: "${hex(2)}", class: cbr }]`;
    const { get, walk } = snmpTools(await startProbe(["--config", scratchFile(config)]));
    const socket = await loopbackSocket();
    const cells = CELLS.filter(([bytes]) => bytes.readUInt32BE() >> 4 === circuitOf(1, 100)).slice(0, 100);
    for (const [bytes, direction] of cells) socket.send(withHec(bytes), ports[direction], "127.0.0.1");
    await expect.poll(() => get("atmStatsCells.1.1")).toBe(100);
    const forward = cells.filter(([, direction]) => direction === 0).length;
    expect(Object.values(await walk("atmMatrixSDCells"))).toEqual([forward, 100 - forward]);
  });

  test("counts the datagrams that the kernel had no room for", async () => {
    const port = await freePort();
    const probe = await startProbe(["--config", scratchFile(`sources: [{ cells: ["127.0.0.1:${port}"] }]`)]);
    const { get } = snmpTools(probe);
    const socket = await loopbackSocket();
    // Together they are more than any buffer that the probe can get.
    const [datagrams, cellsInEach] = [400, 1000];
    const datagram = Buffer.concat(Array(cellsInEach).fill(withHec(cell(circuitOf(1, 100)))));
    probe.child.kill("SIGSTOP");
    for (let i = 0; i < datagrams; i++) await new Promise((sent) => socket.send(datagram, port, "127.0.0.1", sent));
    probe.child.kill("SIGCONT");
    await expect
      .poll(async () => (await get("atmStatsCells.1.2")) / cellsInEach + (await get("rmonProbeSourceLostInKernel.1")))
      .toBe(datagrams);
    expect(await get("atmStatsControlDropEvents.1")).toBeGreaterThan(0);
  });

  test("is part of the demo, with calls that come and go", async () => {
    const { get } = snmpTools(await startProbe(["--speed", "30"], { command: "demo" }));
    await expect
      .poll(async () => (await get("atmStatsNumCalls.2.2")) - (await get("rmonProbeAtmCalls.2")))
      .toBeGreaterThan(0);
  });
});

describeWith(["snmp", "namespaces", "tcpreplay"], "a pseudowire", () => {
  test("replayed into a veth pair gives the same tables as the ERF file of its cells", async () => {
    const bundles = [];
    for (const [bytes, direction] of CELLS) {
      const last = bundles.at(-1);
      if (last?.direction === direction && last.cells.length < 7) last.cells.push(bytes);
      else bundles.push({ direction, cells: [bytes] });
    }
    const frames = bundles.map(({ direction, cells }) => pseudowireFrame(direction ? 2002 : 1001, cells));
    const network = namespace();
    network.addCable();
    const config = "sources: [{ interface: mirror, pseudowire: { labels: [1001, 2002] } }, { interface: mirror }]";
    const snmp = snmpTools(await startProbe(["--config", scratchFile(config)], network));
    await network.send(pcap([frame(1, 2), pseudowireFrame(3003, [CELLS[0][0]]), ...frames]));
    const expected = await countsOfFile(erfFile(CELLS));
    await expect.poll(() => countsOf(snmp)).toEqual(expected);
    expect(await snmp.get("etherStatsPkts.2")).toBe(frames.length + 2);
  });
});
