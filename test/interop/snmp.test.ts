import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { Random } from "../../src/random.ts";
import { frame, indexOf, pack, pcap, records } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

async function pipeProbe(...options) {
  const probe = await startProbe(["-r", "-", ...options]);
  const snmp = snmpTools(probe);
  let sent = 0;
  await probe.feed(pcap([]));
  const send = async (frames) => {
    await probe.feed(records(frames));
    sent += frames.length;
    await expect.poll(() => snmp.get("ifHCInUcastPkts.1")).toBe(sent);
  };
  return { probe, send, ...snmp };
}

describeWith(["snmp"], "Debian's SNMP tools", () => {
  test.each([
    ["etherStats", "etherStatsPkts.9", 1],
    ["hostControl", `hostOutOctets.9.${indexOf(3)}`, 64],
    ["matrixControl", `matrixDSPkts.9.${indexOf(4)}.${indexOf(3)}`, 1],
  ])("snmpset creates, changes and removes a row of %sTable", async (table, counter, value) => {
    const { set, get, send } = await pipeProbe();
    await send([frame(3, 4)]);
    expect(await set({ [`${table}Status.9`]: "createRequest" })).toBe("noError");
    expect(await get(`${table}Status.9`)).toBe("underCreation");
    expect(await set({ [`${table}DataSource.9`]: "ifIndex.1", [`${table}Owner.9`]: "first" })).toBe("noError");
    expect(await set({ [`${table}Status.9`]: "valid" })).toBe("noError");
    await send([frame(3, 4)]);
    expect(await set({ [`${table}Owner.9`]: "second" })).toBe("noError");
    expect([await get(counter), await get(`${table}Owner.9`)]).toEqual([value, "second"]);
    expect(await set({ [`${table}Status.9`]: "createRequest" })).toBe("inconsistentValue");
    expect(await set({ [`${table}Status.9`]: "invalid" })).toBe("noError");
    expect(await get(counter)).toMatch(/No Such Instance/);
  });

  test("snmpset creates, changes and removes a top-N report on the machine's clock", async () => {
    const { set, get, walk, send } = await pipeProbe();
    await send(Array(9).fill(frame(1, 2)));
    const row = { "hostTopNHostIndex.1": 1, "hostTopNRateBase.1": "hostTopNOutPkts", "hostTopNStatus.1": "valid" };
    expect(await set(row)).toBe("noError");
    expect(await set({ "hostTopNRequestedSize.1": 2, "hostTopNTimeRemaining.1": 3 })).toBe("noError");
    await send([frame(1, 2), frame(3, 2), frame(3, 2)]);
    await expect.poll(() => get("hostTopNTimeRemaining.1")).toBe(0);
    expect(await walk("hostTopNRate")).toEqual({ 1.1: 2, 1.2: 1 });
    expect(await get("hostTopNAddress.1.1")).toBe("02 00 00 00 00 03");
    expect(await set({ "hostTopNStatus.1": "invalid" })).toBe("noError");
    expect(await walk("hostTopNRate")).toEqual({});
  });

  test("snmpbulkwalk meets every lasting row once while the tables fill and evict", async () => {
    const { probe, walkAll, get, send } = await pipeProbe("--max-rows", "3000");
    const lasting = Array.from({ length: 100 }, (_, i) => 160_000 * i);
    const random = new Random(1);
    const round = () => [
      ...lasting.map((n) => frame(n, n)),
      ...Array.from({ length: 60 }, () => frame(random.below(2 ** 24), 0)),
    ];
    await send(round());
    let isWalking = true;
    const churn = (async () => {
      while (isWalking) await Promise.all([probe.feed(records(round())), sleep(2)]);
    })();
    const indexes = { hostOutPkts: (n) => indexOf(n), matrixSDPkts: (n) => `${indexOf(n)}.${indexOf(n)}` };
    indexes.matrixDSPkts = indexes.matrixSDPkts;
    try {
      do {
        for (const [column, index] of Object.entries(indexes)) {
          // snmpbulkwalk itself fails on an OID that does not increase.
          const names = (await walkAll(column)).map(([name]) => name);
          const expected = lasting.map((n) => `${column}.1.${index(n)}`);
          expect(names.filter((name) => expected.includes(name))).toEqual(expected);
        }
      } while ((await get("rmonProbeMatrixEvictions.1")) < 20_000);
    } finally {
      isWalking = false;
      await churn;
    }
    await expect.poll(async () => (await walkAll("hostTimeAddress")).length).toBe(3000);
  });

  test("SNMPv1 walks all that SNMPv2c does, but for the 64-bit counters", async () => {
    const probe = await startProbe(["-r", scratchFile(pcap([frame(1, 2)]))]);
    const names = async (version) => (await snmpTools(probe, { version }).walkAll(".1")).map(([name]) => name);
    const [v1, v2c] = [await names("1"), await names("2c")];
    const { stdout } = await execute(["snmpwalk", "-v2c", "-cpublic", "-m", "", `127.0.0.1:${probe.port}`, ".1"]);
    expect(v1).toEqual(v2c.filter((name) => v1.includes(name)));
    expect(v2c.length - v1.length).toBe(stdout.match(/= Counter64/g).length);
  });

  test("files get their ifIndex in order, default rows by --collect, and a clock that stays put", async () => {
    const [first, second] = [
      pcap([
        [frame(1, 2), 5],
        [frame(1, 2), 17.345],
      ]),
      pcap([frame(1, 2)]),
    ];
    const files = ["-r", scratchFile(first, "a.pcap"), "-r", scratchFile(second, "b.pcap")];
    const { walk, get } = snmpTools(await startProbe([...files, "--collect", "stats,matrix", "--http", "off"]));
    expect(await walk("ifName")).toEqual({ 1: "a.pcap", 2: "b.pcap" });
    expect(await walk("etherStatsPkts")).toEqual({ 1: 2, 2: 1 });
    expect(await walk("matrixControlDataSource")).toEqual({ 1: "ifIndex.1", 2: "ifIndex.2" });
    expect([await get("matrixControlOwner.2"), await walk("hostControlStatus")]).toEqual(["monitor", {}]);
    expect(await get("sysUpTime.0")).toBe(1234);
  });

  test("a paced replay keeps to its timestamps, and loops", async () => {
    const file = scratchFile(
      pcap([
        [frame(1, 2), 0],
        [frame(1, 2), 10],
      ]),
    );
    const { run, get } = snmpTools(await startProbe(["-r", file, "--speed", "50", "--loop"]));
    await expect.poll(() => get("etherStatsPkts.1")).toBeGreaterThanOrEqual(6);
    const [frames, ticks] = (await run("snmpget", "etherStatsPkts.1", "sysUpTime.0")).stdout
      .match(/\d+$/gm)
      .map(Number);
    expect(frames).toBeLessThanOrEqual(1 + ticks / 20);
  });

  test("a named pipe is ready before it has a writer, and is down once that has gone", async () => {
    const path = join(scratchFolder(), "fifo");
    execFileSync("mkfifo", [path]);
    const { get } = snmpTools(await startProbe(["-r", path]));
    expect(await get("ifOperStatus.1")).toBe("up");
    writeFileSync(path, pcap([frame(1, 2)]));
    await expect.poll(() => get("ifOperStatus.1")).toBe("down");
    expect(await get("etherStatsPkts.1")).toBe(1);
  });

  test("a pipe that breaks later keeps its counts served", async () => {
    const { probe, send, get } = await pipeProbe();
    await send([frame(1, 2)]);
    await probe.feed(pack(true, [8, 0], [8, -1]));
    await expect.poll(() => probe.log).toMatch(/error .*absurd length.*its counts stay/);
    expect([await get("ifOperStatus.1"), await get("etherStatsPkts.1")]).toEqual(["down", 1]);
  });

  test("the demo prints commands that work", async () => {
    const probe = await startProbe(["--speed", "20"], { command: "demo" });
    const { get, set } = snmpTools(probe);
    await expect.poll(() => get("etherStatsCRCAlignErrors.1")).toBeGreaterThan(0);
    const [walk, table] = probe.output
      .match(/snmp\w+ .*/g)
      .map((line) => execFileSync("sh", ["-c", line], { cwd: installedPath("."), encoding: "utf8" }));
    expect(walk).toMatch(/RMON-MIB::etherStatsPkts.1 = Counter32: [1-9]/);
    expect(table).toContain("hostTimeOutOctets");
    expect(await set({ "sysLocation.0": "here" })).toBe("noError");
  });
});

