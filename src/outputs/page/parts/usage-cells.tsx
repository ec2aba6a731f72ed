// Applications and services, as the views link to them.
import { NOTHING } from "../client/format.ts";
import { linkTo } from "../client/route.ts";

export type UsageKind = "application" | "service";

/** The names of the probe's rows for traffic that has no name of its own. */
const UNKNOWN = "unknown";
const EVICTED = "other";

export function usageText(kind: UsageKind, name: string): string {
  if (name === UNKNOWN) return kind === "service" ? "No known service" : "Unknown application";
  return kind === "service" && name === EVICTED ? "Other services" : name;
}

/** The condition for a list that has null where the row of totals is "unknown". */
export function whereIs(kind: UsageKind, name: string): string {
  return `${kind}=${name === UNKNOWN ? "" : name}`;
}

/** Leads to its hosts and flows. */
export function UsageLink({ kind, name }: { kind: UsageKind; name: string }) {
  const text = usageText(kind, name);
  if (kind === "service" && name === EVICTED) return <span class="muted">{text}</span>;
  return (
    <a class="usage" href={linkTo(kind, { name })}>
      {text}
    </a>
  );
}

/** A host's service, or the application of traffic that has none. */
export function WhatLink({ service, application }: { service: string | null; application: string | null }) {
  if (service !== null) return <UsageLink kind="service" name={service} />;
  return application === null ? NOTHING : <UsageLink kind="application" name={application} />;
}
