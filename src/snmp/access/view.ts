import { compareOids, countUpTo, MAX_SUB_IDENTIFIER, type Oid, startsWith } from "../wire/oid.ts";

export interface Family {
  readonly subtree: Oid;
  readonly isIncluded: boolean;
}

/** Every object lies under it. */
export const ISO: Oid = [1];

/** How much of a subtree lies in a view. */
export type Reach = "all" | "part" | "none";

/** The first OID after all those that start with `subtree`. */
function endOf(subtree: Oid): Oid {
  const last = subtree.findLastIndex((arc) => arc < MAX_SUB_IDENTIFIER);
  return [...subtree.slice(0, last), subtree[last] + 1];
}

/** A set of OIDs (RFC 3415, without masks). Of the families that an OID lies under, the longest decides. */
export class View {
  /** Whether it hides nothing. */
  readonly isWhole: boolean;
  /** In order, the OIDs at which the view begins, ends, begins again, and so on. */
  private readonly edges: Oid[] = [];
  private readonly reaches = new WeakMap<Oid, Reach>();

  /** No two families have the same subtree. */
  constructor(
    readonly name: string,
    readonly families: readonly Family[],
  ) {
    const longestFirst = families.toSorted((a, b) => b.subtree.length - a.subtree.length);
    for (const edge of families.flatMap(({ subtree }) => [subtree, endOf(subtree)]).sort(compareOids)) {
      const isIncluded = longestFirst.find(({ subtree }) => startsWith(edge, subtree))?.isIncluded ?? false;
      if (isIncluded !== (this.edges.length % 2 === 1)) this.edges.push(edge);
    }
    this.isWhole = this.reachInto(ISO) === "all";
  }

  includes(oid: Oid): boolean {
    return this.edgesUpTo(oid) % 2 === 1;
  }

  /** Where the view resumes after an OID that it hides. */
  resumesAfter(hidden: Oid): Oid | undefined {
    return this.edges.at(this.edgesUpTo(hidden));
  }

  /** The result is cached by the identity of the array, so pass one that lives long, such as an object's OID. */
  reachInto(subtree: Oid): Reach {
    let reach = this.reaches.get(subtree);
    if (reach) return reach;
    const following = this.edges.at(this.edgesUpTo(subtree));
    if (following && startsWith(following, subtree)) reach = "part";
    else reach = this.includes(subtree) ? "all" : "none";
    this.reaches.set(subtree, reach);
    return reach;
  }

  private edgesUpTo(oid: Oid): number {
    return countUpTo(this.edges, oid, (edge) => edge);
  }
}
