import { inSlices, type Work } from "../../clock/slices.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { ifXTable } from "../interfaces/interfaces-mib.ts";
import type { Notifier } from "../notifications/notifier.ts";
import type { End, Secret } from "./end.ts";
import { Findings } from "./findings.ts";
import { auditSecrets, type Intent } from "./intent.ts";
import { Lines } from "./lines.ts";
import type { Link } from "./link.ts";
import { serveLinkConfig } from "./link-config.ts";
import { serveLinkTables } from "./link-tables.ts";
import type { Links } from "./links.ts";
import { PppPort } from "./ppp-port.ts";
import { probePpp } from "./private-mib.ts";
import { serveSecurity } from "./security.ts";
import type { PppEvent } from "./worker/ppp-spec.ts";

const DEFAULT_ECHO_RETRIES = 5;

/** For an analyser of another feature that finds PPP, and counts it with a PppCounter of its own. */
export interface PppEvents {
  onEvent(source: DataSource, type: PppEvent, message: RingConsumer): void;
}

/** The PPP links of all sources, and their audit against what the modules intend. */
export class Ppp implements PppEvents {
  readonly lines: Lines;
  readonly findings: Findings;
  readonly intents: Intent[] = [];
  private readonly ports: readonly PppPort[];
  /**
   * Until a link has been seen there is nothing to audit. This saves an audit of all declared links for each initial
   * row.
   */
  private hasSeenLink = false;
  private fullAudit: Promise<void> | undefined;

  constructor(
    private readonly context: FeatureContext,
    notifier: Notifier,
    readonly links: Links,
  ) {
    const { tree, dataClock } = context;
    this.lines = new Lines(context, links);
    this.findings = new Findings(context, notifier);
    this.ports = context.sources.values().map(
      (source) =>
        new PppPort(source, {
          links,
          secretsOf: (link, end) => this.secretsOf(link, end),
          echoRetriesOf: (link) => this.echoRetriesOf(link),
          // Where the clock is the machine's, a change must not be dated before a poll that did not see it.
          onChange: (link, time) => this.changed(link, source.kind === "file" ? time : dataClock.now()),
        }),
    );
    links.onRemoved.push((link) => this.findings.revise(link, dataClock.now()));
    this.lines.declareOnSet(ifXTable);
    serveLinkTables(tree, links);
    serveLinkConfig(tree, this);
    serveSecurity(context, this);
    serveScalars(tree, probePpp, {
      links: () => links.size,
      linkLimit: () => links.limit,
      evictions: () => links.evictions,
      refusals: () => links.refusals,
      malformedPackets: () => this.malformedPackets,
      findings: () => this.findings.rows.size,
      droppedFindings: () => this.findings.dropped,
    });
  }

  get malformedPackets(): number {
    return this.ports.reduce((sum, port) => sum + port.malformedPackets, 0);
  }

  async start(): Promise<void> {
    await Promise.all(this.ports.map((port) => port.start()));
  }

  onEvent(source: DataSource, type: PppEvent, message: RingConsumer): void {
    this.ports.find((port) => port.source === source)?.onEvent(type, message);
  }

  /** Call after anything but a link's counts may have changed. */
  changed(link: Link, time: number): void {
    this.hasSeenLink = true;
    this.links.review(link);
    for (const listener of this.links.onChanged) listener(link, time);
    this.audit(link, time);
  }

  /** Audits one link, or all, once the transaction that changes their intent has been fully applied. */
  async auditSoon(ifIndex?: number): Promise<void> {
    if (!this.hasSeenLink) return;
    if (ifIndex === undefined) {
      this.fullAudit ??= Promise.resolve().then(() => {
        this.fullAudit = undefined;
        return inSlices(this.auditAll());
      });
      return this.fullAudit;
    }
    await Promise.resolve();
    const link = this.links.at(ifIndex);
    if (link) this.audit(link, this.context.dataClock.now());
  }

  private *auditAll(): Work {
    for (let found = this.links.next([]); found; found = this.links.next(found.index)) {
      this.audit(found.row, this.context.dataClock.now());
      yield;
    }
  }

  private audit(link: Link, time: number): void {
    this.findings.revise(link, time, (differs) => {
      for (const intent of this.intents) intent.audit(link, differs);
      auditSecrets(link, (end) => this.secretsOf(link, end), differs);
    });
  }

  private secretsOf(link: Link, end: End): Secret[] {
    return this.intents.flatMap((intent) => intent.secretsOf?.(link, end) ?? []);
  }

  private echoRetriesOf(link: Link): number {
    return this.intents.flatMap((intent) => intent.echoRetriesOf?.(link) ?? []).at(0) ?? DEFAULT_ECHO_RETRIES;
  }
}
