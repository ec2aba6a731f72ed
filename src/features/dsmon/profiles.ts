// The three tables that say how DSCPs are put in groups.

import type { FeatureContext } from "../../engine/feature/context.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { PassiveRow, type PassiveRows } from "../../snmp/control/passive-rows.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { rowsUnder } from "../../snmp/tree/row-sources.ts";
import { columnObject } from "../../snmp/tree/serve.ts";
import { Participant, type Transaction } from "../../snmp/tree/transaction.ts";
import { MONITOR } from "../rmon/conventions.ts";
import { aggControl, aggGroup, aggProfile, MAX_GROUPS } from "./dsmon-mib.ts";
import { DEFAULT_PROFILE, GroupAssignments, type Grouping, Groupings } from "./group-assignments.ts";
import type { ProfileLock } from "./profile-lock.ts";

/** Beyond the limit of all control tables, there is room to describe every group of 16 profiles. */
const EXTRA_DESCRIPTIONS = 16 * MAX_GROUPS;

export class Profiles {
  private readonly controls: PassiveRows<typeof aggControl>;
  private readonly groupings = new Groupings();
  private readonly assignments = new Participant(
    (transaction) => new GroupAssignments(this.groupings, (profile) => this.willBeActive(profile, transaction)),
  );

  constructor(
    private readonly context: FeatureContext,
    private readonly lock: ProfileLock,
  ) {
    this.controls = this.serveControls();
    this.serveAssignments();
    this.serveDescriptions();
  }

  /** Undefined unless the profile is active. */
  groupingOf(profile: number): Grouping | undefined {
    return this.controls.activityOf([profile]) && this.groupings.of(profile);
  }

  /** Whether it is active once the transaction is through. The profiles' turn to plan need not have come. */
  willBeActive(profile: number, transaction: Transaction): boolean {
    this.controls.plannedSettingsOf([profile], transaction);
    return this.controls.willBeActive([profile], transaction);
  }

  private serveControls(): PassiveRows<typeof aggControl> {
    const controls: PassiveRows<typeof aggControl> = new ControlRows(aggControl, this.context, {
      extraRows: 1,
      isPermanent: ([profile]) => profile === DEFAULT_PROFILE,
      adjust: ({ index: [profile], stateBefore, state }, transaction) => {
        const startsOrStops = (stateBefore === "active") !== (state === "active");
        if (startsOrStops && transaction.origin !== "startUp") this.assignments.join(transaction).resets.add(profile);
        return {};
      },
      veto: ({ stateBefore, state, written }, transaction) => {
        if (state !== stateBefore || written.has("descr")) this.lock.checkUnlocked(transaction);
      },
      activate: (values, _, index) => new PassiveRow(values, index),
      read: {},
    });
    const values = { index: DEFAULT_PROFILE, descr: text("A group for each DSCP"), owner: MONITOR };
    controls.preset([DEFAULT_PROFILE], values, new PassiveRow(values, [DEFAULT_PROFILE]));
    return controls;
  }

  private serveAssignments(): void {
    const rows = rowsUnder(this.controls.active, ({ index: [profile] }) => this.groupings.of(profile).groups);
    this.context.tree.add({
      ...columnObject(aggProfile, "group", rows, (group) => group),
      stage: (transaction, index, given, position) => {
        this.assignments.join(transaction).assign(index, given, position);
        this.lock.checkUnlocked(transaction);
      },
    });
  }

  private serveDescriptions(): PassiveRows<typeof aggGroup> {
    return new ControlRows(aggGroup, this.context, {
      extraRows: EXTRA_DESCRIPTIONS,
      veto: (_, transaction) => this.lock.checkUnlocked(transaction),
      activate: (values, _, index) => new PassiveRow(values, index),
      read: {},
    });
  }
}
