import type { View } from "../access/view.ts";
import type { Tag } from "../wire/value.ts";

/** What the tree needs to know about the request that it is answering. */
export interface Query {
  /** On the protocol clock. The answer reflects every row that existed by then. */
  readonly receivedAt: number;
  /** What the manager may read. The probe's own queries have none, and read everything. */
  readonly view?: View;
  /** If there is one, a GET adds the parts of its value's epoch to it; see epochs.ts. */
  readonly epoch?: number[];
  /** An object of a type that the manager cannot take does not exist, and costs nothing to step over. */
  sees(object: { readonly tag: Tag }): boolean;
}

/** Thrown by an object whose answer needs long work. The request is run again once that is done. */
export class NotYet {
  constructor(readonly done: Promise<void>) {}
}

/** A query of the probe's own, which sees everything. */
export function ownQuery(receivedAt: number): Query {
  return { receivedAt, sees: () => true };
}

/** Runs `attempt` again for as long as it throws NotYet. */
export async function whenReady<Result>(attempt: () => Result | Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof NotYet)) throw error;
      await error.done;
    }
  }
}
