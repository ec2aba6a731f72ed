// Whether a source can be trusted, in plain words.
import { healthAdvice } from "../../capture/live/mirror-verdict.ts";
import { SENDER_MERGES_ADVICE } from "../../capture/live/notices.ts";
import type { LinkState } from "../../capture/source.ts";
import { Total } from "../../capture/totals.ts";
import type { DataSource, SourceTotals } from "../../engine/data-source.ts";
import { hasDataset } from "../../engine/dataset/dataset.ts";
import type { Diagnosis } from "../../engine/dataset/diagnosis.ts";
import type { Served } from "../../engine/feature/feature-set.ts";

/** Its level, code, title and advice. */
type Verdict = readonly [Diagnosis["level"], string, string, string];

const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}.`;

function plural(count: bigint, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1n ? "" : "s"}`;
}

const MIRROR_TITLES = {
  noFrames: "The mirror is silent",
  noUnicast: "This does not look like a mirror",
  oneDirection: "Half of the traffic is missing",
};

/** Each is said once its total is above 0, with that number in front of its title. */
// biome-ignore format: a case a line
const BY_TOTAL: readonly (readonly [Total, ...Verdict])[] = [
  [Total.LostInKernel, "warning", "lostInKernel", "lost in the kernel", "Its buffer was full. Give it more room: --buffer-size for an interface, net.core.rmem_max for cells in UDP."],
  [Total.LostInProbe, "warning", "lostInProbe", "lost in the probe", "The tables fell behind. Collect less with --collect, or count less with --filter."],
  [Total.Restarts, "warning", "restarted", "died or hung", "Counting went on with a new one. The probe's log says why."],
  [Total.LostInTables, "warning", "lostInTables", "counted, but perhaps not in every table", "They were on their way when a thread was restarted."],
  [Total.LostEvents, "warning", "lostMatches", "counted, but not captured or sampled", "They came too fast. Narrow the channels' filters, or sample less often."],
  [Total.BadFrames, "warning", "damaged", "with errors", "Look for a bad cable or a duplex mismatch. The hosts' errors may say where."],
  [Total.Skipped, "warning", "skipped", "skipped", "They are of a link type that the probe does not count."],
  [Total.NotMirrored, "info", "notMirrored", "outside the remote mirror", "With --decap, only the frames inside a tunnel are counted."],
  [Total.Filtered, "info", "filtered", "left out by --filter", "They are in none of the counts."],
];

// biome-ignore format: a case a line
function linkVerdict(name: string, link: LinkState): Verdict | undefined {
  if (link.status === "notPresent") return ["error", "notPresent", `There is no interface ${name}`, "Counting goes on by itself when it comes back."];
  if (!link.isEnabled) return ["error", "disabled", `${name} is switched off`, `Bring it up: ip link set ${name} up`];
  if (link.status === "down") return ["error", "linkDown", `${name} has no link`, "Check the cable, and that the switch's port is enabled."];
  return undefined;
}

// biome-ignore format: a case a line
function portVerdict(source: DataSource, hasFrames: boolean): Verdict {
  const { link, health, otherHalf } = source;
  const fault = (link.ports ?? [{ ...link, name: source.name }]).map((port) => linkVerdict(port.name, port)).find(Boolean);
  if (fault) return fault;
  if (health === "working" && otherHalf) return ["info", "halfOfTap", "This is one half of a tap", sentence(healthAdvice(health, source))];
  if (health === "working") return ["ok", health, "The mirror works", "Conversations are seen in both directions."];
  if (health !== "unknown") return ["error", health, MIRROR_TITLES[health], sentence(healthAdvice(health, source))];
  return ["info", "notJudged", hasFrames ? "Traffic is arriving" : "Waiting for traffic", "An Ethernet port is judged every ten seconds, once it has seen enough. Loopback never is."];
}

// biome-ignore format: a case a line
function verdictOf(source: DataSource, hasFrames: boolean, isClockStopped: boolean): Verdict {
  const { kind, link } = source;
  if (kind === "live") return portVerdict(source, hasFrames);
  if (kind === "demo") return ["ok", "demo", "The demo is running", "For a real mirror port: rmon-probe run -i eth1"];
  if (link.status !== "up") return ["warning", "ended", "The source has ended", "Its counts stay. If it broke off, the probe's log says why."];
  if (isClockStopped) return ["ok", "counted", "The whole file is counted", "The probe's clock stands at the end of its longest file."];
  if (!hasFrames) return ["info", "waiting", "Waiting for traffic", "Nothing has been counted yet."];
  return ["ok", "counting", "Counting", "Only a live port is judged as a mirror."];
}

/** The first is the verdict on the source as a whole. The counts are since the probe started. */
export function diagnose(
  { context, datasets, outputs }: Served,
  source: DataSource,
  totals: SourceTotals,
): Diagnosis[] {
  const unit = source.medium === "atm" ? "cell" : "frame";
  const some = (total: Total): string => plural(totals[total], total === Total.Restarts ? "thread" : unit);
  const isLive = source.kind === "live";
  const verdicts = [verdictOf(source, totals[Total.Frames] > 0n, context.dataClock.stopped)];
  const { notices = [] } = source;
  const has = (wanted: string): boolean => notices.some(({ code }) => code === wanted);
  for (const { code, title, advice } of notices) verdicts.push(["warning", code, title, sentence(advice)]);
  for (const { level, code, title, advice } of outputs.flatMap((each) => each.diagnose?.(source) ?? [])) {
    // One conversation with a reply makes a port "working", so what TCP shows of most connections takes its place.
    if (code === "showsOneDirection" && verdicts[0][1] === "working") verdicts[0] = [level, code, title, advice];
    else verdicts.push([level, code, title, advice]);
  }
  if (totals[Total.LostInNic] > 0n) {
    const advice = isLive
      ? `${has("mtuTooSmall") ? "They were longer than its MTU, or it" : "It"} had no room. Enlarge its ring with ethtool -G.`
      : "The capture says that it missed them.";
    verdicts.push(["warning", "lostInNic", `${some(Total.LostInNic)} lost in the NIC`, advice]);
  }
  for (const [total, level, code, title, advice] of BY_TOTAL) {
    if (totals[total] > 0n) verdicts.push([level, code, `${some(total)} ${title}`, advice]);
  }
  if (isLive && source.link.mtu <= 1500 && totals[Total.Oversize] > 0n && !has("senderMerges")) {
    const ports = source.link.ports?.map(({ name }) => name) ?? [source.name];
    const fix = source.link.hasConnector
      ? ports.map((name) => `ethtool -K ${name} gro off lro off`).join("; ")
      : SENDER_MERGES_ADVICE;
    const advice = `Unless the network has jumbo frames, offloads are merging frames: ${fix}`;
    verdicts.push(["warning", "oversize", `${some(Total.Oversize)} longer than the MTU`, advice]);
  }
  for (const dataset of datasets) {
    const fill = hasDataset(source, dataset) ? dataset.rows(source)?.fill : undefined;
    if (!fill || Number(fill.evictions) === 0 || fill.size < fill.limit) continue;
    const fix = fill.limit < context.maxRows ? "" : " Raise --max-rows to keep them.";
    const advice = `The idlest rows are evicted, and start from 0 if they return.${fix}`;
    verdicts.push(["warning", "tableFull", `The table of ${dataset.title} is full`, advice]);
  }
  if (source.link.status === "up" && source.link.bitsPerSecond === 0) {
    verdicts.push(["info", "unknownSpeed", "The link's speed is not known", "Give --link-speed to see utilization."]);
  }
  return verdicts.map(([level, code, title, advice]) => ({ level, code, title, advice }));
}
