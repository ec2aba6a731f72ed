// dsmonAggProfileTable: which group each DSCP of a profile counts in.

import { objectName } from "../../snmp/smi/declaration.ts";
import { decodeIndex } from "../../snmp/smi/index-coding.ts";
import { type RowSource, rowsBy } from "../../snmp/tree/row-sources.ts";
import { type SettingChanges, settingKey } from "../../snmp/tree/saved.ts";
import { refuseSecondValue } from "../../snmp/tree/serve.ts";
import { type Change, refuseEarliest } from "../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import type { Value } from "../../snmp/wire/value.ts";
import { DSCPS } from "./dscp-analyser.ts";
import { aggProfile } from "./dsmon-mib.ts";

/** The probe's own profile, in which each DSCP starts in the group of the same number. */
export const DEFAULT_PROFILE = 1;

const ALL_DSCPS = Array.from({ length: DSCPS }, (_, dscp) => dscp);

/** The groups of one profile. It is replaced as a whole at each change. */
export class Grouping {
  /** By DSCP: its group. */
  readonly groups: RowSource<number>;
  /** By group: its DSCPs, if it has any. */
  readonly members: RowSource<readonly number[]>;

  constructor(private readonly groupOf: readonly number[]) {
    this.groups = rowsBy(groupOf, (_, dscp) => dscp);
    const members = [...new Set(groupOf)].map((group) => ALL_DSCPS.filter((dscp) => groupOf[dscp] === group));
    this.members = rowsBy(members, ([first]) => groupOf[first]);
  }

  with(dscp: number, group: number): Grouping {
    return new Grouping(this.groupOf.with(dscp, group));
  }
}

/** The groupings of all profiles, of which only those that have been set take memory. */
export class Groupings {
  private readonly changed = new Map<number, Grouping>();
  private readonly separate = new Grouping(ALL_DSCPS);
  private readonly together = new Grouping(ALL_DSCPS.map(() => 0));

  of(profile: number): Grouping {
    return this.changed.get(profile) ?? (profile === DEFAULT_PROFILE ? this.separate : this.together);
  }

  assign(profile: number, dscp: number, group: number): void {
    this.changed.set(profile, this.of(profile).with(dscp, group));
  }

  reset(profile: number): void {
    this.changed.delete(profile);
  }
}

const keyOf = (index: Oid): string => settingKey(objectName(aggProfile, "group"), index);

/** The table's share of a transaction. */
export class GroupAssignments implements Change {
  /** The profiles that start or stop, and so lose their assignments, saved ones included. */
  readonly resets = new Set<number>();
  private readonly byKey = new Map<string, { profile: number; dscp: number; group: number; position: number }>();

  constructor(
    private readonly groupings: Groupings,
    private readonly willBeActive: (profile: number) => boolean,
  ) {}

  /** Throws a Refusal. */
  assign(index: Oid, given: Value, position: number): void {
    const group = aggProfile.columns.group.syntax.decode(given);
    decodeIndex(aggProfile, index);
    const [profile, dscp] = index;
    refuseSecondValue(this.byKey.get(keyOf(index))?.group, group);
    this.byKey.set(keyOf(index), { profile, dscp, group, position });
  }

  prepare(): void {
    refuseEarliest(this.byKey.values(), ({ profile, position }) => {
      if (this.willBeActive(profile)) return;
      throw new Refusal(ErrorStatus.InconsistentName, `dsmonAggControlTable has no active row ${profile}`, position);
    });
  }

  record(changes: SettingChanges): void {
    for (const profile of this.resets) for (const dscp of ALL_DSCPS) changes.set(keyOf([profile, dscp]), "removed");
    for (const [key, { group }] of this.byKey) changes.set(key, { value: group });
  }

  commit(): void {
    for (const profile of this.resets) this.groupings.reset(profile);
    for (const { profile, dscp, group } of this.byKey.values()) this.groupings.assign(profile, dscp, group);
  }
}
