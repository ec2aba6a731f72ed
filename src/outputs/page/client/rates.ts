import { useRef } from "preact/hooks";
import { Ethernet } from "../../../codec/ethernet.ts";
import type { Bucket, Probe, Source } from "./answers.ts";

/** Five minutes of them. */
export const LIVE_SECONDS = 300;

/** What a source counted in some stretch of time, each by the second. */
export interface Rates {
  /** When the stretch ended, on the probe's clock. */
  readonly endSeconds: number;
  readonly bits: number;
  readonly frames: number;
  readonly badFrames: number;
}

type Counts = Pick<Bucket, "octets" | "frames" | "badFrames">;

const NO_COUNTS: Counts = { octets: 0, frames: 0, badFrames: 0 };

export function ratesOf(after: Counts, endSeconds: number, seconds: number, before = NO_COUNTS): Rates {
  const rate = (name: keyof Counts): number => (after[name] - before[name]) / seconds;
  return { endSeconds, bits: 8 * rate("octets"), frames: rate("frames"), badFrames: rate("badFrames") };
}

/** From 0 to 1; undefined if the link's speed is not known. */
export function utilizationOf({ bits, frames }: Rates, { bitsPerSecond, medium }: Source): number | undefined {
  const framing = medium === "ethernet" ? 8 * Ethernet.FramingSize * frames : 0;
  return bitsPerSecond ? Math.min((bits + framing) / bitsPerSecond, 1) : undefined;
}

/** The rates between the answers that have come since the page was opened, by ifIndex. */
export function useLiveRates(probe: Probe | undefined): ReadonlyMap<number, readonly Rates[]> {
  const seen = useRef({ last: probe, rates: new Map<number, Rates[]>() }).current;
  const { last, rates } = seen;
  seen.last = probe;
  if (!probe || !last || probe.uptimeSeconds === last.uptimeSeconds) return rates;
  const now = probe.uptimeSeconds;
  for (const { ifIndex, totals } of probe.sources) {
    const before = last.sources.find((source) => source.ifIndex === ifIndex)?.totals;
    const hasRestarted = !before || now < last.uptimeSeconds || totals.frames < before.frames;
    const kept = rates.get(ifIndex)?.filter(({ endSeconds }) => endSeconds > now - LIVE_SECONDS) ?? [];
    rates.set(ifIndex, hasRestarted ? [] : [...kept, ratesOf(totals, now, now - last.uptimeSeconds, before)]);
  }
  return rates;
}
