import fc from "fast-check";
import { expect, test } from "vitest";
import { ethernetFrame, ipPacket, ipv4Address, withFcs } from "../../src/codec/frame-builder.ts";
import { Capture } from "../../src/manager/capture/capture.ts";
import { frame, station } from "../support/captures.ts";
import { oidOf } from "../support/manager.ts";
import { build, isMeant, NO_CONDITIONS, shapes } from "./mixed-frames.ts";
import { otherAgent, RMON1, supervision } from "./other-agent.ts";

/** The packet blocks of little-endian pcapng. */
function packetsIn(file) {
  const packets = [];
  for (let at = 0; at < file.length; at += file.readUInt32LE(at + 4)) {
    const word = (place) => file.readUInt32LE(at + 4 * place);
    if (word(0) !== 6) continue;
    const octets = file.subarray(at + 28, at + 28 + word(5));
    packets.push({ time: word(3) * 2 ** 32 + word(4), length: word(6), octets });
  }
  return packets;
}

async function startCapture(agent, request = {}, { connection, timeoutMs } = {}) {
  const run = supervision(timeoutMs);
  const chunks = [];
  const output = { starts: 0, start: () => output.starts++, write: async (octets) => void chunks.push(octets) };
  const whole = { bufferOctets: 1 << 19, ...request, conditions: { ...NO_CONDITIONS, ...request.conditions } };
  const job = new Capture(await agent.connect(connection), whole, output, run);
  const ended = job.stream();
  await Promise.race([ended, expect.poll(() => output.starts).toBe(1)]);
  const packets = () => packetsIn(Buffer.concat(chunks));
  const finish = async () => {
    run.end();
    await ended;
    return packets();
  };
  return { job, output, ended, warnings: run.warnings, packets, finish };
}

const hex = (frames) => frames.map((each) => (each.octets ?? each).toString("hex"));
const numbered = (count, length) => Array.from({ length: count }, (_, i) => frame(i + 1, 0, length));
const patterned = (length) =>
  Buffer.concat([frame(1, 2, 14), Buffer.from(Array.from({ length: length - 14 }, (_, i) => i % 251))]);
const SIZES = [60, 159, 160, 161, 1514, 1518, 9000].map(patterned);

test.each([
  ["ours", {}],
  ["one with RMON1 alone", RMON1],
  ["one with messages of 484 octets", { maxReply: 484 }],
  [
    "one that refuses slices over 200 octets",
    { quirk: ({ sets }) => (sets["bufferControlDownloadSliceSize.1"] > 200 ? "WrongValue" : undefined) },
  ],
])("frames of any length arrive whole from %s", async (_, options) => {
  const agent = await otherAgent(options);
  const capture = await startCapture(agent);
  agent.probe.feed(SIZES);
  const packets = await capture.finish();
  expect(hex(packets)).toEqual(hex(SIZES));
  expect(packets.map(({ length }) => length)).toEqual(SIZES.map(({ length }) => length));
  expect(await agent.rows()).toEqual([]);
});

test.each([
  ["SNMPv2c", "private"],
  ["as large an envelope as SNMPv3 has", "c".repeat(214)],
])("batch after batch of ordinary frames takes two SETs in all, with %s", async (_, community) => {
  let slices = 0;
  const quirk = ({ sets }) => void (Object.keys(sets).some((name) => name.includes("DownloadOffset")) && slices++);
  const communities = ["private", community].map((name) => ({ name, access: "write", view: "all" }));
  const access = { communities, views: { all: { include: [[1], oidOf("captureBufferPacketData")], exclude: [] } } };
  const agent = await otherAgent({ quirk, access });
  const capture = await startCapture(agent, {}, { connection: { community } });
  const batches = [[60, 400], [1522], [900, 161]].map((lengths) => lengths.map(patterned));
  for (const batch of batches) {
    const { written } = capture.job;
    agent.probe.feed(batch);
    await expect.poll(() => capture.job.written).toBe(written + batch.length);
  }
  expect(hex(await capture.finish())).toEqual(hex(batches.flat()));
  expect(slices).toBe(2);
});

