/** What hosts can be ranked by: the column of hostTable, and the rate bases in 32 and in 64 bits. */
export const MEASURES = {
  "out-octets": { column: "outOctets", base: "hostTopNOutOctets", wideBase: "hostTopNHCOutOctets" },
  "in-octets": { column: "inOctets", base: "hostTopNInOctets", wideBase: "hostTopNHCInOctets" },
  "out-frames": { column: "outPkts", base: "hostTopNOutPkts", wideBase: "hostTopNHCOutPkts" },
  "in-frames": { column: "inPkts", base: "hostTopNInPkts", wideBase: "hostTopNHCInPkts" },
  errors: { column: "outErrors", base: "hostTopNOutErrors", wideBase: undefined },
  broadcasts: { column: "outBroadcastPkts", base: "hostTopNOutBroadcastPkts", wideBase: undefined },
  multicasts: { column: "outMulticastPkts", base: "hostTopNOutMulticastPkts", wideBase: undefined },
} as const;

export type Measure = keyof typeof MEASURES;

export const MEASURE_NAMES = Object.keys(MEASURES).filter((name): name is Measure => name in MEASURES);

export interface RankingRequest {
  /** The row of hostControlTable. */
  readonly hostIndex: number;
  readonly by: Measure;
  readonly size: number;
  readonly seconds: number;
  readonly stop: AbortSignal;
}

export interface Talker {
  readonly address: string;
  /** How much its counter grew. */
  readonly count: number;
  /** The agent's 32-bit report could hold no more. */
  readonly isAtLeast: boolean;
}

export interface Ranking {
  /** 0 if the agent's clock stands still, as ours does after a capture file. The counts are then totals. */
  readonly seconds: number;
  readonly hosts: readonly Talker[];
}

/** Takes one interval. Undefined if it was stopped before the end. Throws SetupLost. */
export type Ranker = () => Promise<Ranking | undefined>;
