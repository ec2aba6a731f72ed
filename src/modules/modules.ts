import type { Transaction } from "../snmp/tree/transaction.ts";
import type { ModuleContext } from "./context.ts";
import type { DataSource } from "./data-source.ts";
import { serveInterfaces } from "./interfaces/interfaces.ts";
import { MIB_MODULES } from "./mibs.ts";
import { Rmon } from "./rmon/rmon.ts";
import { serveProbeObjects } from "./rmon-probe/probe-objects.ts";
import { serveSystem } from "./system/system.ts";

/** What `--collect` can name. */
export const COLLECTIONS = ["stats", "hosts", "matrix"] as const;
export type CollectionName = (typeof COLLECTIONS)[number];

/** All MIB modules, wired to each other and put in the tree. */
export class Modules {
  readonly rmon: Rmon;

  constructor(context: ModuleContext) {
    serveSystem(context, MIB_MODULES);
    serveInterfaces(context);
    this.rmon = new Rmon(context);
    serveProbeObjects(context, this.rmon);
  }

  /** The rows that a source starts with, so that no SET is needed before polling. */
  createDefaultRows(transaction: Transaction, source: DataSource, collect: ReadonlySet<CollectionName>): void {
    this.rmon.createDefaultRows(transaction, source, collect);
  }
}