test("a backlog that fills the buffer takes no more SETs", async () => {
  const offsets = [];
  const quirk = ({ sets }) => void offsets.push(...Object.keys(sets).filter((name) => name.includes("DownloadOffset")));
  const agent = await otherAgent({ quirk });
  const frames = numbered(700, 200);
  const capture = await startCapture(agent, { bufferOctets: frames.length * (32 + 200) });
  agent.probe.feed(frames);
  expect(hex(await capture.finish())).toEqual(hex(frames));
  expect(offsets).toHaveLength(2);
});

test("frames stay whole when the head buffer has dropped them, or numbers them differently", async () => {
  const agent = await otherAgent();
  const capture = await startCapture(agent, { bufferOctets: 8192 });
  await agent.probe.set({ "bufferControlMaxOctetsRequested.2": 2048 });
  const [burst, later] = [numbered(20, 300), numbered(25, 200).slice(20)];
  agent.probe.feed(burst);
  expect(await agent.probe.get("bufferControlCapturedPackets.2")).toBeLessThan(10);
  await expect.poll(() => capture.job.written).toBe(20);
  await agent.probe.set({ "bufferControlStatus.2": "underCreation" });
  await agent.probe.set({ "bufferControlMaxOctetsRequested.2": 8192, "bufferControlStatus.2": "valid" });
  // Its numbers start again at 1, so it has the indexes of the first few of these under other frames.
  agent.probe.feed([...later, ...burst]);
  expect(hex(await capture.finish())).toEqual(hex([...burst, ...later, ...burst]));
});

test("frames that still waited in a buffer that is lost are counted as missed", async () => {
  const agent = await otherAgent();
  const capture = await startCapture(agent);
  capture.output.write = async () => {
    capture.output.write = async () => {};
    await agent.probe.set({ "bufferControlStatus.1": "invalid" });
  };
  agent.probe.feed(numbered(520, 60));
  await expect.poll(() => capture.output.starts).toBe(2);
  await capture.finish();
  expect(capture.job).toMatchObject({ written: 512, missed: 8 });
});

test("an FCS is taken off, --snap cuts frames, and times keep their microseconds", async () => {
  const agent = await otherAgent({ rules: { fcs: "present" } });
  const capture = await startCapture(agent, { snap: 300 });
  agent.probe.feed([withFcs(SIZES[0])]);
  await agent.probe.dataClock.advanceTo(1234.567);
  agent.probe.feed([withFcs(SIZES[4])]);
  const [first, second] = await capture.finish();
  expect(hex([first, second])).toEqual(hex([SIZES[0], SIZES[4].subarray(0, 300)]));
  expect([first.length, second.length, second.time - first.time]).toEqual([60, 1514, 1_234_567]);
});

test("an agent with few filter rows still gives exactly the frames that are meant", async () => {
  const agent = await otherAgent({ maxControlRows: 3 });
  const conditions = { ...NO_CONDITIONS, macs: [station(1)], ports: [53] };
  const capture = await startCapture(agent, { conditions });
  const list = fc.sample(shapes, 200);
  agent.probe.feed(list.map(build));
  expect(hex(await capture.finish())).toEqual(hex(list.filter((shape) => isMeant(shape, conditions)).map(build)));
  expect(capture.warnings).toEqual([expect.stringContaining("too few filters")]);
  expect(await agent.rows()).toEqual([]);
});

test("a small buffer that wraps gives its newest frames, and the others are counted as missed", async () => {
  const agent = await otherAgent({ captureMemory: 100 * (32 + 60) });
  const capture = await startCapture(agent);
  agent.probe.feed(numbered(250, 60));
  expect(hex(await capture.finish())).toEqual(hex(numbered(250, 60).slice(150)));
  expect(capture.job.missed).toBe(150);
  expect(capture.warnings).toEqual([expect.stringContaining("only 9200 octets"), expect.stringContaining("faster")]);
});

test("under a flood that outruns the download, whole frames still come, and each is written or missed", async () => {
  let fed = 0;
  let isFlooding = false;
  const flood = () => agent.probe.feed(Array.from({ length: 10 }, () => frame(++fed, 0, 1000)));
  const agent = await otherAgent({ captureMemory: 300_000, quirk: () => void (isFlooding && flood()) });
  const capture = await startCapture(agent);
  isFlooding = true;
  await expect.poll(() => capture.job.missed).toBeGreaterThan(300);
  const { written } = capture.job;
  await expect.poll(() => capture.job.written).toBeGreaterThan(written + 20);
  isFlooding = false;
  const packets = await capture.finish();
  const numbers = packets.map(({ octets }) => octets.readUIntBE(9, 3));
  expect(hex(packets)).toEqual(
    hex([...new Set(numbers)].sort((a, b) => a - b).map((number) => frame(number, 0, 1000))),
  );
  expect(packets.length + capture.job.missed).toBe(fed);
});

