import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SavedState } from "../../src/app/state/saved-state.ts";
import { MIB } from "../../src/snmp/control/memory-budget.ts";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { rig } from "../support/rig.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const ON_PORT = { DataSource: "ifIndex.1" };
const [VALID, GO] = [{ Status: "valid" }, { Status: "createAndGo" }];
const UNLIMITED = { ...ON_PORT, NlMaxDesiredEntries: -1, AlMaxDesiredEntries: -1, ...GO };
const REPORT = { RateBase: 1, RequestedSize: 10_000 };

/** A row of each kind that can grow, at its largest. */
const LARGEST = {
  hostControl: { ...ON_PORT, ...VALID },
  matrixControl: { ...ON_PORT, ...VALID },
  historyControl: { ...ON_PORT, BucketsRequested: 65_535, ...VALID },
  hostTopN: { HostIndex: 1, ...REPORT, ...VALID },
  event: { Type: "log", ...VALID },
  bufferControl: { ChannelIndex: 1, MaxOctetsRequested: -1, ...VALID },
  protocolDistControl: { ...ON_PORT, ...GO },
  hlHostControl: UNLIMITED,
  hlMatrixControl: UNLIMITED,
  nlMatrixTopNControl: { MatrixIndex: 1, ...REPORT, ...GO },
  alMatrixTopNControl: { MatrixIndex: 1, ...REPORT, ...GO },
  usrHistoryControl: { Objects: 256, BucketsRequested: 65_535, ...GO },
  smonVlanStatsControl: { ...ON_PORT, ...GO },
  smonPrioStatsControl: { ...ON_PORT, ...GO },
  atmHostControl: GO,
  atmMatrixControl: GO,
};

const creation = (table, index, columns = LARGEST[table]) =>
  Object.entries(columns).map(([column, value]) => [`${table}${column}.${index}`, value]);
const removal = (table, index) => [
  [`${table}Status.${index}`, LARGEST[table].Status === "valid" ? "invalid" : "destroy"],
];

async function budgeted(mebibytes, options = {}) {
  const probe = await rig({ memoryLimit: mebibytes * MIB, collect: ["hosts", "ip-matrix"], maxRows: 4096, ...options });
  return { ...probe, reserved: () => probe.get("rmonProbeMemoryReserved.0") };
}

/** Makes rows until one is refused, and gives its index. */
async function exhaust({ set }, table) {
  let index = 2;
  while ((await set(creation(table, index))) === "NoError") index++;
  return index;
}

