// The "Packets" of a flow and of an event. A probe that does not record has no such column.
import type { Evidence, Rows, Source } from "../client/answers.ts";
import { timeOfDay } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { MINUTE_MS } from "../client/range.ts";
import { PacketsButton, useIsRecording } from "./downloads.tsx";
import type { Column } from "./table.tsx";

/** The log's times are rounded, and those of evidence are not. */
const SLACK_MS = 1000;

interface Flow {
  readonly protocol: number | null;
  readonly client: string;
  readonly clientPort: number;
  readonly server: string;
  readonly serverPort: number;
  readonly start: string | null;
  readonly end: string | null;
}

/** The times keep out other flows on the same ports. An active flow goes on after the `end` in its row. */
export function useFlowPackets({ ifIndex }: Source, isActive = false): Column<Flow>[] {
  const cell = ({ protocol, client, clientPort, server, serverPort, start, end }: Flow) => {
    const through = isActive || end === null ? undefined : end;
    const flow = [protocol, client, clientPort, server, serverPort].join();
    return (
      <span class="compact">
        <PacketsButton
          of={`${client} port ${clientPort} to ${server} port ${serverPort}`}
          span={{ to: through === undefined ? undefined : Date.parse(through) + 1 }}
          query={{ flow, source: ifIndex, from: start ?? undefined, to: undefined, through }}
        />
      </span>
    );
  };
  return useIsRecording() ? [{ title: "Packets", isNumber: true, cell }] : [];
}

/** The evidence that an event has kept, or else the minute before it and the minute after. */
export function useEventPackets<Shown extends { event: number }>(timeOf: (row: Shown) => number): Column<Shown>[] {
  const isRecording = useIsRecording();
  const kept = usePolled<Rows<Evidence>>(isRecording ? "recording/evidence" : undefined).data?.rows ?? [];
  const cell = (row: Shown) => {
    const time = timeOf(row);
    const of = `event ${row.event} at ${timeOfDay(time)}`;
    // Later evidence can reach back over this firing too, so the oldest is its own.
    const evidence = kept.findLast(
      ({ event, from, to }) =>
        event === row.event && time >= Date.parse(from ?? "") - SLACK_MS && time <= Date.parse(to ?? "") + SLACK_MS,
    );
    if (evidence) return <PacketsButton of={of} text="Evidence" query={{ evidence: evidence.id }} />;
    return <PacketsButton of={of} span={{ from: Math.max(time - MINUTE_MS, 0), to: time + MINUTE_MS }} query={{}} />;
  };
  return isRecording ? [{ title: "Packets", isNumber: true, cell }] : [];
}
