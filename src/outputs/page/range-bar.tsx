// Chooses the time of the traffic views, and says how far back its packets can be had.
import { useContext } from "preact/hooks";
import type { Source } from "./client/answers.ts";
import { duration, timeOfDay } from "./client/format.ts";
import { PRESETS, type Span } from "./client/range.ts";
import { linkWith } from "./client/route.ts";
import { Stores } from "./client/stores.ts";
import { PacketsButton } from "./parts/downloads.tsx";
import { Choice } from "./parts/parts.tsx";

const CHOICES = [["", "Live"] as const, ...PRESETS.map(([name, title]) => [name, title] as const)];

/** The second date is left out if it is the first. */
function spanText(from: number, to: number): string {
  const [first, last] = [from, to].map((time) => new Date(time).toLocaleString("sv").slice(0, -3));
  return `${first} to ${last.replace(first.replace(/\S+$/, ""), "")}`;
}

function Reach({ source, span }: { source: Source; span?: Span }) {
  const { recording } = useContext(Stores);
  if (!recording) return null;
  if (!recording.isOn) {
    return (
      <small class="muted">
        To keep packets, give <code>--record DIR</code>
      </small>
    );
  }
  const own = recording.sources.find((each) => each.source === source.ifIndex);
  if (!own?.first) return <small class="muted">No packets are recorded yet</small>;
  return (
    <>
      <small class="muted">
        Packets are recorded back to {timeOfDay(Date.parse(own.first))} ({duration(own.spanSeconds)})
      </small>
      <PacketsButton
        text="All packets"
        of={span ? "this time range" : "the whole recording"}
        span={span}
        query={{ source: own.source }}
      />
    </>
  );
}

export function RangeBar({ source, range, span }: { source: Source; range?: string; span?: Span }) {
  // A step in the browser's history, so that Back undoes it.
  const onChoose = (chosen: string): void => location.assign(linkWith({ range: chosen }));
  return (
    <section class="tools range" aria-label="Time range">
      <Choice label="Time" choices={CHOICES} chosen={span && range ? range : ""} onChoose={onChoose} />
      {span?.from !== undefined && span.to !== undefined && <strong>{spanText(span.from, span.to)}</strong>}
      <div class="tools reach">
        <Reach source={source} span={span} />
      </div>
    </section>
  );
}
