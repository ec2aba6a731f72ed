import { type Connection, type LinkListener, newParty, type ServiceClass } from "./calls.ts";

/** A PVC, as the config file describes it. */
export interface Pvc {
  /** The name of its source; all ATM sources if undefined. */
  readonly source?: string;
  readonly circuit: number;
  readonly serviceClass: ServiceClass;
  /** The end that sends in direction 0, and the other. */
  readonly from?: Uint8Array;
  readonly to?: Uint8Array;
  readonly checkAal5?: boolean;
}

function permanent(serviceClass: ServiceClass, from?: Uint8Array, to?: Uint8Array): Connection {
  const first = newParty(to, 0);
  const parties = new Map([[0, first]]);
  return { serviceClass, calling: from, direction: 0, first, parties, cells: [0, 0], cellTicks: 0 };
}

/** The owner of each circuit of a link. Cell counts accumulate in the owner, and are flushed to the tables in bulk. */
export class CircuitOwners {
  private readonly owners = new Map<number, Connection>();
  private readonly waiting = new Set<Connection>();
  /** The PVCs that managers have provisioned. */
  private readonly provisioned = new Map<number, Connection>();
  private unowned = 0;

  constructor(
    pvcs: readonly Pvc[],
    private readonly listener: LinkListener,
  ) {
    for (const { circuit, serviceClass, from, to } of pvcs) {
      this.owners.set(circuit, permanent(serviceClass, from, to));
    }
  }

  /** Gives circuits their service class for as long as they have no other owner. */
  provision(classes: ReadonlyMap<number, ServiceClass>): void {
    this.provisioned.clear();
    for (const [circuit, serviceClass] of classes) this.provisioned.set(circuit, permanent(serviceClass));
  }

  ownerOf(circuit: number): Connection | undefined {
    return this.owners.get(circuit);
  }

  /** Whom a circuit's cells count for: its owner, or else the PVC that was provisioned on it. */
  chargedFor(circuit: number): Connection | undefined {
    return this.owners.get(circuit) ?? this.provisioned.get(circuit);
  }

  assign(circuit: number, owner: Connection): void {
    this.owners.set(circuit, owner);
  }

  /** Frees a circuit, if it is still this owner's. */
  free(circuit: number, owner: Connection): void {
    if (this.owners.get(circuit) === owner) this.owners.delete(circuit);
  }

  count(circuit: number, direction0: number, direction1: number, ticks: number): void {
    const owner = this.chargedFor(circuit);
    if (!owner) {
      this.unowned += direction0 + direction1;
      return;
    }
    const { cells, direction } = owner;
    if (cells[0] + cells[1] === 0) {
      owner.cellTicks = ticks;
      this.waiting.add(owner);
    }
    cells[direction] += direction0;
    cells[1 - direction] += direction1;
  }

  /**
   * Flushes an owner's cells. Call it before the owner's parties change, so that the cells count for the parties at the
   * time.
   */
  settle(owner: Connection): void {
    if (!this.waiting.delete(owner)) return;
    this.listener.carried(owner, owner.cells[0], owner.cells[1], owner.cellTicks);
    owner.cells.fill(0);
  }

  settleAll(): void {
    for (const owner of this.waiting) this.settle(owner);
    if (this.unowned > 0) this.listener.carried(undefined, this.unowned, 0, 0);
    this.unowned = 0;
  }
}
