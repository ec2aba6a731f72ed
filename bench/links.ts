// The PPP workload: subscribers that all connect, and then send data.
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mac } from "../src/traffic/frames.ts";
import { pcapHeader, pcapRecord } from "../src/traffic/pcap.ts";
import { carrying, connecting, discovering, fromSubscriber, type PppoeLine, pppoeFrame } from "../src/traffic/ppp.ts";
import { expectColumn } from "./check.ts";
import { ProbeProcess } from "./process.ts";

export const LINKS = 32_000;
const DATA_ROUNDS = 100;
const START = 1_700_000_000_000_000;
const CONCENTRATOR = mac("02:00:00:00:00:fe");

export interface LinkFigures {
  /** The peak memory with all links, less that with one link and as many frames. */
  readonly extraMegabytes: number;
  /** Of a file with the connections and then data frames, start-up included. */
  readonly framesPerSecond: number;
}

function lineOf(number: number): PppoeLine {
  const client = Buffer.of(2, 0, 0, 1, number >> 8, number);
  return { client, concentrator: CONCENTRATOR, session: number + 1, vlans: [1 + (number >> 11), 1 + (number & 2047)] };
}

/** Returns the number of frames. */
function writeLinks(path: string, links: number): number {
  const fd = openSync(path, "w");
  writeSync(fd, pcapHeader());
  let frames = DATA_ROUNDS * LINKS;
  for (let i = 0; i < links; i++) {
    const connection = { user: `user${i}@example.net`, password: "secret", address: `100.65.${i >> 8}.${i & 0xff}` };
    const sent = [...discovering(), ...connecting(connection)];
    writeSync(fd, Buffer.concat(sent.map((each) => pcapRecord(pppoeFrame(lineOf(i), each), START))));
    frames += sent.length;
  }
  const data = fromSubscriber(carrying(Buffer.alloc(30)));
  const round = Buffer.concat(
    Array.from({ length: LINKS }, (_, i) => pcapRecord(pppoeFrame(lineOf(i % links), data), START)),
  );
  for (let i = 0; i < DATA_ROUNDS; i++) writeSync(fd, round);
  closeSync(fd);
  return frames;
}

async function measure(path: string, links: number): Promise<{ megabytes: number; framesPerSecond: number }> {
  const frames = writeLinks(path, links);
  const probe = await ProbeProcess.start("-r", path, "--collect", "stats");
  try {
    const megabytes = probe.peakMegabytes;
    expectColumn(probe.port, "rmonProbePppLinkConnections", links, 1);
    return { megabytes, framesPerSecond: frames / probe.secondsToReady };
  } finally {
    await probe.stop();
  }
}

export async function measureLinks(): Promise<LinkFigures> {
  const folder = mkdtempSync(join(tmpdir(), "rmon-probe-links-"));
  try {
    const one = await measure(join(folder, "links.pcap"), 1);
    const all = await measure(join(folder, "links.pcap"), LINKS);
    return { extraMegabytes: all.megabytes - one.megabytes, framesPerSecond: all.framesPerSecond };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
