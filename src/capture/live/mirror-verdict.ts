// Puts together what the capture workers have seen. A frame and its reply may reach different workers, or different sources.
import type { LinkState, MirrorHealth, MirrorView } from "../source.ts";

export interface MirrorVerdict {
  readonly health: MirrorHealth;
  /** The name of the source that gets the replies to this one's frames. */
  readonly otherHalf?: string;
}

interface SourceViews {
  readonly name: string;
  /** One for each of its capture workers. */
  readonly views: readonly MirrorView[];
}

const BEST_FIRST: readonly MirrorHealth[] = ["working", "oneDirection", "noUnicast", "unknown", "noFrames"];

/** Gives a verdict for each source. */
export function judgeMirrors(sources: readonly SourceViews[]): MirrorVerdict[] {
  const judged = sources.map(({ name, views }) => {
    const health = BEST_FIRST.find((best) => views.some((view) => view.health === best)) ?? "unknown";
    return { name, health, seen: new Set(views.flatMap(({ unanswered }) => [...unanswered])) };
  });
  return judged.map((source) => {
    if (source.health === "working" || hasReply(source.seen, source.seen)) return { health: "working" };
    const other = judged.find(({ health, seen }) => health !== "working" && hasReply(source.seen, seen));
    return other ? { health: "working", otherHalf: other.name } : { health: source.health };
  });
}

function hasReply(conversations: ReadonlySet<number>, others: ReadonlySet<number>): boolean {
  if (others.size === 0) return false;
  for (const conversation of conversations) if (others.has(-conversation)) return true;
  return false;
}

interface AdvisedSource {
  readonly name: string;
  readonly link: LinkState;
  readonly otherHalf?: string;
}

export function healthAdvice(
  health: Exclude<MirrorHealth, "unknown">,
  { name, link, otherHalf }: AdvisedSource,
): string {
  switch (health) {
    case "working":
      return otherHalf === undefined
        ? "the mirror works: conversations are seen in both directions"
        : `it sees one direction, and ${otherHalf} the other, as on the two ports of a tap ` +
            `(to count both in the same tables, make them one source: -i ${[name, otherHalf].sort().join(",")})`;
    case "noFrames":
      return "no frames are arriving (check the cable, and that the switch's mirror session has this port as destination)";
    case "noUnicast":
      return (
        "only broadcast and multicast frames are arriving, as on an ordinary switch port " +
        "(check that the mirror session is on; in a virtual machine, allow promiscuous mode on the virtual switch)"
      );
    case "oneDirection":
      return `conversations are seen in one direction only (${oneDirectionFix(name, link)})`;
  }
}

function oneDirectionFix(name: string, { ports }: LinkState): string {
  if (!ports) {
    return (
      "set the mirror session to copy both received and sent frames; " +
      `if this is one port of a tap, give both as one source: -i ${name},OTHER`
    );
  }
  const down = ports.find(({ status }) => status !== "up");
  return down ? `${down.name} is down` : "check that these are the two ports of one tap, and the cable of each";
}
