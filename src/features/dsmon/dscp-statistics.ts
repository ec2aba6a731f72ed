// dsmonStatsControlTable and dsmonStatsTable.

import type { FeatureContext } from "../../engine/feature/context.ts";
import { sourceAt, sourceCheck } from "../../engine/feature/source-column.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { rowKey } from "../../snmp/control/saved-rows.ts";
import { mapRows, type RowSource, rowsUnder } from "../../snmp/tree/row-sources.ts";
import type { SavedRow } from "../../snmp/tree/saved.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { Transaction } from "../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { wrapsOf } from "../rmon/collection.ts";
import { noneDropped } from "../rmon/rmon2-conventions.ts";
import { DscpCollection, type DscpCounts } from "./dscp-collection.ts";
import { stats, statsControl } from "./dsmon-mib.ts";
import type { ProfileLock, Suspendable } from "./profile-lock.ts";
import type { Profiles } from "./profiles.ts";

interface GroupRow {
  /** The counts are replaced whenever they start from zero, so they are the row's epoch too. */
  readonly epoch: DscpCounts;
  readonly dscps: readonly number[];
}

const frames = ({ epoch, dscps }: GroupRow): bigint => epoch.frames(dscps);
const octets = ({ epoch, dscps }: GroupRow): bigint => epoch.octets(dscps);
const none = (): bigint => 0n;

/** Stops a row, and leaves its settings as they are. */
const STOPPED: SavedRow = { active: false, columns: {} };

const noProfile = (profile: number): string => `dsmonAggControlTable has no active row ${profile}`;

export class DscpStatistics implements Suspendable {
  readonly controls: ControlRows<typeof statsControl, DscpCollection>;

  constructor(
    private readonly context: FeatureContext,
    private readonly profiles: Profiles,
    lock: ProfileLock,
  ) {
    this.controls = new ControlRows(statsControl, context, {
      check: sourceCheck(context),
      isReady: ({ aggProfile }) => profiles.groupingOf(aggProfile) !== undefined,
      activate({ dataSource, aggProfile }, transaction) {
        // At start-up the profile may come later, so `start` checks it.
        if (transaction.origin !== "startUp" && !profiles.willBeActive(aggProfile, transaction)) {
          throw new Refusal(ErrorStatus.InconsistentValue, noProfile(aggProfile));
        }
        return new DscpCollection(sourceAt(context, dataSource), aggProfile, lock);
      },
      read: {
        droppedFrames: noneDropped,
        createTime: (collection, { index = 0 }): number => collection?.resumedAt ?? this.controls.activatedAt([index]),
      },
    });
    const groups = rowsUnder(this.controls.active, (collection) => this.groupsOf(collection));
    serveTable(context.tree, stats, groups, {
      inPkts: frames,
      inOctets: octets,
      inOvflPkts: wrapsOf(frames),
      inOvflOctets: wrapsOf(octets),
      inHCPkts: frames,
      inHCOctets: octets,
      outPkts: none,
      outOctets: none,
      outOvflPkts: none,
      outOvflOctets: none,
      outHCPkts: none,
      outHCOctets: none,
    });
  }

  /** Stops the configured and saved rows whose profile has not come. That is not saved. */
  async start(): Promise<void> {
    for (const { index, row } of this.controls.indexedActivities()) {
      if (this.profiles.groupingOf(row.profile)) continue;
      this.context.warn(`${rowKey(statsControl, index)} is not ready: ${noProfile(row.profile)}`);
      await this.context.transactions.run("startUp", (each) => this.controls.restore(each, index, STOPPED));
    }
  }

  planResumption(transaction: Transaction): void {
    const { controls, profiles } = this;
    for (const { index, row } of controls.indexedActivities()) {
      const isDestroyed = controls.plannedSettingsOf(index, transaction) === undefined;
      if (!isDestroyed && !profiles.willBeActive(row.profile, transaction)) controls.imply(transaction, index, STOPPED);
    }
  }

  async resume(ticks: number): Promise<void> {
    await Promise.all(this.controls.activities().map((collection) => collection.resume(ticks)));
  }

  async suspend(): Promise<void> {
    await Promise.all(this.controls.activities().map((collection) => collection.stop()));
  }

  private groupsOf({ counts, profile }: DscpCollection): RowSource<GroupRow> | undefined {
    const grouping = this.profiles.groupingOf(profile);
    return counts && grouping && mapRows(grouping.members, (dscps) => ({ epoch: counts, dscps }));
  }
}
