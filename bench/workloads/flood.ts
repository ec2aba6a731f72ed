// Traffic that keeps the tables at their row limits.
import { Random } from "../../src/random.ts";
import { receiverOf, stationsOf } from "./even.ts";
import { FRAME_LENGTH, IP_LENGTH, type Station, smallFrames } from "./small-frames.ts";
import { repeated, type Traffic, type Workload } from "./workload.ts";

/** The default of --max-rows. */
export const ROW_LIMIT = 1_048_576;
const HOST_LIMIT = 65_535;

/** Scrambled in steps that can each be undone, so that no two numbers give the same station. */
function stationNumbered(number: number): Station {
  const mixed = Math.imul(number ^ (number >>> 15), 0x2c1b3c6d);
  const bits = Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 0;
  return { mac: 0x0200 * 2 ** 32 + bits, ip: bits };
}

/** Every frame has a new sender and a new receiver. It is meant for the MAC tables. */
export function flood(frames: number, rowLimit: number): Traffic {
  const hosts = Math.min(rowLimit, HOST_LIMIT);
  return {
    name: "flood",
    frames,
    octets: frames * FRAME_LENGTH,
    ipOctets: frames * IP_LENGTH,
    hosts,
    ipHosts: rowLimit,
    conversations: rowLimit,
    chunks: () =>
      smallFrames(frames, (i) => ({
        from: stationNumbered(2 * i + 1),
        to: stationNumbered(2 * i + 2),
        fromPort: 49_152,
        toPort: 53,
        microseconds: i,
      })),
    macColumns: () => ({
      rmonProbeHostsEvictions: [2 * frames - hosts],
      rmonProbeMatrixEvictions: [frames - rowLimit],
      matrixSDPkts: repeated(rowLimit, 1),
    }),
    ipColumns: () => ({}),
  };
}

export const CHURN_FRAMES_PER_SECOND = 100_000;
/** The IP addresses of the one conversation of the churn that is never idle. */
export const STEADY_PAIR = [
  [10, 1, 0, 0],
  [10, 1, 0, 1],
];
const CHURN_HOSTS = 50_000;
const STEADY_EVERY = 100;

/** For a replay at its own pace: fills a matrix at a million frames a second, and then goes on with new pairs. */
export function churn(rowLimit: number, seconds: number): Workload {
  const filling = Math.ceil(rowLimit * 1.02);
  const frames = filling + seconds * CHURN_FRAMES_PER_SECOND;
  const stations = stationsOf(CHURN_HOSTS, new Random(4502));
  return {
    name: "churn",
    frames,
    chunks: () =>
      smallFrames(frames, (i) => {
        // The factor is a prime above any number of frames, so the pairs come in no order and none comes twice.
        const conversation = i % STEADY_EVERY === 0 ? 0 : (i * 100_000_007) % frames;
        return {
          from: stations[conversation % CHURN_HOSTS],
          to: stations[receiverOf(conversation, CHURN_HOSTS)],
          fromPort: 49_152,
          toPort: 53,
          microseconds: Math.min(i, filling) + (Math.max(i - filling, 0) * 1e6) / CHURN_FRAMES_PER_SECOND,
        };
      }),
  };
}
