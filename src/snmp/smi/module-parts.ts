// A MIB module whose objects are declared in several places.
import type { MibModule, ObjectGroup } from "./declaration.ts";

export type MibHeader = Omit<MibModule, "groups" | "notifications">;

export function partOf(
  header: MibHeader,
  groups: readonly ObjectGroup[],
  { nodes, notifications }: Partial<Pick<MibModule, "nodes" | "notifications">> = {},
): MibModule {
  return { ...header, nodes: { ...header.nodes, ...nodes }, groups, notifications };
}

/** Joins the parts that have the same name. The modules keep the order of their first parts. */
export function joinParts(parts: readonly MibModule[]): MibModule[] {
  const modules = new Map<string, MibModule>();
  for (const part of parts) {
    const earlier = modules.get(part.name);
    modules.set(part.name, {
      ...part,
      nodes: { ...earlier?.nodes, ...part.nodes },
      groups: [...(earlier?.groups ?? []), ...part.groups],
      notifications: [...(earlier?.notifications ?? []), ...(part.notifications ?? [])],
    });
  }
  return [...modules.values()];
}
