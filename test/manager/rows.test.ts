import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { objectAt } from "../../src/app/config/object-names.ts";
import { ClientRun } from "../../src/cli/client-run.ts";
import { csvCell } from "../../src/cli/row-formats.ts";
import { event } from "../../src/features/rmon/event/event-mib.ts";
import { addAlarm } from "../../src/manager/alarms/add-alarm.ts";
import { listAlarms, removeAlarms } from "../../src/manager/alarms/alarm-rows.ts";
import { OwnRows } from "../../src/manager/own-rows.ts";
import { Session } from "../../src/manager/session.ts";
import { readTable, TABLES } from "../../src/manager/tables.ts";
import { allRows } from "../../src/manager/walk.ts";
import { BerReader } from "../../src/snmp/wire/ber-reader.ts";
import { compareOids } from "../../src/snmp/wire/oid.ts";
import { encodeVarbinds, PduType } from "../../src/snmp/wire/pdu.ts";
import { END_OF_MIB_VIEW, Tag } from "../../src/snmp/wire/value.ts";
import { jsonText } from "../../src/text/escapes.ts";
import { frame } from "../support/captures.ts";
import { oidOf } from "../support/manager.ts";
import { loopbackSocket } from "../support/udp.ts";
import { otherAgent, RMON1 } from "./other-agent.ts";

describe("making rows", () => {
  test("an index that another manager takes at the same moment stays theirs", async () => {
    const quirk = async ({ sets }) => {
      if (sets["eventStatus.1"] === 2) await agent.probe.set({ "eventStatus.1": "createRequest" });
    };
    const agent = await otherAgent({ quirk });
    const rows = new OwnRows(await agent.connect(), "test");
    expect(await rows.during(() => rows.add(event, { type: "log" }))).toBe(2);
    expect(await agent.rows()).toEqual(["event.1"]);
  });

  test("a createRequest whose answer is lost leaves no second row", async () => {
    let creations = 0;
    const quirk = ({ sets }) => (sets["eventStatus.1"] === 2 && creations++ === 0 ? "loseReply" : undefined);
    const agent = await otherAgent({ quirk });
    const rows = new OwnRows(await agent.connect({ timeoutMs: 300, retries: 20 }), "test");
    expect(await rows.add(event, { type: "log" })).toBe(1);
    expect(await agent.probe.walk("eventStatus")).toEqual({ 1: 1 });
  });
});

describe("alarms", () => {
  const request = (name, fields) => ({ variable: oidOf(name), column: objectAt(oidOf(name)), interval: 10, ...fields });

  test("one threshold is enough for an alarm to fire at each burst", async () => {
    const agent = await otherAgent();
    await addAlarm(await agent.connect(), request("etherStatsPkts.1", { rising: 5n }));
    for (const [step, count] of [1, 0, 5, 1, 1, 9, 0].entries()) {
      agent.probe.feed(Array(count).fill(frame(1, 2)));
      await agent.probe.dataClock.advanceTo(10_000 * (step + 1));
    }
    expect(Object.keys(await agent.probe.walk("logTime"))).toEqual(["1.1", "1.2"]);
  });

  test("a Counter64 or a wide threshold goes to hcAlarmTable, and is listed exactly", async () => {
    const agent = await otherAgent();
    const session = await agent.connect();
    await addAlarm(session, request("ifHCInOctets.1", { rising: 2n ** 63n + 1n, falling: -(2n ** 33n) }));
    await addAlarm(session, request("hostControlTableSize.1", { falling: 2n ** 31n - 1n }));
    expect(await agent.probe.get("hcAlarmRisingThreshAbsValueHi.1")).toBe(2 ** 31);
    expect((await listAlarms(session)).map(({ fields }) => fields)).toMatchObject([
      { id: "hc1", sampleType: "deltaValue", risingThreshold: "9223372036854775809", fallingThreshold: "-8589934592" },
      {
        id: "hc2",
        sampleType: "absoluteValue",
        risingThreshold: "2147483648",
        risingEventIndex: 0,
        fallingEventIndex: 2,
      },
    ]);
  });

  test("without HC-ALARM, alarmTable is used where it can be, and otherwise nothing is left", async () => {
    const agent = await otherAgent(RMON1);
    const session = await agent.connect();
    await expect(addAlarm(session, request("ifHCInOctets.1", { rising: 2n ** 40n }))).rejects.toThrow(
      "no 64-bit alarms",
    );
    expect(await agent.rows()).toEqual([]);
    expect(await addAlarm(session, request("ifHCInOctets.1", { rising: 9n }))).toMatchObject({ id: "1" });
  });

  test("an event goes with its last alarm, unless it is another manager's", async () => {
    const agent = await otherAgent();
    const session = await agent.connect();
    await agent.probe.setRow("event", 1, { Owner: "noc", Status: "valid" });
    for (const event of [1, undefined, 2]) await addAlarm(session, request("etherStatsPkts.1", { rising: 5n, event }));
    await expect(removeAlarms(session, ["1", "9"], () => {})).rejects.toThrow("has no alarm 9");
    await removeAlarms(session, ["1", "2"], () => {});
    expect(await agent.rows()).toEqual(["alarm.3", "event.1", "event.2"]);
    await removeAlarms(session, ["3"], () => {});
    expect(await agent.rows()).toEqual(["event.1"]);
  });
});

