import { UsageFailure } from "../../failure.ts";

/** What hosts can be ranked by: the column of hostTable, and the rate bases in 32 and in 64 bits. */
const HOST_MEASURES = {
  "out-octets": { column: "outOctets", base: "hostTopNOutOctets", wideBase: "hostTopNHCOutOctets" },
  "in-octets": { column: "inOctets", base: "hostTopNInOctets", wideBase: "hostTopNHCInOctets" },
  "out-frames": { column: "outPkts", base: "hostTopNOutPkts", wideBase: "hostTopNHCOutPkts" },
  "in-frames": { column: "inPkts", base: "hostTopNInPkts", wideBase: "hostTopNHCInPkts" },
  errors: { column: "outErrors", base: "hostTopNOutErrors", wideBase: undefined },
  broadcasts: { column: "outBroadcastPkts", base: "hostTopNOutBroadcastPkts", wideBase: undefined },
  multicasts: { column: "outMulticastPkts", base: "hostTopNOutMulticastPkts", wideBase: undefined },
} as const;

export type HostMeasure = (typeof HOST_MEASURES)[keyof typeof HOST_MEASURES];
export type Measure = keyof typeof HOST_MEASURES | "octets" | "frames";
export type Subject = "mac" | "ip" | "application" | "service";

/** The first of each is its default. */
const MEASURES_OF: Readonly<Record<Subject, readonly Measure[]>> = {
  mac: ["out-octets", "in-octets", "out-frames", "in-frames", "errors", "broadcasts", "multicasts"],
  ip: ["out-octets", "in-octets", "out-frames", "in-frames"],
  application: ["octets", "frames"],
  service: ["octets", "frames"],
};

export const SUBJECT_NAMES = Object.keys(MEASURES_OF).filter((name): name is Subject => name in MEASURES_OF);
export const MEASURE_NAMES = [...new Set(Object.values(MEASURES_OF).flat())];

export const isHostSubject = (of: Subject): boolean => of === "mac" || of === "ip";

export function measureOf(of: Subject, given: Measure | undefined): Measure {
  const measures = MEASURES_OF[of];
  if (given === undefined || measures.includes(given)) return given ?? measures[0];
  throw new UsageFailure(`--of ${of} cannot rank by ${given}; give --by one of ${measures.join(", ")}`);
}

export function hostMeasure(by: Measure): HostMeasure {
  if (by === "octets" || by === "frames") throw new RangeError(`hosts have no measure ${by}`);
  return HOST_MEASURES[by];
}

export interface RankingRequest {
  readonly by: Measure;
  readonly size: number;
  readonly seconds: number;
  readonly stop: AbortSignal;
}

export interface Talker {
  /** A host's address, or the name of an application or a service. */
  readonly label: string;
  /** These three are a host's. */
  readonly address?: Uint8Array;
  readonly name?: string;
  readonly vendor?: string;
  /** How much its counter grew. */
  readonly count: number;
  /** The agent's 32-bit report could hold no more. */
  readonly isAtLeast: boolean;
}

export interface Ranking {
  /** 0 if the agent's clock stands still, as ours does after a capture file. The counts are then totals. */
  readonly seconds: number;
  readonly talkers: readonly Talker[];
}

/** Takes one interval. Undefined if it was stopped before the end. Throws SetupLost. */
export type Ranker = () => Promise<Ranking | undefined>;
