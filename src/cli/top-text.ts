// Lays out one ranking of `top`.
import type { Measure, Ranking } from "../manager/top/measures.ts";
import { bitRate, columns, count } from "../text/tables.ts";

const MAX_BAR = 40;

const MEASURE_TEXTS: Readonly<Record<Measure, string>> = {
  "out-octets": "octets sent",
  "in-octets": "octets received",
  "out-frames": "frames sent",
  "in-frames": "frames received",
  errors: "bad frames sent",
  broadcasts: "broadcasts sent",
  multicasts: "multicasts sent",
};

/** `barRoom` is the width within which each line may get a bar; 0 for none. */
export function rankingLines({ seconds, hosts }: Ranking, by: Measure, barRoom: number): string[] {
  const what = MEASURE_TEXTS[by];
  const title =
    seconds > 0 ? `${what} in ${Number(seconds.toFixed(1))} s` : `${what} in all: the agent's clock has stopped`;
  if (hosts.length === 0) return [`No ${title}`];
  const isOctets = by.endsWith("octets");
  const rate = (total: number): string =>
    isOctets ? bitRate((8 * total) / seconds) : `${count(Math.round((10 * total) / seconds) / 10)}/s`;
  const rows = hosts.map(({ address, count: total, isAtLeast }) => [
    address,
    ...[count(total), ...(seconds > 0 ? [rate(total)] : [])].map((text) => (isAtLeast ? `>= ${text}` : text)),
  ]);
  const [header, ...lines] = columns(
    [["Host", isOctets ? "Octets" : "Frames", ...(seconds > 0 ? ["Rate"] : [])], ...rows],
    1,
  );
  const longestBar = Math.max(Math.min(barRoom - header.length - 2, MAX_BAR), 0);
  const most = Math.max(...hosts.map((host) => host.count));
  const bar = (place: number): string => "#".repeat(Math.round((longestBar * hosts[place].count) / most));
  return [`Top hosts by ${title}`, header, ...lines.map((line, place) => `${line}  ${bar(place)}`.trimEnd())];
}