describeWith(["snmp", "namespaces"], "a wildcard address", () => {
  test.each([
    ["IPv4", "0.0.0.0:0", (n) => `192.0.2.${n}`, (address) => `udp:${address}`, "127.0.0.1"],
    ["IPv6", "[::]:0", (n) => `2001:db8::${n}`, (address) => `udp6:[${address}]`, "::1"],
  ])(
    "answers from the %s address that was asked, also one that is added later",
    async (_, listen, address, peer, from) => {
      const network = namespace();
      network.shell(`ip address add ${address(1)} dev lo`);
      const probe = await startProbe(["-r", "-", "--community", "secret"], { prefix: network.prefix, listen });
      network.shell(`ip address add ${address(2)} dev lo`);
      const client = from.includes(":") ? `[${from}]` : from;
      for (const asked of [address(1), address(2)]) {
        const ask = [
          "snmpget",
          "-d",
          "-v2c",
          "-csecret",
          "-t0.3",
          "-r0",
          "-m",
          "",
          `--clientaddr=${client}`,
          `${peer(asked)}:${probe.port}`,
          ".1.3.6.1.2.1.1.3.0",
        ];
        const received = async () =>
          /Received \d+ byte packet from \S+ \[([^\]]+)\]/.exec(
            (await execute([...network.prefix, ...ask])).stderr,
          )?.[1];
        await expect.poll(received).toBe(asked);
      }
      const asPublic = await snmpTools(probe, { community: "public", host: peer(from) }).run(
        "snmpget",
        "-t0.3",
        "sysUpTime.0",
      );
      expect(asPublic.stderr).toContain("Timeout");
    },
  );
});
