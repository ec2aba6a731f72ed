// Gives all records of a long flow the marks that its one record in `rmon-probe flows` has, so that their sums agree.
import type { ApplicationLabel } from "../../../codec/applications/application-labels.ts";
import type { FlowRecord } from "../../flows/flow-record.ts";
import { EndReason, Side } from "../../flows/worker/flow-layout.ts";

/** Payloads are read only at a flow's start, so an application that is not known after so many records stays unknown. */
const HELD_OF_A_FLOW = 8;
const MOST_HELD = 65_536;
const NO_VLAN = 0;

export interface FlowMarks {
  readonly vlan: number | null;
  readonly dscp: number | null;
  readonly application: ApplicationLabel | null;
}

/** Every earlier record of a flow has packets. */
export function isFirstRecord(record: FlowRecord): boolean {
  return record.wholePackets === record.packets(Side.Client) + record.packets(Side.Server);
}

/** The side, the VLAN and the DSCP in one small number, since a million flows may be long. */
function packed(record: FlowRecord): number {
  const side = record.leadingSide;
  return (side << 18) | ((record.vlan(side) ?? NO_VLAN) << 6) | (record.dscp(side) ?? 0);
}

export class LongFlows {
  /** Both are by the flow's slot. */
  private readonly firstMarks = new Map<number, number>();
  private readonly held = new Map<number, FlowRecord[]>();
  private heldCount = 0;

  /** With `mayHold`, records wait for their flow's application. That is for files, whose records nobody awaits. */
  constructor(
    private readonly mayHold: boolean,
    private readonly write: (record: FlowRecord, marks: FlowMarks) => void,
  ) {}

  add(record: FlowRecord): void {
    const { slot, leadingSide } = record;
    const isLast = record.endReason !== EndReason.Active;
    const first = isFirstRecord(record) ? undefined : this.firstMarks.get(slot);
    const bits = first !== undefined && first >> 18 === leadingSide ? first : packed(record);
    if (!isLast) this.firstMarks.set(slot, bits);
    else if (first !== undefined) this.firstMarks.delete(slot);

    const { application } = record.labels;
    const held = this.heldCount > 0 ? this.held.get(slot) : undefined;
    const isInDoubt = !isLast && application?.source !== "payload" && (held !== undefined || first === undefined);
    if (this.mayHold && isInDoubt && (held?.length ?? 0) < HELD_OF_A_FLOW && this.heldCount < MOST_HELD) {
      this.held.set(slot, [...(held ?? []), record.keep()]);
      this.heldCount++;
      return;
    }
    const marks = { vlan: (bits >> 6) & 0xfff || null, dscp: bits & 0x3f, application };
    if (held) {
      for (const earlier of held) this.write(earlier, marks);
      this.held.delete(slot);
      this.heldCount -= held.length;
    }
    this.write(record, marks);
  }
}
