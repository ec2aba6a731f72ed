// Makes control rows, in the steps that RFC 2819 prescribes unless the agent is known to need none, and removes them.
import { hostname } from "node:os";
import { Failure } from "../failure.ts";
import type { ControlTable, RowValues } from "../snmp/control/control-table.ts";
import { entryStatus } from "../snmp/control/entry-status.ts";
import { text } from "../snmp/smi/conventions.ts";
import { ErrorStatus } from "../snmp/wire/error-status.ts";
import { isException, Tag, type Varbind } from "../snmp/wire/value.ts";
import { NoAnswer, Refused, statusName } from "./failures.ts";
import { ACTIVE, oidOf, settingsOf, statusOid, textIn } from "./objects.ts";
import { inRequests } from "./requests.ts";
import type { Session } from "./session.ts";
import { isRmonProbe, takenIndexes } from "./taken-indexes.ts";

const MAX_INDEX = 65_535;
/** How many indexes other managers may take first before the command gives up. */
const MAX_LOST_RACES = 50;

/** The numbers of an EntryStatus, and of a RowStatus. */
const STEPS = { create: [2, 5], createAtOnce: [2, 4], activate: [ACTIVE, ACTIVE], remove: [4, 6] };

export function statusStep(table: ControlTable, index: number, step: keyof typeof STEPS): Varbind {
  const value = STEPS[step][table.lifecycle === entryStatus ? 0 : 1];
  return { oid: statusOid(table, index), value: { tag: Tag.Integer, value } };
}

/** How the owner of a command's rows starts. */
export function ownerPrefix(command: string): string {
  return `rmon-probe ${command} `;
}

interface Claim {
  readonly table: ControlTable;
  readonly index: number;
  /** The row was made without its owner, which is yet to be set. */
  isUnsigned?: boolean;
}

/** The rows that one run of a command has made. Their owner tells them from all others. */
export class OwnRows {
  readonly owner: string;
  private claims: Claim[] = [];
  private readonly taken = new Map<ControlTable, Set<number>>();

  /** Whether the agent is rmon-probe, which takes many whole rows in one SET. Undefined until it has been asked. */
  private isProbe: boolean | undefined;

  constructor(
    private readonly session: Session,
    command: string,
  ) {
    this.owner = `${ownerPrefix(command)}${process.pid}@${hostname().slice(0, 64)}`;
  }

  get count(): number {
    return this.claims.length;
  }

  /** Makes an active row at the lowest free index, which it returns. A row that the agent refuses is not left behind. */
  async add<T extends ControlTable>(table: T, values: Partial<RowValues<T>>): Promise<number> {
    const before = this.count;
    try {
      const claim = await this.claim(table);
      await this.session.set([this.signature(claim), ...settingsOf(table, claim.index, values)]);
      claim.isUnsigned = false;
      await this.session.set([statusStep(table, claim.index, "activate")]);
      return claim.index;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      await this.remove(before);
      throw new Refused(this.refusalText(table, error, "dataSource" in values || "ifIndex" in values), error.status);
    }
  }

  /**
   * Like `add` for each row, but in few SETs where the agent allows it, since it logs and saves each. After a refusal,
   * the rows before the refused one stay.
   */
  async addAll<T extends ControlTable>(table: T, rows: readonly Partial<RowValues<T>>[]): Promise<number[]> {
    this.isProbe ??= await isRmonProbe(this.session);
    const indexes: number[] = [];
    const requests = inRequests(this.session, rows, (values) => this.wholeRow({ table, index: MAX_INDEX }, values));
    for (const group of requests) {
      const made = this.isProbe ? await this.addAtOnce(table, group) : undefined;
      if (made) indexes.push(...made);
      else for (const values of group) indexes.push(await this.add(table, values));
    }
    return indexes;
  }

  /** Leaves the rows made so far on the agent when the command ends. */
  keep(): void {
    this.claims = [];
  }

  /** Removes all but the first `kept` rows, newest first. One that has another owner by now is left alone. */
  async remove(kept = 0): Promise<void> {
    if (this.isProbe) await this.removeAtOnce(this.claims.slice(kept).reverse());
    let refusal: Refused | undefined;
    for (const claim of this.claims.slice(kept).reverse()) {
      try {
        if (await this.isOurs(claim)) await this.session.set([statusStep(claim.table, claim.index, "remove")]);
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        // The refusal may be for a repeat of the request that removed it.
        if (await this.isOurs(claim)) {
          refusal = error;
          continue;
        }
      }
      this.claims = this.claims.filter((other) => other !== claim);
    }
    this.taken.clear();
    if (refusal) throw refusal;
  }