describe("the memory budget", () => {
  test.each(Object.keys(LARGEST))("%s rows take a share until none is left, and give it back", async (table) => {
    const probe = await budgeted(40, { maxControlRows: 200 });
    const { set, get, reserved, logged } = probe;
    const before = await reserved();
    const refused = await exhaust(probe, table);
    expect(refused).toBeGreaterThan(2);
    expect(await get(`${table}Status.${refused}`)).toBe("NoSuchInstance");
    expect(await get("rmonProbeMemoryRefusedRows.0")).toBe(1);
    expect(logged.at(-1)).toMatch(/resourceUnavailable .* needs [\d.]+ MiB.*raise --memory/);
    expect(await reserved()).toBeLessThanOrEqual(await get("rmonProbeMemoryBudget.0"));
    for (let index = 2; index < refused; index++) await set(removal(table, index));
    expect(await reserved()).toBe(before);
  });

  test("is never passed, whatever is made and removed, and a refused SET takes nothing", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(
          fc.uniqueArray(fc.tuple(fc.constantFrom(...Object.keys(LARGEST)), fc.integer({ min: 2, max: 3 })), {
            selector: String,
            minLength: 1,
            maxLength: 3,
          }),
          { minLength: 10, maxLength: 30 },
        ),
        async (requests) => {
          const { set, reserved } = await budgeted(48);
          const atStart = await reserved();
          const made = new Map();
          for (const rows of requests) {
            const before = await reserved();
            const answer = await set(rows.flatMap((row) => (made.has(String(row)) ? removal : creation)(...row)));
            if (answer === "NoError") for (const row of rows) made.delete(String(row)) || made.set(String(row), row);
            else expect([answer, await reserved()]).toEqual([expect.stringMatching(/^ResourceUnavailable/), before]);
            expect(await reserved()).toBeLessThanOrEqual(48 * 1024);
          }
          for (const row of made.values()) await set(removal(...row));
          expect(await reserved()).toBe(atStart);
        },
      ),
      { numRuns: 10 },
    ));

  test("one SET can give a removed row's share to a new one", async () => {
    const probe = await budgeted(40, { maxControlRows: 200 });
    const refused = await exhaust(probe, "matrixControl");
    expect(await probe.set([...creation("matrixControl", refused), ...removal("matrixControl", 2)])).toBe("NoError");
  });

  test("a history is granted the buckets that fit, keeps to them, and gets more when there is room", async () => {
    const { set, get, walk, dataClock } = await budgeted(33, { collect: [] });
    await set(creation("historyControl", 1));
    await set(creation("historyControl", 2, { ...LARGEST.historyControl, Interval: 1 }));
    const granted = await get("historyControlBucketsGranted.2");
    expect([await get("historyControlBucketsGranted.1"), granted > 0 && granted < 1000]).toEqual([10_080, true]);
    await dataClock.advanceTo(2_000_000);
    expect(Object.keys(await walk("etherHistoryPkts")).filter((index) => index.startsWith("2."))).toHaveLength(granted);
    await set({ "historyControlBucketsRequested.1": 10 });
    await set({ "historyControlBucketsRequested.2": 5000 });
    expect(await get("historyControlBucketsGranted.2")).toBe(5000);
  });

  test("a report is granted the entries that fit, and lists no more", async () => {
    const { set, get, walk, feed, dataClock } = await budgeted(21, { collect: ["hosts"] });
    await set(creation("hostTopN", 1, { ...LARGEST.hostTopN, TimeRemaining: 1 }));
    feed(Array.from({ length: 2000 }, (_, i) => frame(2 * i + 1, 2 * i + 2)));
    await dataClock.advanceTo(1000);
    const granted = await get("hostTopNGrantedSize.1");
    expect(granted).toBeLessThan(1000);
    expect(Object.keys(await walk("hostTopNRate"))).toHaveLength(granted);
  });

  test("capture buffers are granted less than --capture-memory if the budget has less", async () => {
    const { set, get } = await budgeted(30, { collect: [], captureMemory: 64 * MIB });
    await set(creation("bufferControl", 1, { ...LARGEST.bufferControl, MaxOctetsRequested: 50 * MIB }));
    expect(await get("bufferControlMaxOctetsGranted.1")).toBeGreaterThan(MIB);
    expect(await get("bufferControlMaxOctetsGranted.1")).toBeLessThan(10 * MIB);
  });

  test("address map rows on one source share one table, and one share", async () => {
    const { set, reserved } = await budgeted(40);
    const shares = [await reserved()];
    for (const index of [1, 2]) {
      await set(creation("addressMapControl", index, { ...ON_PORT, ...GO }));
      shares.push(await reserved());
    }
    expect([shares[1] > shares[0], shares[2]]).toEqual([true, shares[1]]);
  });

  test("a saved row that no longer fits waits for a larger budget", async () => {
    const state = new SavedState(() => {});
    const options = { state, collect: ["matrix"], maxRows: 100_000 };
    await (await budgeted(100, options)).set(creation("matrixControl", 2));
    const warnings = [];
    const small = await budgeted(47, { ...options, warn: (line) => warnings.push(line) });
    await small.set({ "sysLocation.0": "saved again" });
    expect(await small.walk("matrixControlStatus")).toEqual({ 1: 1 });
    expect(warnings).toEqual([expect.stringMatching(/saved matrixControlTable.2 is kept but not in use.*--memory/)]);
    expect(await (await budgeted(100, options)).walk("matrixControlStatus")).toEqual({ 1: 1, 2: 1 });
  });
});

describeWith(["snmp"], "a small machine", () => {
  const file = () => ["-r", scratchFile(pcap([frame(1, 2)]))];

  test("starts with all default rows on two sources, at a lower row limit, and says what would keep it", async () => {
    const probe = await startProbe([...file(), ...file(), "--memory", "512"]);
    const { get, walk, set } = snmpTools(probe);
    const limit = await get("rmonProbeMemoryRowLimit.0");
    expect(limit).toBeGreaterThanOrEqual(65_536);
    expect(await walk("rmonProbeMatrixRowLimit")).toEqual({ 1: limit, 2: limit });
    expect(await set({ "matrixControlDataSource.3": "ifIndex.1", "matrixControlStatus.3": "valid" })).toBe("noError");

    const [, divisor] = /names and servers as little as 1\/(\d+) /.exec(probe.log);
    expect(await get("rmonProbeNameCacheLimit.1")).toBe((2 * 32_768) / divisor);

    const [, enough] = new RegExp(`holds ${limit} rows, not 1048576.*give --memory (\\d+)`).exec(probe.log);
    const roomy = snmpTools(await startProbe([...file(), ...file(), "--memory", enough]));
    expect(await roomy.get("rmonProbeMemoryRowLimit.0")).toBe(1_048_576);
  });

  test("under a cgroup's limit is not told to give a --memory above it", async () => {
    const limit = scratchFile(`process.constrainedMemory = () => ${512 * MIB};`, "limit.cjs");
    const probe = await startProbe([...file(), ...file()], { prefix: ["env", `NODE_OPTIONS=--require ${limit}`] });
    await expect.poll(() => probe.log).toMatch(/each table holds .* the cgroup, which has 512 MiB/);
    expect(probe.log).not.toMatch(/--memory \d/);
  });

  test("a budget that holds no tables at all is an error", () => {
    const { status, stderr } = runCommand(["run", ...file(), "--listen", "127.0.0.1:0", "--memory", "1"]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/do not fit .* 1 MiB \(give at least --memory \d+\)/)]);
  });
});
