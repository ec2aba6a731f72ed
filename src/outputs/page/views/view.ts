import type { Dataset, Probe, Source } from "../client/answers.ts";
import type { Rates } from "../client/rates.ts";
import type { Route } from "../client/route.ts";

export interface ViewProps {
  probe: Probe;
  source: Source;
  datasets: readonly Dataset[];
  /** Of the source, oldest first. */
  live: readonly Rates[];
  given: Route["given"];
}

export function hasEnded({ probe, source }: Pick<ViewProps, "probe" | "source">): boolean {
  return probe.isClockStopped || (source.kind !== "live" && source.status !== "up");
}

/** Whether applications and services have present rates. A file has none, even while it is read. */
export function hasRates(props: Pick<ViewProps, "probe" | "source">): boolean {
  return props.source.kind !== "file" && !hasEnded(props);
}

export function pathOf({ ifIndex }: Source, list: string): string {
  return `sources/${ifIndex}/${list}`;
}

/** In milliseconds since 1970, from seconds on the probe's clock. */
export function timeAt({ startTimeMs }: Source, seconds: number): number {
  return startTimeMs + 1000 * seconds;
}