test.each([65_507, 484])(
  "a capture of its own SNMP comes to rest, with messages of up to %i octets",
  async (maxReply) => {
    const ip = ipv4Address("127.0.0.1");
    const overhear = (datagram, from, to) => {
      const payload = ipPacket(17, { ip, port: from }, { ip, port: to }, datagram);
      agent.probe.feed([ethernetFrame({ source: station(8), destination: station(9), type: 0x0800, payload })]);
    };
    const agent = await otherAgent({ overhear, maxReply, captureMemory: 1 << 25 });
    const capture = await startCapture(agent, { bufferOctets: 1 << 24 });
    agent.probe.feed(numbered(30, 1514));
    await expect.poll(() => capture.job.written).toBe(30);
    // Between two looks a quarter of a second apart, there is then little more than a poll.
    let last = -1000;
    const growth = async () => {
      const before = last;
      last = await agent.probe.get("channelMatches.1");
      return last - before;
    };
    await expect.poll(growth, { interval: 250 }).toBeLessThan(30);
    expect(hex(await capture.finish())).toEqual(hex(numbered(30, 1514)));
    expect(capture.job.own).toBeGreaterThan(60);
    expect(capture.job.missed).toBe(0);
  },
);

test("it goes on after a restart, and spares the rows that another manager has made at its indexes", async () => {
  let gate = Promise.resolve();
  const agent = await otherAgent({ quirk: () => gate });
  const capture = await startCapture(agent);
  agent.probe.feed(numbered(3, 60));
  await expect.poll(() => capture.job.written).toBe(3);
  gate = agent.restart().then(() => agent.probe.setRow("channel", 1, { IfIndex: 1, Owner: "noc", Status: "valid" }));
  await expect.poll(() => capture.output.starts).toBe(2);
  agent.probe.feed(numbered(2, 70));
  expect(hex(await capture.finish())).toEqual(hex([...numbered(3, 60), ...numbered(2, 70)]));
  expect(capture.warnings).toEqual([expect.stringContaining("has restarted")]);
  expect(await agent.rows()).toEqual(["channel.1"]);
});

test("it waits for an agent that falls silent in the middle of a download, and loses nothing", async () => {
  let ignored = 0;
  const quirk = ({ sets }) => (sets["bufferControlDownloadOffset.1"] > 0 && ++ignored <= 3 ? "ignore" : undefined);
  const agent = await otherAgent({ quirk });
  const capture = await startCapture(agent, {}, { connection: { timeoutMs: 300, retries: 2 } });
  agent.probe.feed(SIZES);
  await expect.poll(() => capture.warnings.at(-1)).toContain("answers again");
  expect(hex(await capture.finish())).toEqual(hex(SIZES));
});

test("it gives up on an agent that stays silent, and names the rows that are left", async () => {
  let isSilent = false;
  const agent = await otherAgent({ quirk: () => (isSilent ? "ignore" : undefined) });
  const capture = await startCapture(agent, {}, { connection: { timeoutMs: 200, retries: 3 }, timeoutMs: 0 });
  isSilent = true;
  await expect(capture.ended).rejects.toMatchObject({
    message: expect.stringContaining("has stopped answering"),
    more: [expect.stringContaining("channelEntry.1, filterEntry.1, bufferControlEntry.1, bufferControlEntry.2")],
  });
});

test("an interface that the agent cannot watch is named as the likely cause", async () => {
  const agent = await otherAgent({ atmCount: 1 });
  await expect(startCapture(agent, { interface: "2" })).rejects.toThrow("give another with --interface");
});

test("a view without packet contents is named as the cause", async () => {
  const communities = [{ name: "private", access: "write", view: "default" }];
  const agent = await otherAgent({ access: { communities } });
  const capture = await startCapture(agent);
  agent.probe.feed(SIZES);
  await expect(capture.ended).rejects.toThrow("hides the contents of frames");
  expect(await agent.rows()).toEqual([]);
});
