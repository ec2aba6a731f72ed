import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { halfWords } from "../../src/codec/frame-builder.ts";
import { formatIp } from "../../src/codec/ip-address.ts";
import { campusCells, erfFile } from "../support/atm.ts";
import { pcap, pcapng, station } from "../support/captures.ts";
import { reportOf, runCommand, startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { framed, ipOf } from "../support/ip.ts";
import { namespace } from "../support/namespace.ts";
import { officeFrames } from "../support/office-capture.ts";
import {
  byTcpdump,
  captureOf,
  EPOCH_NS,
  extract,
  filesIn,
  linesOf,
  nanosecondsAt,
  readPcapng,
  record,
  sizeOf,
  steadyFrames,
  timeText,
} from "../support/recording.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { Connection, ipDatagram, udpFrame } from "../support/tcp.ts";
import { ask, bearer, TOKEN } from "../support/web.ts";

const ip = (host, version = 4) => formatIp(ipOf(host, version));
const arp = (sender, target) =>
  framed(0x0806, halfWords(1, 0x0800, 0x0604, 1), station(sender), ipOf(sender), Buffer.alloc(6), ipOf(target));

/** Both IP versions, with and without a tag, of every length modulo four, and ARP. */
const MIXED = Array.from({ length: 6000 }, (_, i) => {
  const tags = i % 3 === 0 ? [{ tci: 5 + (i % 2) }] : [];
  const ends = { from: i === 4321 ? 99 : 1 + (i % 11), to: 20 + (i % 13), version: i % 5 === 0 ? 6 : 4, tags };
  const data = Buffer.alloc(20 + (i % 301), i);
  const bytes =
    i % 50 === 7 ? arp(1 + (i % 11), 30) : udpFrame({ ...ends, ports: [5000 + (i % 17), i % 4 ? 9000 : 53], data });
  return { time: EPOCH_NS + BigInt(i) * 10_000_007n, bytes };
});

/** What `extract` is given, and what tcpdump is, for frames without a tag. */
const SELECTIONS = [
  [["--host", ip(3)], `host ${ip(3)}`],
  [["--host", ip(99)], `host ${ip(99)}`],
  [["--host", ip(4, 6), "--host", ip(21)], `host ${ip(4, 6)} or host ${ip(21)}`],
  [["--host", `${ip(4)}/30`], `net ${ip(4)}/30`],
  [["--port", "53"], "port 53"],
  [["--host", ip(2), "--port", "5001,5002"], `host ${ip(2)} and (port 5001 or port 5002)`],
  [["--filter", "ip6 and udp dst port 9000"], "ip6 and udp dst port 9000"],
];

const taggedOrNot = (expression) => `(${expression}) or (vlan and (${expression}))`;

function tshark(path, ...fields) {
  const options = ["-r", path, "-T", "fields", ...fields.flatMap((field) => ["-e", field])];
  return execFileSync("tshark", options, { encoding: "utf8", stdio: "pipe" }).trimEnd().split("\n");
}

function expectAsTcpdump(folder, input, selections = SELECTIONS) {
  for (const [options, expression] of selections) {
    const expected = byTcpdump(input, taggedOrNot(expression)).frames;
    expect(expected.length, expression).toBeGreaterThan(0);
    expect(linesOf(byTcpdump(extract(folder, ...options).path).frames), expression).toEqual(linesOf(expected));
  }
}

describeWith(["tcpdump", "tshark"], "what extract gives of a file", () => {
  test("is what tcpdump selects from it, octet for octet and to the nanosecond", async () => {
    const { folder, path } = await record(MIXED, ["--record-size", "8M"]);
    expect(filesIn(folder).length).toBeGreaterThan(5);
    expectAsTcpdump(folder, path);
    expect(byTcpdump(extract(folder, "--filter", "vlan 6").path)).toEqual(byTcpdump(path, "vlan 6"));
    const range = MIXED.filter(({ time }) => time >= nanosecondsAt(20) && time < nanosecondsAt(30.5));
    expect(linesOf(extract(folder, "--from", timeText(20), "--to", timeText(30.5)).frames)).toEqual(linesOf(range));
    expect(linesOf(filesIn(folder).flatMap((file) => byTcpdump(file).frames))).toEqual(linesOf(MIXED));
    expect(byTcpdump(extract(folder, "--host", ip(200)).path).frames).toEqual([]);
  });

  const packets = MIXED.filter((_, i) => i % 15 === 1 && i % 50 !== 7).map(({ bytes }) => bytes.subarray(14));
  test.each([
    ["Linux cooked", 113, "0000 0001 0006 020000000001 0000 0800"],
    ["Linux cooked v2", 276, "0800 0000 00000002 0001 00 06 020000000001 0000"],
    ["raw IP", 101, ""],
    ["BSD loopback", 0, "02000000"],
    ["PPP", 9, "ff03 0021"],
  ])("keeps the headers of %s", async (_, linkType, header) => {
    const frames = packets.map((packet) => Buffer.concat([Buffer.from(header.replaceAll(" ", ""), "hex"), packet]));
    const { folder, path } = await record(pcap(frames, linkType));
    expect(byTcpdump(extract(folder).path)).toEqual(byTcpdump(path));
    expect(byTcpdump(extract(folder, "--host", ip(3), "--filter", "udp").path)).toEqual(
      byTcpdump(path, `host ${ip(3)}`),
    );
  });

  test("keeps the FCS, says so to Wireshark, and keeps the mark of a damaged frame", async () => {
    const format = pcapng();
    const frames = officeFrames(40, { withFcs: true }).map(([bytes]) => bytes);
    const blocks = frames.map((bytes, i) => format.enhanced(bytes, { options: i === 30 ? [[2, 4, 1 << 24]] : [] }));
    const { folder, path } = await record(Buffer.concat([format.section(), format.interface(), ...blocks]));
    const extracted = extract(folder).path;
    expect(byTcpdump(extracted)).toEqual(byTcpdump(path));
    const fields = tshark(extracted, "eth.fcs", "frame.packet_flags_crc_error").map((line) => line.split("\t"));
    expect(fields.map(([fcs]) => Number(fcs))).toEqual(frames.map((bytes) => bytes.readUInt32BE(bytes.length - 4)));
    expect(fields.flatMap(([, isDamaged], i) => (/1|True/.test(isDamaged) ? i : []))).toEqual([30]);
  });

  test("has ATM cells as ERF records, which count as the original ones do", async () => {
    const { folder, path } = await record(erfFile(campusCells(500)));
    const extracted = extract(folder).path;
    const fields = ["frame.time_epoch", "atm.vpi", "atm.vci", "erf.flags.cap"];
    expect(tshark(extracted, ...fields)).toEqual(tshark(path, ...fields));
    expect(reportOf(extracted).atm).toEqual(reportOf(path).atm);
  });

  test("has exactly one flow over HTTP, by the fields of its record, with its fragments", async () => {
    const connection = (ports, time) => new Connection({ ports, time }).open().exchange(500).close().frames;
    const start = Number(EPOCH_NS / 1000n);
    const fragments = (port, id) =>
      [0x2000, 4].map((fragment) =>
        ipDatagram({
          from: 1,
          to: 2,
          protocol: 17,
          id,
          fragment,
          payload: Buffer.concat([halfWords(port, 443, 64, 0)], 32),
        }),
      );
    const [wanted, udp] = [connection([40_000, 443], start + 5), fragments(40_000, 1)];
    const others = [...connection([40_001, 443], start), ...connection([40_000, 443], start + 20e6)];
    const datagrams = [udp[0], ...fragments(40_001, 2), udp[1]].map((bytes, i) => ({ time: start + 100 + i, bytes }));
    const timed = (frames) => frames.map(({ time, bytes }) => ({ time: 1000n * BigInt(time) + 999n, bytes }));
    const all = timed([...wanted, ...others, ...datagrams].sort((a, b) => a.time - b.time));
    const { probe, path } = await record(all, ["--http-token", TOKEN]);
    const records = runCommand(["flows", path, "--format", "json"])
      .stdout.trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const download = async (protocol) => {
      const flow = records
        .filter((each) => each.protocol === protocol && each.clientPort === 40_000)
        .sort((a, b) => a.start.localeCompare(b.start))[0];
      const ends = [flow.protocol, flow.client, flow.clientPort, flow.server, flow.serverPort].join();
      const query = new URLSearchParams({ source: flow.source, flow: ends, from: flow.start, through: flow.end });
      return (await ask(new URL(`/api/v1/recording/pcapng?${query}`, probe.url), bearer())).body;
    };
    const tcp = await download(6);
    expect(linesOf(readPcapng(tcp).frames)).toEqual(linesOf(timed(wanted)));
    expect(new Set(tshark(scratchFile(tcp), "tcp.stream"))).toEqual(new Set(["0"]));
    expect(readPcapng(await download(17)).frames.map(({ bytes }) => bytes)).toEqual(
      udp.map((bytes) => Buffer.from(bytes)),
    );
  });
});

describeWith(["tcpdump", "tcpreplay", "namespaces", "snmp"], "a live port", () => {
  test("with VLAN tags and two workers gives what tcpdump selects there", async () => {
    const network = namespace();
    network.addCable();
    const [folder, seen] = [scratchFolder(), join(scratchFolder(), "seen.pcap")];
    const listening = [
      "tcpdump",
      "-Z",
      "root",
      "-B",
      "65536",
      "-s",
      "2000",
      "--time-stamp-precision=nano",
      "-c",
      MIXED.length,
      "-i",
      "mirror",
      "-w",
      seen,
    ];
    const tcpdump = spawn(network.prefix[0], [...network.prefix.slice(1), ...listening]);
    onTestFinished(() => tcpdump.kill());
    const closed = once(tcpdump, "close");
    await once(tcpdump.stderr, "data");
    const probe = await startProbe(
      ["-i", "mirror", "--workers", "2", "--record", folder, "--record-size", "8M"],
      network,
    );
    await network.send(pcap(MIXED.map(({ bytes }) => bytes)));
    await closed;
    await expect.poll(() => snmpTools(probe).get("rmonProbeRecordedFrames.1")).toBe(MIXED.length);
    const all = extract(folder).frames;
    expect(all.map(({ bytes }) => bytes.toString("hex"))).toEqual(
      MIXED.map(({ bytes }) => Buffer.from(bytes).toString("hex")),
    );
    // The files of the two workers overlap in time.
    expect(linesOf(filesIn(folder).flatMap((file) => byTcpdump(file).frames))).not.toEqual(linesOf(all));
    expectAsTcpdump(folder, seen);
  });
});

describeWith(["snmp", "tshark"], "evidence", () => {
  const rows = {
    event: [{ index: 4, type: "log" }],
    alarm: [
      {
        index: 1,
        variable: "etherStatsPkts.1",
        sampleType: "deltaValue",
        interval: 1,
        risingThreshold: 200,
        fallingThreshold: 150,
        startupAlarm: "risingAlarm",
        risingEventIndex: 4,
      },
    ],
    rmonProbeEvidence: [{ eventIndex: 4, before: 2, after: 1 }],
  };
  /** 14 MB, with bursts that end at these seconds. */
  const withBursts = (...ends) =>
    [
      ...steadyFrames(14_000),
      ...ends.flatMap((end) => steadyFrames(200, { start: end - 0.5001, step: 0.002, size: 100 })),
    ].sort((a, b) => Number(a.time - b.time));
  const around = (frames, second) =>
    frames.filter(({ time }) => time >= nanosecondsAt(second - 2) && time < nanosecondsAt(second + 1));
  const options = () => ["--record-size", "4M", "--config", configFile({ rows }), "--http-token", TOKEN];

  test("of an alarm is still there after the ring has turned twice, and after a restart", async () => {
    const frames = withBursts(10);
    const { folder, probe } = await record(frames, options());
    const api = async (path) => ask(new URL(`/api/v1/${path}`, probe.url), bearer());
    expect(sizeOf(folder)).toBeLessThanOrEqual(4 * 2 ** 20);
    expect(Date.parse((await api("recording")).json.first)).toBeGreaterThan(Date.parse(timeText(90)));
    const [logged] = (await api("events")).json.rows;
    const firing = { timeSeconds: logged.timeSeconds, logIndex: 1 };
    expect((await api("recording/evidence?event=4&logIndex=1")).json.rows).toMatchObject([
      { id: 1, event: 4, isPartial: false, firstFiring: firing, lastFiring: firing },
    ]);
    expect((await api("recording/evidence?event=4&logIndex=2")).json.rows).toEqual([]);
    expect(await snmpTools(probe).get("rmonProbeEvidenceFirings.4")).toBe(1);
    const { body } = await api("recording/pcapng?evidence=1");
    expect(linesOf(readPcapng(body).frames)).toEqual(linesOf(around(frames, 10)));
    expect(tshark(scratchFile(body), "frame.number")).toHaveLength(around(frames, 10).length);

    await probe.stop();
    await record(steadyFrames(5000, { start: 1000 }), ["--record-size", "4M"], folder);
    expect(linesOf(extract(folder, "--evidence", "1").frames)).toEqual(linesOf(around(frames, 10)));
    expect(runCommand(["extract", "--record", folder, "--list"]).stdout).toContain(
      "evidence 1: from 2026-03-01T00:00:08.000000Z to 2026-03-01T00:00:11.000000Z (event 4)",
    );
  });

  test("keeps to its share, at the cost of the oldest", async () => {
    const frames = withBursts(10, 20, 30, 40, 50, 60);
    const { folder } = await record(frames, options());
    const kept = filesIn(folder, "-kept.pcapng").concat(filesIn(folder, "-kept.index"));
    expect(kept.reduce((sum, path) => sum + readFileSync(path).length, 0)).toBeLessThanOrEqual(2 ** 20);
    expect(extract(folder, "--evidence", "1").stderr).toContain("has no evidence 1");
    expect(linesOf(extract(folder, "--evidence", "6").frames)).toEqual(linesOf(around(frames, 60)));
  });
});

describeWith(["mounts", "snmp"], "a full disk", () => {
  test("loses recorded frames, counted and marked, and no counted one", async () => {
    const disk = scratchFolder();
    const prefix = [
      "unshare",
      "-m",
      "sh",
      "-ec",
      `mount -t tmpfs -o size=1M tmpfs ${disk}; head -c 1M /dev/zero > ${disk}/other; exec "$@"`,
      "sh",
    ];
    const probe = await startProbe(["-r", "-", "--record", disk, "--record-size", "4M"], { prefix });
    const seenByProbe = `/proc/${probe.child.pid}/root${disk}`;
    const { get } = snmpTools(probe);
    const frames = steadyFrames(3100);
    const [before, few] = [captureOf(frames.slice(0, 100)), captureOf(frames.slice(0, 200))];
    await probe.feed(before);
    await expect.poll(() => get("rmonProbeRecordedLostFrames.1")).toBe(100);
    expect(probe.log).toContain("no space left on device");

    spawnSync("rm", [`${seenByProbe}/other`]);
    await probe.feed(few.subarray(before.length));
    await expect.poll(() => get("rmonProbeRecordedFrames.1")).toBe(100);
    expect(readPcapng(readFileSync(filesIn(seenByProbe)[0])).lost).toBe(100);
    expect(extract(seenByProbe)).toMatchObject({ lost: 100, stderr: expect.stringContaining("lost 100 frames") });

    // The disk is smaller than the ring, which turns early.
    await probe.feed(captureOf(frames).subarray(few.length));
    await expect.poll(() => get("rmonProbeRecordedFrames.1")).toBe(3000);
    const last = extract(seenByProbe).frames;
    expect(last.length).toBeGreaterThan(500);
    expect(linesOf(last)).toEqual(linesOf(frames.slice(-last.length)));
    expect(await get("etherStatsPkts.1")).toBe(3100);
  });
});

describeWith(["tshark"], "the extcap interface", () => {
  test("is listed by tshark, which captures through it", async () => {
    const probe = await startProbe(["--speed", "5"], { command: "demo" });
    const agent = `127.0.0.1:${probe.port}`;
    const home = scratchFolder();
    const environment = ["env", "-u", "XDG_CONFIG_HOME", `HOME=${home}`, "RMON_PROBE_COMMUNITY=private"];
    const extcap = (...words) => runCommand(["extcap", ...words], { prefix: environment }).stdout;
    expect(extcap("install", agent)).toContain(`installed ${home}/`);
    const { stdout: listed } = await execute([...environment, "tshark", "-D"]);
    expect(listed).toContain("rmon-probe (RMON remote capture)");
    expect(listed).toContain(`rmon-probe-127.0.0.1-${probe.port} (RMON agent ${agent})`);

    const capture = (...options) =>
      execute([...environment, "tshark", "-c", "5", "-T", "fields", "-e", "udp.port", ...options]);
    for (const choice of [
      ["-i", `rmon-probe-127.0.0.1-${probe.port}`],
      ["-i", "rmon-probe", "-o", `extcap.rmon_probe.agent:${agent}`],
    ]) {
      const { stdout, stderr } = await capture(...choice, "-f", "ip and port 53");
      expect(stdout.trim().split("\n"), stderr).toEqual(new Array(5).fill(expect.stringMatching(/^53,|,53$/)));
      expect(stderr).not.toMatch(/error/i);
    }
    expect(extcap("uninstall")).toContain("removed");
  });
});
