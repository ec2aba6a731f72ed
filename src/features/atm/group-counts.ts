import { Total } from "../../capture/totals.ts";
import { toTicks } from "../../clock/clock.ts";
import { type AddressTable, Count, Side } from "./address-table.ts";
import type { AtmPort } from "./atm-port.ts";
import { type Connection, type LinkListener, latestSerial, type Party, ServiceClass } from "./calls.ts";
import { Transit } from "./transit.ts";

/** One of a group's three collections (statistics, hosts or matrix), since it was last started. */
export class Started<Data> {
  /**
   * Calls and connection time count only for attempts with a higher serial, which the collection saw from their start.
   */
  private readonly serial = latestSerial();
  private readonly dropsBefore: bigint;

  constructor(
    readonly data: Data,
    private readonly ports: readonly AtmPort[],
    readonly ticks: number,
  ) {
    this.dropsBefore = this.drops();
  }

  get dropEvents(): bigint {
    return this.drops() - this.dropsBefore;
  }

  ifSaw(party: Party): Data | undefined {
    return party.serial > this.serial ? this.data : undefined;
  }

  private drops(): bigint {
    return this.ports.reduce((sum, { source }) => sum + source.totals()[Total.DropEvents], 0n);
  }
}

/** By service class, and then by Count. */
export type ClassTotals = Record<ServiceClass, bigint[]>;

/** An active port select group: it turns what happens on its ports into counts, as ATM-RMON-MIB describes. */
export class GroupCounts {
  stats: Started<ClassTotals> | undefined;
  hosts: Started<AddressTable> | undefined;
  matrix: Started<AddressTable> | undefined;
  private readonly transit = new Transit();
  /** Duplicates of attempts that are counted on another port. A whole call is a duplicate if its first party is. */
  private readonly duplicates = new WeakSet<Party>();

  constructor(readonly ports: readonly AtmPort[]) {}

  /** Brings connection times up to now. */
  accrue(): void {
    for (const port of this.ports) port.accrue();
  }

  listenerFor({ source }: AtmPort): LinkListener {
    return {
      attempted: (call, party) => {
        const timeOfDay = source.timeOfDayAtZero + party.attemptedAt;
        if (this.ports.length > 1 && this.transit.isSeenAgain(call, party, source.ifIndex, timeOfDay))
          this.duplicates.add(party);
        this.countCall(call, party, Count.Attempts, toTicks(party.attemptedAt));
      },
      established: (call, party, time) => this.countCall(call, party, Count.Calls, toTicks(time)),
      lasted: (call, party, seconds) => {
        if (party) this.countForParty(call, party, Count.Seconds, seconds);
        else this.countForCall(call, Count.Seconds, seconds);
      },
      carried: (owner, forward, backward, ticks) => this.countCells(owner, forward, backward, ticks),
    };
  }

  /** A point-to-multipoint call is one call for its root, and one for each leaf. */
  private countCall(call: Connection, party: Party, count: Count, ticks: number): void {
    if (party === call.first) this.countForCall(call, count, 1, ticks);
    this.countForParty(call, party, count, 1, ticks);
  }

  private countForCall(
    { first, calling, serviceClass }: Connection,
    count: Count,
    amount: number,
    ticks?: number,
  ): void {
    if (this.duplicates.has(first)) return;
    const totals = this.stats?.ifSaw(first);
    if (totals) totals[serviceClass][count] += BigInt(amount);
    this.hosts?.ifSaw(first)?.add([calling], serviceClass, Side.Out + count, amount, ticks);
  }

  private countForParty(call: Connection, party: Party, count: Count, amount: number, ticks?: number): void {
    if (this.duplicates.has(call.first) || this.duplicates.has(party)) return;
    this.hosts?.ifSaw(party)?.add([party.address], call.serviceClass, Side.In + count, amount, ticks);
    this.matrix?.ifSaw(party)?.add([call.calling, party.address], call.serviceClass, Side.Out + count, amount, ticks);
  }

  private countCells(owner: Connection | undefined, forward: number, backward: number, ticks: number): void {
    if (owner && this.duplicates.has(owner.first)) return;
    const serviceClass = owner?.serviceClass ?? ServiceClass.AbrAndUbr;
    if (this.stats) this.stats.data[serviceClass][Count.Cells] += BigInt(forward + backward);
    if (!owner) return;
    const [hosts, matrix] = [this.hosts?.data, this.matrix?.data];
    const receivers = [...owner.parties.values()].filter((party) => party === owner.first || party.isEstablished);
    hosts?.add([owner.calling], serviceClass, Side.Out + Count.Cells, forward, ticks);
    hosts?.add([owner.calling], serviceClass, Side.In + Count.Cells, backward, ticks);
    for (const party of receivers) {
      if (this.duplicates.has(party)) continue;
      hosts?.add([party.address], serviceClass, Side.In + Count.Cells, forward, ticks);
      matrix?.add([owner.calling, party.address], serviceClass, Side.Out + Count.Cells, forward, ticks);
    }
    // With several leaves, nothing says which one a cell came back from.
    if (receivers.length !== 1) return;
    hosts?.add([receivers[0].address], serviceClass, Side.Out + Count.Cells, backward, ticks);
    matrix?.add([receivers[0].address, owner.calling], serviceClass, Side.Out + Count.Cells, backward, ticks);
  }
}
