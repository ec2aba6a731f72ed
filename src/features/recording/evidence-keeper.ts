import type { FeatureContext } from "../../engine/feature/context.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { PassiveRow } from "../../snmp/control/passive-rows.ts";
import type { Cause, EventObserver } from "../rmon/event/events.ts";
import type { Recording } from "./recording.ts";
import { evidenceControl } from "./recording-mib.ts";
import type { EvidenceWindow } from "./store/lists.ts";
import { MAX_EVIDENCE } from "./worker/evidence-list.ts";

/** A window grows by at least this much, so that an event that fires for every frame does not send a message for each. */
const STEP_MS = 1000;

/** The firings of this run that share one piece of evidence. Times are milliseconds of the data clock. */
export interface Firings {
  readonly id: number;
  readonly first: { readonly time: number; readonly logIndex: number | undefined };
  last: Firings["first"];
  /** The end of its windows. */
  until: number;
  windows: readonly EvidenceWindow[];
}

class EvidenceRow extends PassiveRow<RowValues<typeof evidenceControl>> {
  firings = 0;
  latest: Firings | undefined;
}

/** Has the recording keep the frames around the events that rmonProbeEvidenceTable names. */
export class EvidenceKeeper implements EventObserver {
  /** By the ID of their evidence. */
  readonly firings = new Map<number, Firings>();
  private readonly rows: ControlRows<typeof evidenceControl, EvidenceRow>;
  private lastId = 0;

  constructor(
    context: FeatureContext,
    private readonly recording: Recording | undefined,
  ) {
    this.rows = new ControlRows(evidenceControl, context, {
      activate(values, _, index) {
        if (!recording)
          context.warn(`event ${index[0]} is to keep evidence, but nothing is recorded (add --record DIR)`);
        return new EvidenceRow(values, index);
      },
      read: { firings: (row) => row?.firings ?? 0 },
    });
  }

  async onChange(): Promise<void> {}

  /** A firing within the windows of the one before makes those longer. */
  onFired(event: number, { time }: Cause, logIndex: number | undefined): void {
    const { recording } = this;
    const row = this.rows.activityOf([event]);
    if (!row || !recording) return;
    const { latest } = row;
    const [from, until] = [time - 1000 * row.values.before, time + 1000 * row.values.after];
    const isJoined = latest !== undefined && time < latest.until;
    const firings = isJoined ? latest : this.begin(recording, { time, logIndex }, from);
    row.firings = (row.firings + 1) >>> 0;
    row.latest = firings;
    firings.last = { time, logIndex };
    if (until <= firings.until) return;
    const growth = Math.max(until - firings.until, STEP_MS);
    firings.until += growth;
    firings.windows = firings.windows.map((window) => ({ ...window, to: window.to + Math.round(1000 * growth) }));
    recording.preserve({ id: firings.id, event, windows: firings.windows, isPartial: false });
  }

  /** With windows that end where they start. */
  private begin(recording: Recording, first: Firings["first"], from: number): Firings {
    const id = recording.evidence.reduce((most, each) => Math.max(most, each.id), this.lastId) + 1;
    const windows = recording.sources.map((source) => {
      const start = recording.frameTime(source, from);
      return { source: source.ifIndex, from: start, to: start };
    });
    const firings = { id, first, last: first, until: from, windows };
    this.lastId = id;
    this.firings.set(id, firings).delete(id - MAX_EVIDENCE);
    return firings;
  }
}