  /** Runs `work` and then removes the rows, however it ends. If some stay, the Failure says which. */
  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    const [outcome] = await Promise.allSettled([work()]);
    const [removal] = await Promise.allSettled([this.remove()]);
    if (outcome.status === "fulfilled" && removal.status === "fulfilled") return outcome.value;
    const error = [outcome, removal].find((each) => each.status === "rejected")?.reason;
    if (this.count === 0 || !(error instanceof Failure)) throw error;
    const rows = this.claims.map(({ table, index }) => `${table.name}Entry.${index}`).join(", ");
    throw new Failure(error.message, [`rows of "${this.owner}" may be left (set their status to invalid): ${rows}`]);
  }

  private wholeRow<T extends ControlTable>(claim: Claim & { table: T }, values: Partial<RowValues<T>>): Varbind[] {
    const { table, index } = claim;
    // createRequest has the SET fail if another manager has taken the index, where valid alone would take its row over.
    const steps =
      table.lifecycle === entryStatus ? (["createAtOnce", "activate"] as const) : (["createAtOnce"] as const);
    return [
      this.signature(claim),
      ...settingsOf(table, index, values),
      ...steps.map((step) => statusStep(table, index, step)),
    ];
  }

  /** Undefined if the agent refuses. None of the rows is left then, and single steps will show the cause. */
  private async addAtOnce<T extends ControlTable>(
    table: T,
    rows: readonly Partial<RowValues<T>>[],
  ): Promise<number[] | undefined> {
    const before = this.count;
    try {
      const taken = await this.takenIn(table);
      const claims: (Claim & { table: T })[] = [];
      for (let index = 1; claims.length < rows.length; index++) if (!taken.has(index)) claims.push({ table, index });
      for (const { index } of claims) taken.add(index);
      this.claims.push(...claims);
      await this.session.set(claims.flatMap((claim, position) => this.wholeRow(claim, rows[position])));
      return claims.map(({ index }) => index);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      await this.remove(before);
      return undefined;
    }
  }

  /** After a refusal, it leaves the remaining claims to be removed one by one. */
  private async removeAtOnce(claims: readonly Claim[]): Promise<void> {
    const removal = ({ table, index }: Claim): Varbind => statusStep(table, index, "remove");
    try {
      for (const group of inRequests(this.session, claims, (claim) => [removal(claim)])) {
        const ours: Claim[] = [];
        for (const claim of group) if (await this.isOurs(claim)) ours.push(claim);
        if (ours.length > 0) await this.session.set(ours.map(removal));
        this.claims = this.claims.filter((claim) => !group.includes(claim));
      }
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
    }
  }

  private async takenIn(table: ControlTable): Promise<Set<number>> {
    this.isProbe ??= await isRmonProbe(this.session);
    const taken = this.taken.get(table) ?? (await takenIndexes(this.session, table, this.isProbe));
    this.taken.set(table, taken);
    return taken;
  }

  private async claim(table: ControlTable): Promise<Claim> {
    const taken = await this.takenIn(table);
    for (let index = 1, lost = 0; index <= MAX_INDEX && lost < MAX_LOST_RACES; index++) {
      if (taken.has(index)) continue;
      taken.add(index);
      // Recorded before the SET, since the agent may create the row even if its answer is lost.
      const claim = { table, index };
      this.claims.push(claim);
      if (await this.create(claim)) return claim;
      this.claims.pop();
      lost++;
    }
    throw new Refused("no index is free", ErrorStatus.ResourceUnavailable);
  }

  /** False if another manager was quicker. */
  private async create(claim: Claim): Promise<boolean> {
    const creation = statusStep(claim.table, claim.index, "create");
    try {
      await this.session.set([creation, this.signature(claim)]);
      return true;
    } catch (error) {
      if (!(error instanceof Refused) || error.isForLackOfAccess) throw error;
    }
    // If it is ours, the first answer was lost and the repeat was refused.
    if (await this.exists(claim)) return this.isOurs(claim);
    try {
      // Some agents take no column in the request that creates its row.
      await this.session.set([creation]);
    } catch (error) {
      if (error instanceof NoAnswer || !(await this.exists(claim))) throw error;
      return false;
    }
    claim.isUnsigned = true;
    return true;
  }

  private signature({ table, index }: Claim): Varbind {
    return { oid: oidOf(table, "owner", index), value: { tag: Tag.OctetString, value: text(this.owner) } };
  }

  private async exists({ table, index }: Claim): Promise<boolean> {
    const [status] = await this.session.get([statusOid(table, index)]);
    return !isException(status);
  }

  private async isOurs({ table, index, isUnsigned }: Claim): Promise<boolean> {
    const owner = textIn((await this.session.get([oidOf(table, "owner", index)]))[0]);
    return owner === this.owner || (isUnsigned === true && !owner);
  }

  private refusalText(table: ControlTable, refusal: Refused, namesInterface: boolean): string {
    const fix = "give a community or a user with write access";
    const hint = namesInterface ? "; if this interface is no Ethernet, give another with --interface" : "";
    const cause = refusal.isForLackOfAccess
      ? `the access is read-only (${fix})`
      : refusal.isForLackOfTable
        ? `the agent lacks that table, or the access is read-only (if so, ${fix})`
        : refusal.status === ErrorStatus.ResourceUnavailable
          ? "the agent has no room (remove rows that are no longer needed)"
          : `the agent does not take these settings (${statusName(refusal.status)}${hint})`;
    return `cannot add a row to ${table.name}Table of ${this.session.name}: ${cause}`;
  }
}