describe("reading tables", () => {
  const number = (value) => ({ tag: Tag.Integer, value });

  /** Answers GETBULK from a list as RFC 3416 says, with at most `most` varbinds. */
  function bulkFrom(list, { varbinds, maxRepetitions }, most = 1000) {
    const reply = [];
    for (let i = 0; i < Math.min(varbinds.length * maxRepetitions, most); i++) {
      const { oid } = reply[i - varbinds.length] ?? varbinds[i];
      reply.push(list.find((each) => compareOids(each.oid, oid) > 0) ?? { oid, value: END_OF_MIB_VIEW });
    }
    return reply;
  }

  test("rows are joined across holes, however replies are shortened or refused", async () => {
    let quirk: unknown;
    const session = await (await otherAgent({ quirk: (request) => quirk(request) })).connect();
    const columns = [1, 2, 3, 4].map((id) => [1, 3, 9, id]);
    const cells = fc.array(fc.option(fc.nat(), { nil: undefined, freq: 2 }), { minLength: 4, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(
        fc.array(cells, { maxLength: 25 }),
        fc.integer({ min: 1, max: 30 }),
        fc.boolean(),
        async (table, most, refuses) => {
          const rows = table.map((row, i) => ({
            index: [2 ** 32 - 50 + i],
            values: row.map((cell) => (cell === undefined ? cell : number(cell))),
          }));
          const list = columns.flatMap((column, at) =>
            rows
              .filter(({ values }) => values[at])
              .map(({ index, values }) => ({ oid: [...column, ...index], value: values[at] })),
          );
          quirk = (request) =>
            refuses && request.varbinds.length * request.maxRepetitions > most
              ? "TooBig"
              : bulkFrom(list, request, most);
          expect(await allRows(session, columns)).toEqual(rows.filter(({ values }) => values.some(Boolean)));
        },
      ),
      { numRuns: 40 },
    );
  });

  test("an agent whose OIDs do not increase is named as faulty", async () => {
    const agent = await otherAgent({ quirk: () => [{ oid: [1, 3, 9, 1], value: number(1) }] });
    await expect(allRows(await agent.connect(), [[1, 3, 9]])).rejects.toThrow("do not increase");
  });

  test.each([
    [
      "under every time mark",
      Array.from({ length: 500 }, (_, mark) => [`${mark}.3.4.10.0.0.1`, `${mark}.3.4.10.0.0.2`]).flat(),
    ],
    ["under its own time mark", ["70.3.4.10.0.0.1", "90.3.4.10.0.0.2"]],
  ])("each row comes once from an agent that gives it %s", async (_, indexes) => {
    const list = [1, 2].flatMap((control) =>
      indexes.map((index) => ({ oid: oidOf(`nlHostInPkts.${control}.${index}`), value: number(1) })),
    );
    let requests = 0;
    const agent = await otherAgent({ quirk: (request) => ++requests && bulkFrom(list, request) });
    const table = TABLES.get("nlHostTable");
    const found = [];
    for await (const row of readTable(await agent.connect(), table, table.columns.slice(0, 1), false)) {
      found.push(`${row.hlHostControlIndex} ${row.nlHostAddress}`);
    }
    expect(found).toEqual(["1 10.0.0.1", "1 10.0.0.2", "2 10.0.0.1", "2 10.0.0.2"]);
    expect(requests).toBeLessThan(5);
  });

  test.each([
    ["=1+1", "'=1+1"],
    [" @SUM(A1)", "' @SUM(A1)"],
    ["-2+3", "'-2+3"],
    [-5, "-5"],
    ['a,"b"', '"a,""b"""'],
    ["a;=1", `"a;'=1"`],
    ["\t=1\r\n", "\\u{9}=1\\u{d}\\u{a}"],
  ])("the CSV cell for %j is inert", (value, cell) => {
    expect(csvCell(value)).toBe(cell);
  });

  test("JSON keeps its meaning, and holds nothing that steers a terminal", () => {
    const text = "\x1b\x9b\u202e\u{e0001}é";
    expect(jsonText(text)).toBe('"\\u001b\\u009b\\u202e\\udb40\\udc01é"');
    expect(JSON.parse(jsonText(text))).toBe(text);
  });
});

test("a signal that arrives twice at once stops a command, and only a later one abandons its output", async () => {
  vi.useFakeTimers({ toFake: ["performance", "setTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  const run = new ClientRun();
  await run.catchingSignals(async () => {
    const onSignal = process.listeners("SIGINT").at(-1);
    onSignal("SIGINT");
    onSignal("SIGINT");
    expect([run.stop.aborted, run.abandon.aborted]).toEqual([true, false]);
    vi.advanceTimersByTime(300);
    onSignal("SIGINT");
    expect(run.abandon.aborted).toBe(true);
  });
});

test("an SNMPv3 answer without authentication is believed only by a user without any", async () => {
  const socket = await loopbackSocket();
  const element = (tag, ...parts) => Buffer.from([tag, Buffer.concat(parts).length, ...Buffer.concat(parts)]);
  const [zero, empty, engine] = [element(2, Buffer.of(0)), element(4), element(4, Buffer.from("engine"))];
  socket.on("message", (request, from) => {
    const message = new BerReader(request).sequence();
    message.integer32();
    const id = element(2, message.sequence().element().contents);
    const header = element(0x30, id, element(2, Buffer.of(5, 0)), element(4, Buffer.of(0)), element(2, Buffer.of(3)));
    const security = element(4, element(0x30, engine, zero, zero, empty, empty, empty));
    const type = request.includes("engine") ? PduType.Response : PduType.Report;
    const varbinds = element(0x30, encodeVarbinds([{ oid: [1, 3, 9], value: { tag: Tag.Integer, value: 7 } }]));
    const scoped = element(0x30, engine, empty, element(type, id, zero, zero, varbinds));
    socket.send(element(0x30, element(2, Buffer.of(3)), header, security, scoped), from.port, from.address);
  });
  const ask = async (credentials, retries) => {
    const { port } = socket.address();
    const session = await Session.open({ host: "127.0.0.1", port, credentials, timeoutMs: 200, retries });
    return session.get([[1, 3, 9]]).finally(() => session.close());
  };
  expect(await ask({ user: "ops" }, 50)).toEqual([{ tag: Tag.Integer, value: 7 }]);
  await expect(ask({ user: "ops", auth: { protocol: "sha256", password: "passphrase" } }, 1)).rejects.toThrow(
    "no answer",
  );
});
